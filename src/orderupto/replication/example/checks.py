"""What YAML cannot say. `paper.yaml` names each of these functions, and needs none of them."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure
from scipy.optimize import minimize_scalar

from orderupto import Claim, Equation, Evidence


def by_search(row: pd.Series) -> dict[str, Evidence]:
    """The outputs of one row of the sweep, by a method that shares no formula with the model."""

    def cost(lot: float) -> float:
        return row.setup_cost * row.demand / lot + row.holding_cost * lot / 2

    best = minimize_scalar(cost, bounds=(1, 1000), options={"xatol": 1e-9})
    return {
        "quantity": Evidence.exact("numerical search", best.x, relative=1e-6),
        "cost": Evidence.exact("numerical search", best.fun),
    }


def checks(sweeps: dict[str, pd.DataFrame]) -> Iterator[Equation | Claim]:
    lots = sweeps["lots"]
    yield Equation(
        item="Eq. 1",
        row="least cost",
        statement="The least cost is √(2 K D h).",
        domain="every point of the sweep",
        example="K = 2 and D = 25",
        printed=(2 * lots.setup_cost * lots.demand * lots.holding_cost) ** 0.5,
        exact=[by_search(row)["cost"].value for _, row in lots.iterrows()],
        method="numerical search",
    )
    unit_costs = (lots.cost / lots.demand).groupby(lots.setup_cost)
    yield Claim(
        item="Section 2",
        row="economies of scale",
        statement="The cost of a unit falls as demand grows.",
        domain="demand from 25 to 200, at each set-up cost",
        holds=all((costs.diff().dropna() < 0).all() for _, costs in unit_costs),
    )


def cost_curves(sweeps: dict[str, pd.DataFrame]) -> Figure:
    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.subplots()
    for setup_cost, rows in sweeps["lots"].groupby("setup_cost"):
        axes.plot(rows.demand, rows.cost, label=f"K = {setup_cost:g}")
    axes.set(xlabel="Demand", ylabel="Cost a period")
    axes.legend()
    return figure
