"""A linear system driven by one white shock, and what can be read from it."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag, eigvals, solve_discrete_lyapunov, solve_sylvester

from orderupto.declaration import Floats
from orderupto.errors import ConvergenceError

WORST_ERROR = 1e-6
# Orders can be exactly constant, so below this variance the error is judged in absolute terms.
SMALL_VARIANCE = 1e-6
# Rounding splits a double root on the unit circle by about 1e-8.
ON_THE_CIRCLE = 1e-7
# A signal's relative weight on the unit roots is rounding error below the first of these, and
# is real above the second.
NO_WEIGHT, CLEAR_WEIGHT = 1e-10, 1e-8


@dataclass(frozen=True)
class Signal:
    """y_t = Σ_{j<n} recent[j] ε_{t−j} + row · x_{t−n}, with n = len(recent).

    The two parts are independent, and a delay lengthens `recent` instead of the state.
    """

    recent: Floats
    row: Floats

    def delayed(self, periods: int) -> "Signal":
        return Signal(np.concatenate([np.zeros(periods), self.recent]), self.row)


@dataclass
class StateSpace:
    """x_t = transition · x_{t−1} + shock · ε_t, filled in a few states at a time.

    The first `unit_states` depend on no others, and have all the unit roots.
    """

    transition: Floats
    shock: Floats
    used: int = 0
    unit_states: int = 0

    @classmethod
    def empty(cls, size: int) -> Self:
        return cls(np.zeros((size, size)), np.zeros(size))

    def add_state(self, *, past: Floats, shock: float, decay: float = 0.0) -> Floats:
        """Add s_t = decay s_{t−1} + past · x_{t−1} + shock ε_t, and return the row that reads s."""
        row = np.zeros_like(self.shock)
        row[self.used] = 1
        self.transition[self.used] = past + decay * row
        self.shock[self.used] = shock
        self.used += 1
        return row

    def ahead(self, row: Floats, periods: int) -> Floats:
        """Rows that give the expected value of row · x in 0, 1, …, `periods` periods."""
        rows = np.empty((periods + 1, len(row)))
        rows[0] = row
        for period in range(periods):
            rows[period + 1] = rows[period] @ self.transition
        return rows

    def hidden_roots(self, row: Floats) -> NDArray[np.complex128]:
        """The roots in the lag of row · x's transfer function that keep it from revealing ε."""
        used = slice(self.used)
        pencil = block_diag(np.eye(self.used), 0)
        pencil[-1, :-1], pencil[:-1, -1] = row[used], self.shock[used]
        roots = eigvals(pencil, block_diag(self.transition[used, used], 0))
        return roots[np.abs(roots) < 1 - ON_THE_CIRCLE]

    def reflected(self, roots: NDArray[np.complex128]) -> "StateSpace":
        """The same states, driven by the forecast errors of the series that has these roots."""
        shock, identity = self.shock.astype(complex), np.eye(len(self.shock))
        for root in roots:
            state = np.linalg.solve(identity - root * self.transition, shock)
            shock = root.conjugate() * state - self.transition @ state
        return replace(self, shock=shock.real.copy())

    def variances(self, signals: Sequence[Signal]) -> Floats:
        """Long-run variances for a unit shock. That of a signal with a unit root is infinite."""
        if not self.unit_states:
            return self._stationary_variances(signals)
        # The other states are `follows` times the unit states, plus a stationary remainder.
        unit, rest = slice(self.unit_states), slice(self.unit_states, None)
        a = self.transition
        if not np.isfinite(a).all():
            raise _inaccurate()
        follows = solve_sylvester(-a[rest, rest], a[unit, unit], a[rest, unit])
        remainder = StateSpace(a[rest, rest], self.shock[rest] - follows @ self.shock[unit])

        rows = np.array([signal.row for signal in signals])
        terms = abs(rows[:, unit]) + abs(rows[:, rest]) @ abs(follows)
        sizes = terms.max(axis=1) + [abs(signal.recent).max(initial=1) for signal in signals]
        weights = abs(rows[:, unit] + rows[:, rest] @ follows).max(axis=1) / sizes
        is_finite = weights < NO_WEIGHT
        if not np.all(is_finite | (weights > CLEAR_WEIGHT)):
            raise _inaccurate()
        variances = np.full(len(signals), np.inf)
        if is_finite.any():
            variances[is_finite] = remainder._stationary_variances(
                [Signal(each.recent, each.row[rest]) for each in compress(signals, is_finite)]
            )
        return variances

    def _stationary_variances(self, signals: Sequence[Signal]) -> Floats:
        """From the Lyapunov equation P = A P Aᵀ + b bᵀ."""
        rows = np.array([signal.row for signal in signals])
        noise = np.outer(self.shock, self.shock)
        covariance = self._lyapunov(noise)
        variances = np.sum(rows @ covariance * rows, axis=1)
        variances += [signal.recent @ signal.recent for signal in signals]

        allowed = WORST_ERROR * np.maximum(variances, SMALL_VARIANCE)
        for bound in self._error_bounds(covariance, noise):
            error = np.abs(np.sum(rows @ bound * rows, axis=1))
            if np.all(error <= allowed) and np.isfinite(variances).all():
                return np.maximum(variances, 0)
        raise _inaccurate()

    def _error_bounds(self, covariance: Floats, noise: Floats) -> Iterator[Floats]:
        """Covariances of noises that outweigh what P misses its equation by, and rounding.

        Any weighting of the states gives a bound. Equal weights are tighter near a unit root.
        """
        a = self.transition
        missed = np.abs(a @ covariance @ a.T + noise - covariance)
        missed += np.finfo(float).eps * (abs(a) @ abs(covariance) @ abs(a.T) + abs(noise))
        for scale in np.sqrt(np.abs(np.diag(covariance)) + SMALL_VARIANCE), np.ones(len(a)):
            yield self._lyapunov(np.diag(scale * (missed @ (1 / scale))))

    def _lyapunov(self, noise: Floats) -> Floats:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # `variances` measures the error
            try:
                return solve_discrete_lyapunov(self.transition, noise)
            except ValueError:  # singular, or overflowed
                raise _inaccurate() from None

    def impulse_response(self, signal: Signal, periods: int) -> Floats:
        """The signal in the first periods after a unit shock."""
        later = self.ahead(signal.row, periods) @ self.shock
        return np.concatenate([signal.recent, later])[:periods]

    def transfer(self, signals: Sequence[Signal], frequency: float) -> NDArray[np.complex128]:
        """Each signal over the shock at z = exp(i · frequency)."""
        delay = np.exp(-1j * frequency)
        state = np.linalg.solve(np.eye(len(self.shock)) - delay * self.transition, self.shock)
        terms = (np.append(signal.recent, signal.row @ state) for signal in signals)
        return np.array([each @ delay ** np.arange(len(each)) for each in terms])


def _inaccurate() -> ConvergenceError:
    return ConvergenceError(
        "chain: the variances cannot be computed to six digits; an autoregressive root, a gain "
        "or alpha is too near the edge of stability, or the chain amplifies too much"
    )
