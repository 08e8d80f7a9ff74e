"""Roots and minima of many problems at once. Each answer is independent of its neighbours."""

from collections.abc import Callable
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from scipy.ndimage import minimum_filter

from orderupto.declaration import Floats, Integers
from orderupto.errors import ConvergenceError

# From the indices of m problems and places of shape (m, k, d) to values of shape (m, k).
Objective: TypeAlias = Callable[[Integers, Floats], Floats]

_STARTS = 3
_MAX_STEPS = 2000
_SPACING = 1e-4  # of the finite differences
# The long ones cross a plain, where rounding noise passes for curvature and shortens the step.
_STEP_SIZES = np.array([1, 2, 0.5, 0.2, 0.05, 0.01, 0.001, 20, 400])


def root(function: Callable[..., Floats], low: float, high: float, *arguments: Floats) -> Floats:
    """Where `function(x, *arguments)` changes sign between `low` and `high`."""
    from scipy.optimize.elementwise import find_root

    found = find_root(function, (low, high), args=arguments, tolerances={"xatol": 1e-15})
    if not found.success.all():
        raise ConvergenceError(
            f"the search for the best gain stopped with status {found.status.min()}"
        )
    return found.x


def global_minimum(objective: Objective, problems: int, grid: Floats) -> tuple[Floats, Floats]:
    """The place and value of each problem's least minimum.

    `grid` has shape (n₁, …, n_d, d). Newton's method descends from its lowest local minima.
    """
    places, rows = grid.reshape(-1, grid.shape[-1]), np.arange(problems)
    values = objective(rows, np.broadcast_to(places, (problems, *places.shape)))
    shaped = values.reshape(problems, *grid.shape[:-1])
    lowest_near = minimum_filter(shaped, size=(1, *[3] * grid.shape[-1]), mode="nearest")
    minima = np.where(shaped == lowest_near, shaped, np.inf).reshape(problems, -1)
    starts = np.argsort(minima, axis=1, kind="stable")[:, :_STARTS]
    row, rank = np.nonzero(np.isfinite(np.take_along_axis(minima, starts, axis=1)))
    ends, end_values = places[starts], np.full(starts.shape, np.inf)
    ends[row, rank], end_values[row, rank] = _descend(objective, row, ends[row, rank])
    best = end_values.argmin(axis=1)
    if not np.isfinite(end_values[rows, best]).all():
        raise ConvergenceError("the cost is not finite anywhere on the search grid")
    return ends[rows, best], end_values[rows, best]


def _descend(objective: Objective, rows: Integers, places: Floats) -> tuple[Floats, Floats]:
    values = objective(rows, places[:, np.newaxis])[:, 0]
    moving = np.arange(len(rows))
    for _ in range(_MAX_STEPS):
        step = _newton_step(objective, rows[moving], places[moving])
        strides = np.clip(_STEP_SIZES[:, np.newaxis] * step[:, np.newaxis], -2, 2)
        trials = places[moving, np.newaxis] + strides
        trial_values = objective(rows[moving], trials)
        best = trial_values.argmin(axis=1)
        gain = values[moving] - trial_values.min(axis=1)
        improved = gain > 1e-14 * (1 + np.abs(values[moving]))
        # Near the minimum the value is flat to rounding, but the slope still points the way.
        close = ~improved & (np.abs(step).max(axis=1) < _SPACING)
        best[close] = 0
        taken = np.flatnonzero(improved | close)
        places[moving[taken]] = trials[taken, best[taken]]
        values[moving[taken]] = trial_values[taken, best[taken]]
        moving = moving[improved]
        if not len(moving):
            return places, values
    raise ConvergenceError(f"the search for the least cost still moved after {_MAX_STEPS} steps")


def _newton_step(objective: Objective, rows: Integers, places: Floats) -> Floats:
    """Downhill even at a saddle, because curvatures count by size; at most 1 along any axis."""
    dimensions = places.shape[1]
    stencil = _SPACING * np.array(list(product((-1, 0, 1), repeat=dimensions)))
    values = objective(rows, places[:, np.newaxis] + stencil).reshape(-1, *[3] * dimensions)
    slope, curvature = np.empty(places.shape), np.empty((*places.shape, dimensions))
    centre: tuple[Any, ...] = (slice(None), *[1] * dimensions)
    for first in range(dimensions):
        derivative = np.gradient(values, _SPACING, axis=first + 1, edge_order=2)
        slope[:, first] = derivative[centre]
        for second in range(dimensions):
            curvature[:, first, second] = np.gradient(derivative, _SPACING, axis=second + 1)[centre]
    sizes, axes = np.linalg.eigh(curvature)
    lengths = -(axes * slope[:, :, np.newaxis]).sum(axis=1) / np.maximum(np.abs(sizes), 1e-12)
    return (axes * np.clip(lengths, -1, 1)[:, np.newaxis]).sum(axis=2)
