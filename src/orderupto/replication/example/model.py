"""The paper's model: a function of keyword arguments that returns its outputs by name."""


def lot_size(demand: float, setup_cost: float, holding_cost: float) -> dict[str, float]:
    quantity = (2 * setup_cost * demand / holding_cost) ** 0.5
    return {"quantity": quantity, "cost": holding_cost * quantity}
