"""The three ways a distribution is held: points on a lattice, a histogram, or a normal curve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from orderupto.declaration import Floats
from orderupto.models import normal
from orderupto.models.min_max.series import convolve, require_room

# A chance this far below the largest is the FFT's noise, or too small to change a cost.
_NEGLIGIBLE = 1e-15
_TIE = 1e-12

Tail: TypeAlias = Callable[[Floats], Floats]


class Distribution(Protocol):
    @property
    def mean(self) -> float: ...

    def above(self, level: ArrayLike) -> Floats:
        """P(D > level)."""

    def shortfall(self, level: ArrayLike) -> Floats:
        """E[(D − level)⁺]."""

    def surplus(self, level: ArrayLike) -> Floats:
        """E[(level − D)⁺]."""

    def quantile(self, chance: float) -> float:
        """The lowest level with P(D ≤ level) ≥ chance."""


class Lattice:
    """The value `start + k step` has the chance `weights[k]`, scaled to sum to 1."""

    def __init__(self, start: float, step: float, weights: Floats) -> None:
        matters = weights > _NEGLIGIBLE * weights.max()
        first, last = np.flatnonzero(matters)[[0, -1]]
        kept = np.where(matters, weights, 0)[first : last + 1]
        self.step = step
        self.chances = kept / kept.sum()
        self.values = start + step * np.arange(first, last + 1.0)
        self.mean = float(self.values[0] + self.chances @ (self.values - self.values[0]))
        # Each tail is summed from its own end, so that a small chance keeps its digits.
        self.before = _running_sum(self.chances)
        self.onward = _running_sum(self.chances[::-1])[::-1].copy()
        self._surplus = step * _running_sum(self.before[1:-1])
        self._shortfall = step * _running_sum(self.onward[-2:0:-1])[::-1]

    def above(self, level: ArrayLike) -> Floats:
        return self.onward[np.searchsorted(self.values, level, side="right")]

    def shortfall(self, level: ArrayLike) -> Floats:
        outside = np.maximum(self.values[0] - level, 0)
        return np.interp(np.asarray(level), self.values, self._shortfall) + outside

    def surplus(self, level: ArrayLike) -> Floats:
        outside = np.maximum(level - self.values[-1], 0)
        return np.interp(np.asarray(level), self.values, self._surplus) + outside

    def quantile(self, chance: float) -> float:
        return float(self.values[np.searchsorted(self.before[1:-1], chance - _TIE)])

    def plus(self, other: "Lattice") -> "Lattice":
        """The sum of independent draws from two lattices with the same step."""
        require_demand_room(len(self.chances) + len(other.chances) - 1)
        start = self.values[0] + other.values[0]
        return Lattice(start, self.step, convolve(self.chances, other.chances))

    def over(self, periods: int) -> "Lattice":
        """The sum of so many independent draws."""
        if periods == 1:
            return self
        half = self.over(periods // 2)
        doubled = half.plus(half)
        return doubled.plus(self) if periods % 2 else doubled


class Histogram:
    """A lattice with each point's chance spread evenly over the cell around it."""

    def __init__(self, centres: Lattice) -> None:
        self.mean = centres.mean
        self._centres = centres
        self._edges = np.append(centres.values, centres.values[-1] + centres.step)
        self._edges -= centres.step / 2

    def above(self, level: ArrayLike) -> Floats:
        return np.interp(np.asarray(level), self._edges, self._centres.onward)

    def shortfall(self, level: ArrayLike) -> Floats:
        return self._centres.shortfall(level) + self._spreading(level)

    def surplus(self, level: ArrayLike) -> Floats:
        return self._centres.surplus(level) + self._spreading(level)

    def quantile(self, chance: float) -> float:
        return float(np.interp(chance, self._centres.before, self._edges))

    def _spreading(self, level: ArrayLike) -> Floats:
        """What spreading adds to either expectation. Only the cell that holds `level` counts."""
        centres = self._centres
        cell = np.searchsorted(self._edges[1:-1], level)
        to_edge = np.maximum(centres.step / 2 - np.abs(np.asarray(level) - centres.values[cell]), 0)
        return centres.chances[cell] * to_edge**2 / (2 * centres.step)


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float

    def above(self, level: ArrayLike) -> Floats:
        return ndtr(-self._score(level))

    def shortfall(self, level: ArrayLike) -> Floats:
        return self.sd * normal.loss(self._score(level))

    def surplus(self, level: ArrayLike) -> Floats:
        return self.sd * normal.loss(-self._score(level))

    def quantile(self, chance: float) -> float:
        return float(self.mean + self.sd * ndtri(chance))

    def rounded(self, step: float) -> Lattice:
        """This distribution on the multiples of `step`."""
        first, last = (round((self.mean + z * self.sd) / step) for z in (-9, 9))
        scores = self._score(step * np.arange(first, last + 1))
        return Lattice(first * step, step, normal.density(scores))

    def _score(self, level: ArrayLike) -> Floats:
        return (np.asarray(level) - self.mean) / self.sd


def require_demand_room(points: float) -> None:
    require_room(points, "demand over the lead time", "count demand in larger units")


def _running_sum(terms: Floats) -> Floats:
    """The sums of the first 0, 1, ..., n terms."""
    return np.concatenate(([0.0], np.cumsum(terms)))
