"""One face for SciPy's two kinds of distribution, such as `gamma(2)` and `Normal(mu=9)`."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from orderupto.declaration.parameters import Floats
from orderupto.errors import InputError


def is_distribution(value: object) -> bool:
    return hasattr(value, "cdf") and (hasattr(value, "rvs") or hasattr(value, "sample"))


class ScipyDemand:
    """Demand in one period. `whole` tells whether the distribution is discrete."""

    def __init__(self, distribution: Any) -> None:
        self._distribution = distribution
        self._is_classic = hasattr(distribution, "rvs")
        try:
            with np.errstate(all="ignore"):  # SciPy may find higher moments that are not defined
                mean = distribution.mean()
                variance = distribution.var() if self._is_classic else distribution.variance()
        except (TypeError, AttributeError):
            raise InputError(
                "this distribution is not allowed; it must be of one variable and have its "
                "parameters, as in scipy.stats.gamma(2, scale=5)"
            ) from None
        if np.ndim(mean):
            raise InputError("a distribution with arrays for parameters is not allowed; give one")
        if not (0 < mean < math.inf and 0 <= variance < math.inf):
            raise InputError(
                f"a distribution with mean {mean:.6g} and variance {variance:.6g} is not allowed; "
                "both must be finite, and the mean above 0"
            )
        self.mean, self.sd = float(mean), math.sqrt(variance)

    @property
    def whole(self) -> bool:
        # The newer continuous distributions have a `pmf` too, which is 0.
        pmf = getattr(self._distribution, "pmf", None)
        return pmf is not None and bool(pmf(self.quantile(0.5)) > 0)

    def chance_of(self, units: ArrayLike) -> Floats:
        return self._distribution.pmf(units)

    def above(self, level: ArrayLike) -> Floats:
        """P(D > level)."""
        return (self._distribution.sf if self._is_classic else self._distribution.ccdf)(level)

    def quantile(self, chance: float) -> float:
        inverse = self._distribution.ppf if self._is_classic else self._distribution.icdf
        return float(inverse(chance))

    def draw(self, random: Generator, size: tuple[int, int]) -> Floats:
        if self._is_classic:
            return self._distribution.rvs(size=size, random_state=random)
        return self._distribution.sample(size, rng=random)
