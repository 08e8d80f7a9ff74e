"""Hsu and Lee (2011): a manufacturer that replenishes many retailers, and may pay to be quicker."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from orderupto.declaration import Floats, Integers, Result, Values, model, number, output, structure
from orderupto.errors import InputError
from orderupto.models.quick_response.printed_algorithm import MAX_STEPS, printed_plan
from orderupto.models.quick_response.records import LeadTime, LeadTimes, Retailer, Retailers
from orderupto.models.quick_response.safety_stock import Stockists
from orderupto.models.quick_response.search import MAX_SHIPMENTS, best_plan
from orderupto.models.quick_response.supply_chain import Schedule, SupplyChain

_PAPER_RETAILERS = [
    {"demand": 6000, "sd": 600, "order_cost": 100, "holding_cost": 5, "service_level": 0.99},
    {"demand": 5000, "sd": 800, "order_cost": 150, "holding_cost": 4, "service_level": 0.99},
    {"demand": 10000, "sd": 900, "order_cost": 80, "holding_cost": 4.5, "service_level": 0.99},
]
_PAPER_LEAD_TIMES = [
    {"lead_time": 0.02, "crashing_cost": 0},
    {"lead_time": 0.01, "crashing_cost": 5},
    {"lead_time": 0.005, "crashing_cost": 11},
    {"lead_time": 0.002, "crashing_cost": 18},
]


@dataclass(frozen=True)
class QuickResponseResult(Result):
    """The outputs of `quick_response`. Those ending in `_before` keep the longest lead time."""

    shipments: Values = output("K", "shipments in a production run", dtype=int)
    cycle_time: Values = output("T", "years between shipments")
    lead_time: Values = output("l", "the lead time chosen, in years")
    retailer_levels: Floats = output("S_i", "each retailer's replenish-up-to level", ndim=1)
    manufacturer_level: Values = output("S_v", "the manufacturer's produce-up-to level")
    cost: Values = output("ETC", "expected cost of the whole chain, a year")
    saving: Values = output("ΔETC", "share of `cost_before` that quick response saves")
    manufacturer_cost: Values = output("EC_v", "the manufacturer's set-up and holding cost, a year")
    retailer_costs: Floats = output("EC_i", "each retailer's order and holding cost", ndim=1)
    shared_cost: Values = output("(C + C_r)/T", "common order cost and crashing cost, a year")
    shipments_before: Values = output("K₀", "`shipments` before quick response", dtype=int)
    cycle_time_before: Values = output("T₀", "`cycle_time` before quick response")
    lead_time_before: Values = output("l₀", "the longest lead time")
    retailer_levels_before: Floats = output("", "`retailer_levels` before quick response", ndim=1)
    manufacturer_level_before: Values = output("", "`manufacturer_level` before quick response")
    cost_before: Values = output("ETC₀", "`cost` before quick response")
    manufacturer_cost_before: Values = output("", "`manufacturer_cost` before quick response")
    retailer_costs_before: Floats = output("", "`retailer_costs` before quick response", ndim=1)
    shared_cost_before: Values = output("", "`shared_cost` before quick response")
    printed_shipments: Values = output(
        "", f"K where the paper's algorithm stops; empty if that is past {MAX_STEPS}", dtype=int
    )
    printed_cycle_time: Values = output("", "T where the paper's algorithm stops")
    printed_lead_time: Values = output("", "l where the paper's algorithm stops")
    printed_cost: Values = output("", "ETC where the paper's algorithm stops")


@model("quick-response", vectorised=False)
def quick_response(
    *,
    production_rate: float = number(28000, "P", "units the manufacturer can make a year", above=0),
    setup_cost: float = number(200, "A", "cost of starting a production run", at_least=0),
    holding_cost: float = number(3, "h_v", "the manufacturer's cost of a unit for a year", above=0),
    service_level: float = number(
        0.99, "α_v", "share of demand that the manufacturer meets from stock", at_least=0, below=1
    ),
    common_order_cost: float = number(
        100, "C", "cost of a shipment that all retailers share", at_least=0
    ),
    retailers: Sequence[Retailer] = structure(
        _PAPER_RETAILERS,
        "D_i, σ_i, C_i, h_i, α_i",
        "mean and standard deviation of a year's demand, cost of an order, cost of a unit for a "
        "year, and share of demand met from stock",
        shape=Retailers,
        allowed="a list of {demand, sd, order_cost, holding_cost, service_level}; name is optional",
    ),
    lead_times: Sequence[LeadTime] = structure(
        _PAPER_LEAD_TIMES,
        "l_j, r_j",
        "lead times on offer, in years, with their extra cost a shipment; the longest is today's",
        shape=LeadTimes,
        allowed="a list of {lead_time, crashing_cost}",
    ),
    shipments: int | None = number(
        None,
        "K",
        "shipments in a production run; optimised when left out",
        at_least=1,
        at_most=MAX_SHIPMENTS,
        whole=True,
    ),
    cycle_time: float | None = number(
        None, "T", "years between shipments; optimised when left out", above=0
    ),
) -> QuickResponseResult:
    """A manufacturer and its retailers on one shipment cycle, before and after quick response.

    The manufacturer ships to all its retailers every T years, and each production run supplies K
    shipments. Quick response means paying a crashing cost r_j a shipment for a shorter lead time
    l_j. The model chooses K, T and the lead time that minimise the expected total cost a year, ETC.

    The index i stands for a retailer, and v for the manufacturer (the vendor). Each holds just
    enough safety stock to meet its service level α, and z is that stock in standard deviations. S
    is its order-up-to level. With D = ΣD_i, σ² = Σσ_i² and the standard normal loss function L, the
    problem is:

        ETC = (C + ΣC_i + A/K + r_j) / T + T {h_v D [K (1 − D/P) + 2D/P − 1] + Σh_i D_i} / 2
              + h_v z_v σ √(KT) + Σh_i z_i σ_i √(T + l_j)                           (Eq. 7)
        L(z_i) ≤ (1 − α_i) D_i √(T + l_j) / σ_i,   z_i ≥ 0                          (Eq. 5)
        L(z_v) ≤ (1 − α_v) D √(KT) / σ,            z_v ≥ 0                          (Eq. 6)
        S_i = D_i (T + l_j) + z_i σ_i √(T + l_j),  S_v = DKT + z_v σ √(KT)          (Eqs 1, 2)

    The result is the global minimum. The paper's own algorithm stops short of that minimum, and the
    outputs that start with `printed_` show where it stops when it is free to choose K and T. The
    outputs that end with `_before` are the best plan at the longest lead time. The defaults for C
    and for the lead times are inferred from the paper's Table 1.

    Source: Hsu and Lee (2011), in Efficient Decision Support Systems, InTech.

    >>> plan = quick_response()  # Fig. 3
    >>> plan.shipments, plan.lead_time, round(plan.cycle_time, 4), round(plan.cost, 1)
    (2, 0.005, 0.0709, 19455.5)
    >>> round(plan.printed_cycle_time, 4), round(plan.printed_cost, 1)
    (0.0664, 19484.9)
    """
    given = np.array(
        [(r.demand, r.sd, r.holding_cost, 1 - r.service_level, r.order_cost) for r in retailers]
    )
    # Sums depend on their order in the last digit, so the retailers are put in a standard one.
    order = np.lexsort(given.T)
    demand, sd, holding_costs, shortfall, order_costs = given[order].T.copy()
    with _within_floating_point():
        pooled = [[demand.sum()], [np.linalg.norm(sd)], [holding_cost], [1 - service_level]]
        chain = SupplyChain(
            production_rate,
            setup_cost,
            common_order_cost,
            order_costs,
            retailers=Stockists(demand, sd, holding_costs, shortfall),
            manufacturer=Stockists(*np.array(pooled)),
        )
        plans = [best_plan(chain, lead_times[:1], shipments, cycle_time)]
        if lead_times[1:]:
            plans.append(best_plan(chain, lead_times[1:], shipments, cycle_time))
        before, after = plans[0], min(plans, key=lambda plan: plan.cost)
        printed = printed_plan(chain, lead_times)
    places = order.argsort()
    return QuickResponseResult(
        **_outputs(chain, after, places),
        **{f"{name}_before": value for name, value in _outputs(chain, before, places).items()},
        **_printed_outputs(printed),
        saving=np.array(1 - after.cost / before.cost),
    )


def _outputs(chain: SupplyChain, plan: Schedule, places: Integers) -> dict[str, Any]:
    return {
        "shipments": plan.shipments,
        "cycle_time": plan.cycle_time,
        "lead_time": plan.lead_time,
        "retailer_levels": chain.retailers.levels(plan.cycle_time + plan.lead_time)[places],
        "manufacturer_level": chain.manufacturer.levels(plan.shipments * plan.cycle_time)[0],
        "cost": plan.cost,
        "manufacturer_cost": chain.manufacturer_cost(plan),
        "retailer_costs": chain.retailer_costs(plan)[places],
        "shared_cost": (chain.common_order_cost + plan.crashing_cost) / plan.cycle_time,
    }


def _printed_outputs(plan: Schedule | None) -> dict[str, Any]:
    names = ("shipments", "cycle_time", "lead_time", "cost")
    return {f"printed_{name}": getattr(plan, name, None) for name in names}


@contextmanager
def _within_floating_point() -> Iterator[None]:
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except ArithmeticError:
        raise InputError(
            "the inputs differ too much in size to be computed with; check their units"
        ) from None
