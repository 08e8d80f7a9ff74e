"""Linear filters that run a block of periods at a time. Demand and forecasts are made of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from orderupto.declaration import Floats
from orderupto.simulation.arrays import aligned_zeros


@dataclass(frozen=True)
class LaneFilter:
    """y_t = Σ_k weights[k] x_{t−k} + Σ_k feedback[k] y_{t−1−k}, with x = source − centre.

    A coefficient is one number, or an array with a number for each lane.
    """

    weights: ArrayLike
    feedback: ArrayLike = ()
    centre: ArrayLike = 0.0


Filter = LaneFilter


def aligned_full(value: ArrayLike, *shape: int) -> Floats:
    array = aligned_zeros(*shape)
    array[:] = value
    return array


class RunningFilter:
    """A filter and its memory, which starts at rest."""

    def __init__(self, design: Filter, lanes: int) -> None:
        weights, feedback = np.asarray(design.weights), np.asarray(design.feedback)
        length = max(len(weights), len(feedback) + 1)
        self.weights, self.feedback, self.memory = aligned_full(0.0, 3, length, lanes)
        self.weights.T[:, : len(weights)] = weights.T
        self.feedback.T[:, 1 : len(feedback) + 1] = feedback.T
        self.centre = aligned_full(design.centre, lanes)

    def add(self, source: Floats, total: Floats) -> None:
        """Add the response to the next periods of `source` to `total`."""
        from orderupto.simulation.block_kernels import add_filtered

        add_filtered(source, self.centre, self.weights, self.feedback, self.memory, total)
