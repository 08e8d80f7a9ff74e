"""The cheapest smoothing constant α and gain g, where the user left one or both open."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.special import expit

from orderupto.declaration import Floats, Integers
from orderupto.models.search import global_minimum

# From the indices of m points and settings α and g of shape (m, k) to what rises with the cost.
Cost: TypeAlias = Callable[[Integers, Floats, Floats], Floats]

# α and g lie in (0, 2) and are searched as logits, so that no step can leave the stable range.
_LINE = np.concatenate([np.arange(-16.0, -4, 2), np.arange(-4.0, 3, 0.5), np.arange(3.0, 10, 2)])
# The cost is symmetric in α and g. The offset keeps every start off that ridge.
_PLANE = np.stack(np.meshgrid(_LINE, _LINE + 0.25, indexing="ij"), axis=-1)
_BLOCK = 256  # points searched at once, which bounds the memory


def tune(cost: Cost, smoothing: Floats, gain: Floats) -> tuple[Floats, Floats]:
    """α and g with each NaN replaced by the best value. Of two mirror optima, α ≤ g."""
    smoothing, gain = smoothing.copy(), gain.copy()
    searches = [
        (np.isnan(smoothing) & ~np.isnan(gain), _LINE[:, np.newaxis]),
        (~np.isnan(smoothing) & np.isnan(gain), _LINE[:, np.newaxis]),
        (np.isnan(smoothing) & np.isnan(gain), _PLANE),
    ]
    for chosen, grid in searches:
        for start in range(0, chosen.sum(), _BLOCK):
            points = np.flatnonzero(chosen)[start : start + _BLOCK]
            found = _search(cost, points, smoothing[points], gain[points], grid)
            smoothing[points], gain[points] = found
    return smoothing, gain


def _search(
    cost: Cost, points: Integers, smoothing: Floats, gain: Floats, grid: Floats
) -> tuple[Floats, Floats]:
    def settings(rows: Integers, logits: Floats) -> tuple[Floats, Floats]:
        trial = 2 * expit(np.clip(logits, -60, 30))
        given_smoothing, given_gain = smoothing[rows, np.newaxis], gain[rows, np.newaxis]
        return (
            np.where(np.isnan(given_smoothing), trial.min(axis=-1), given_smoothing),
            np.where(np.isnan(given_gain), trial.max(axis=-1), given_gain),
        )

    def objective(rows: Integers, logits: Floats) -> Floats:
        return cost(points[rows], *settings(rows, logits))

    logits, least = global_minimum(objective, len(points), grid)
    best_smoothing, best_gain = settings(np.arange(len(points)), logits[:, np.newaxis])
    found = best_smoothing[:, 0], best_gain[:, 0]
    if not np.isnan(smoothing).any():
        return found
    # A logit never reaches α = 0, a constant forecast, which is often the best of all.
    constant = np.zeros(len(points))
    if np.isnan(gain).any():
        _, gain = _search(cost, points, constant, gain, _LINE[:, np.newaxis])
    at_zero = cost(points, constant[:, np.newaxis], gain[:, np.newaxis])[:, 0]
    as_cheap = at_zero <= least + 1e-12 * (1 + np.abs(least))
    return np.where(as_cheap, constant, found[0]), np.where(as_cheap, gain, found[1])
