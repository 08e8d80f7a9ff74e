"""Two second methods for a row of a `best-policy` sweep, which the 2004 and 2012 papers share.

The simulator shows that the rule costs what the model says. Value iteration, which assumes no form
of rule, shows that nothing costs less.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from orderupto.declaration import Floats
from orderupto.errors import ConvergenceError
from orderupto.models import normal
from orderupto.models.best_policy.rule import two_level_order
from orderupto.replication.checks import OURS, Agreement, Claim, Evidence
from orderupto.simulation import simulate

CREDIT = "Porteus (1990) and Henig, Gerchak, Ernst and Pyke (1997)"
FORM = (
    "The best policy has two levels for the inventory position. It orders up to the upper level as "
    "far as regular capacity allows, and uses overtime only to reach the lower level. This form is "
    f"due to {CREDIT}, both cited second-hand."
)
LATTICE_ERROR = 0.005  # relative; interpolation between positions adds a little variance
_MAX_STEPS = 5000


def recipe(row: pd.Series) -> str:
    """All that a reader needs to build the rule, and what it then costs."""
    periods = row.lag + row.production_delay + 1
    lower, upper = (
        f"f {row[f'{side}_level']:+.2f} {row[f'{side}_slope']:+.2f} d"
        for side in ("lower", "upper")
    )
    return (
        f"Let $d$ be the last known demand less its mean of {row['mean']:g}. The forecast of "
        f"demand over the next {periods} periods is $f = {periods * row['mean']:g} "
        f"{row.forecast_weight:+.2f} d$. The lower level is ${lower}$, and the upper level is "
        f"${upper}$. The position is the last known net stock plus all orders not counted in it. "
        f"The order is `max(lower - position, min({row.capacity:.1f}, upper - position))`, and may "
        "be negative, as in the paper. The avoidable cost of this rule is "
        f"{row.rule_cost - row.regular_cost * row['mean']:.3g}."
    )


def agreements(
    rows: list[pd.Series], domain: str, *, idle_is_paid: bool, seed: int
) -> list[Agreement | Claim]:
    least = [least_cost(row, row.capacity, idle_is_paid=idle_is_paid) for row in rows]
    return [
        Agreement(
            "two levels, simulated",
            "The rule with two straight levels has the avoidable cost that the model gives.",
            domain,
            [
                (
                    row.rule_cost - row.regular_cost * row["mean"],
                    _simulated(row, idle_is_paid, seed),
                )
                for row in rows
            ],
        ),
        Claim(
            OURS,
            "straight levels suffice",
            "Straight levels cost under 0.5% more than the optimum's curved ones.",
            domain,
            all(row.rule_cost - row.cost < 0.005 * row.avoidable_cost for row in rows),
        ),
        Agreement(
            "no policy is cheaper",
            "At this capacity, no policy of any form has a lower avoidable cost.",
            domain,
            [
                (
                    row.avoidable_cost,
                    Evidence.exact("value iteration", cost, relative=LATTICE_ERROR),
                )
                for row, cost in zip(rows, least, strict=True)
            ],
        ),
    ]


def _simulated(row: pd.Series, idle_is_paid: bool, seed: int) -> Evidence:
    mean, capacity, periods = row["mean"], row.capacity, row.lag + row.production_delay + 1

    def two_levels(state: Any) -> Floats:
        return two_level_order(row, state.position, state.demand, mean=mean, periods=periods)

    sampled = simulate(
        **row[["mean", "sigma", "lag", "holding_cost", "backlog_cost"]],
        ar=[row.rho],
        lead_times=[row.production_delay + 1],
        policy=two_levels,
        overtime_premium=_premium(row, idle_is_paid),
        overtime_threshold=capacity,
        warm_up=300,
        periods=1500,
        replications=1024,
        seed=seed,
    )
    slack_cost = idle_is_paid * row.regular_cost * (capacity - mean)
    return Evidence.simulated(sampled.cost + slack_cost, sampled.cost_se, sampled.replications)


def _premium(row: pd.Series, idle_is_paid: bool) -> float:
    return row.overtime_cost - (0 if idle_is_paid else row.regular_cost)


def least_cost(row: pd.Series, capacity: float, *, idle_is_paid: bool) -> float:
    """The least avoidable cost, by relative value iteration in units of the demand shock.

    The state is the last demand, and the position less the forecast that an order of the full
    capacity would give. Any lower position is free, and a higher one costs overtime.
    """
    periods, premium = int(row.lag + row.production_delay + 1), _premium(row, idle_is_paid)
    responses = np.cumsum(row.rho ** np.arange(periods + 1))
    error_sd, slack = np.linalg.norm(responses[:-1]), (capacity - row["mean"]) / row.sigma
    demand_sd, step = (1 - row.rho**2) ** -0.5, responses[-1] / 8
    positions = np.arange(-3 * error_sd, 10 * error_sd, step)
    demands = np.arange(-4.5 * demand_sd, 4.5 * demand_sd, 0.5)

    # Axes: the last demand, the position after ordering, and the next demand.
    shocks = (demands - row.rho * demands[:, None])[:, None]
    chances = normal.density(shocks) / normal.density(shocks).sum(axis=2, keepdims=True)
    fall = row.rho ** (periods + 1) * demands[:, None, None] + responses[-1] * shocks
    places = (positions[:, None] + slack - fall - positions[0]) / step
    backlog = error_sd * normal.loss(positions / error_sd)
    costs = row.holding_cost * (positions + backlog) + row.backlog_cost * backlog
    costs = costs + premium * step * (chances * np.maximum(-places, 0)).sum(axis=2)
    moves = _moves(np.clip(places, 0, len(positions) - 1), chances)

    values, overtime = np.zeros_like(costs), premium * positions
    for _ in range(_MAX_STEPS):
        ahead = costs + (moves @ values.ravel()).reshape(costs.shape)
        raised = np.minimum.accumulate((ahead + overtime)[:, ::-1], axis=1)[:, ::-1] - overtime
        gain = np.minimum(np.minimum.accumulate(ahead, axis=1), raised) - values
        if np.ptp(gain) < 1e-4 * abs(gain.mean()):  # the least cost lies within the gains
            return row.sigma * (gain.mean() + idle_is_paid * row.regular_cost * slack)
        values += gain - gain.mean()
    raise ConvergenceError(f"value iteration did not settle at rho {row.rho:g}")


def _moves(places: Floats, chances: Floats) -> csr_array:
    """The chance of each next state, shared between the two positions around its place."""
    demands, positions, _ = places.shape
    below = np.minimum(places.astype(int), positions - 2)
    shares = np.stack([below + 1 - places, places - below], axis=-1) * chances[..., None]
    columns = (below + positions * np.arange(demands))[..., None] + [0, 1]
    starts = np.arange(0, shares.size + 1, 2 * demands)
    return csr_array((shares.ravel(), columns.ravel(), starts), shape=[demands * positions] * 2)
