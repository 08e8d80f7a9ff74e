"""Small pieces of arithmetic that the steps of the advice share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orderupto.declaration import Floats

Flags = NDArray[np.bool_]


def ratio(part: ArrayLike, whole: ArrayLike, otherwise: float = np.nan) -> Floats:
    """`otherwise` where the whole is not above 0."""
    is_valid = np.greater(whole, 0)
    if is_valid.all():  # the same, only faster
        return np.asarray(np.divide(part, whole))
    return np.where(is_valid, np.divide(part, np.where(is_valid, whole, 1)), float(otherwise))


def is_whole(units: Floats) -> Flags:
    return units == np.floor(units)


def rounded(units: Floats, step: Floats | Flags) -> Floats:
    """To the nearest multiple of `step`, halves up. A step of 0 leaves the units as they are."""
    return np.where(step, np.floor(ratio(units, step, 0) + 0.5) * step, units)


class Smoothed:
    """An exponentially weighted mean, in which each period fades by the share `alpha`.

    It is the weighted mean of the values so far, so it needs no starting value.

    >>> level = Smoothed(0.5)
    >>> [float(level.add(demand)) for demand in np.array([3.0, 6.0])]
    [3.0, 5.0]
    """

    def __init__(self, alpha: float | Floats) -> None:
        self._kept = 1 - alpha
        self.total: Floats = np.zeros(())
        self.weight: Floats = np.zeros(())

    def add(self, value: Floats | Flags, weight: Floats | Flags | float = 1.0) -> Floats:
        """Add `value` to the total and `weight` to its divisor. Returns their ratio, or 0."""
        self.total = self._kept * self.total + value
        self.weight = self._kept * self.weight + weight
        return ratio(self.total, self.weight, 0)

    def rescale(self, factor: Floats) -> None:
        """As if every value so far had been multiplied by `factor`."""
        self.total = factor * self.total

    def forget(self, items: Flags) -> None:
        self.total, self.weight = self.total * ~items, self.weight * ~items
