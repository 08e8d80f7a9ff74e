"""Demand in a period that sold out, when sales were only a lower bound on it."""

import numpy as np
from scipy.special import gammaincc

from orderupto.advice.arithmetic import Flags, is_whole, ratio
from orderupto.declaration import Floats

_LEAST_SD = 0.05  # of the mean
_UNINFORMATIVE = 0.9  # a bound that demand passes with this chance says next to nothing


def demand_beyond(sales: Floats, mean: Floats, sd: Floats) -> tuple[Floats, Flags]:
    """E[demand | demand ≥ sales] for gamma demand, and whether the sales told nothing about it.

    >>> demand_beyond(np.array([0.0, 100.0]), np.full(2, 100.0), np.full(2, 10.0))[0].round()
    array([100., 108.])
    """
    variance = np.maximum(np.square(np.maximum(sd, _LEAST_SD * mean)), mean * is_whole(sales))
    scale = ratio(variance, mean, 0)
    shape, bound = ratio(mean, scale, 1), ratio(sales, scale, np.inf)
    chance = gammaincc(shape, bound)
    # Far in the tail the ratio underflows, and the excess over the bound is about the scale.
    expected = np.where(
        chance > 1e-100, mean * ratio(gammaincc(shape + 1, bound), chance, 0), sales + scale
    )
    return np.maximum(expected, sales), (chance > _UNINFORMATIVE) | (sales == 0)
