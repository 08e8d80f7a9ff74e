"""A policy of your own is a plain function. examples/own-policy.yaml sweeps this one."""

import numpy as np
from numpy.typing import NDArray

from orderupto import PolicyState


def smoothed(state: PolicyState, gain: float, window: int = 8) -> NDArray[np.float64]:
    """Order a moving average of demand, and make up a share of the gap in the position."""
    forecast = state.past_demand[:window].mean(axis=0)
    return forecast + gain * ((state.lead_time - 1) * forecast - state.position)
