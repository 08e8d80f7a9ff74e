"""A model of your own is a plain function. examples/own-model.yaml sweeps this one."""

import numpy as np


def lot_size(demand: float, setup_cost: float = 8, holding_cost: float = 1) -> dict[str, float]:
    """The economic order quantity, and its cost a period."""
    quantity = np.sqrt(2 * setup_cost * demand / holding_cost)
    return {"quantity": quantity, "cost": holding_cost * quantity}


lot_size.vectorised = True  # it can take many points at once, as arrays
