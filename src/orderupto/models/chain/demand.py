"""ARIMA demand, in the factors that the state space needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from orderupto.declaration.linear_rule import UNIT_ROOT_MARGIN, largest_root
from orderupto.declaration.records import show
from orderupto.errors import UnstableError
from orderupto.models.chain.state_space import ON_THE_CIRCLE

# The rounding error of a sum of coefficients, and of a simple root.
_SUM_ERROR, _ROOT_ERROR = 4 * np.finfo(float).eps, 1e-12


@dataclass(frozen=True)
class Arima:
    """The autoregression is split into `ar`, which is stationary, and `unit_ar`, which is not."""

    ar: Sequence[float] = ()
    unit_ar: Sequence[float] = ()
    ma: Sequence[float] = ()
    sigma: float = 1.0

    def invertible(self) -> "Arima":
        """The same process in terms of forecast errors, which past demand reveals.

        Reflecting a root r into the unit circle and scaling the shock by |r| keeps the spectrum.
        """
        roots = np.roots([1.0, *self.ma])
        outside = np.abs(roots) > 1 + ON_THE_CIRCLE
        if not outside.any():
            return self
        sigma = self.sigma * np.abs(roots[outside]).prod()
        roots[outside] = 1 / roots[outside].conj()
        return replace(self, ma=np.poly(roots).real[1:].tolist(), sigma=sigma)

    def has_unit_root_at(self, frequency: float) -> bool:
        polynomial = [1.0, *np.negative(self.unit_ar)]
        return bool(abs(np.polyval(polynomial, np.exp(1j * frequency))) < ON_THE_CIRCLE)


def arima(ar: Sequence[float], ma: Sequence[float], sigma: float) -> Arima:
    """Demand with its unit roots set apart. Any other root that is not stationary is refused."""
    if largest_root(ar) <= 1 - UNIT_ROOT_MARGIN:
        return Arima(ar, (), ma, sigma)
    rest, unit_roots = np.array([1.0, *np.negative(ar)]), list[complex]()
    # Rounding splits a repeated root, so those at 1 and −1 are divided out one at a time.
    for root in 1, -1:
        while abs(np.polyval(rest, root)) <= _SUM_ERROR * np.abs(rest).sum():
            rest = np.polydiv(rest, [1, -root])[0]
            unit_roots.append(root)
    roots = np.roots(rest)
    on_circle = roots[np.abs(np.abs(roots) - 1) < _ROOT_ERROR]
    stationary = -np.polydiv(rest, np.poly(on_circle).real)[0][1:]
    if (largest := largest_root(stationary.tolist())) > 1 - UNIT_ROOT_MARGIN:
        raise UnstableError(
            f"ar: {show(list(ar))} is not allowed; it has an autoregressive root of modulus "
            f"{largest:.12g}, and every modulus must be exactly 1 or below "
            f"1 − {UNIT_ROOT_MARGIN:g}, or demand is unstable"
        )
    unit_ar = -np.poly([*unit_roots, *on_circle]).real[1:]
    return Arima(stationary.tolist(), unit_ar.tolist(), ma, sigma)
