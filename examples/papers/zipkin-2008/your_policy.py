"""A policy to put beside the benchmark. Replace it with your own, and edit your-policy.yaml."""

import numpy as np
from numpy.typing import NDArray

from orderupto import PolicyState

MEAN_DEMAND = 5


def capped_base_stock(state: PolicyState, safety_stock: float, cap: float) -> NDArray[np.float64]:
    """Order up to a base-stock level, but never more than `cap` at a time."""
    level = state.lead_time * MEAN_DEMAND + safety_stock
    return np.clip(level - state.position, 0, cap)
