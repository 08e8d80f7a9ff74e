"""The global minimum of Eq. 7 over K, T and the lead time, by branch and bound.

The cost can have a local minimum in T between any two kinks, so no local search will do. It is the
sum of a shipping part, which depends on T, and a production part, which depends on KT. Each has
the form a/x + bx + safety cost. A chord lies under the safety cost, and with the chord in its
place the minimum over an interval has a closed form. A box of plans is dropped once that bound
shows that it cannot beat the best plan found.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from orderupto.declaration import Floats
from orderupto.errors import ConvergenceError, InputError
from orderupto.models.quick_response.records import LeadTime
from orderupto.models.quick_response.supply_chain import Schedule, SupplyChain

MAX_SHIPMENTS = 10**9
TOLERANCE = 1e-12  # no plan is cheaper than the one returned by more than this share

_PIECES = 6
_MAX_ROUNDS = 20_000
_RETAILER_BOXES_A_ROUND = 100_000  # bounds the memory

# A box holds the plans with K from `fewest` to `most` and T from `shortest` to `longest`.
_BOX = np.dtype(
    [(name, float) for name in ("fewest", "most", "shortest", "longest")]
    + [("lead_time", float), ("crashing_cost", float), ("bound", float), ("split_shipments", bool)]
)
Boxes: TypeAlias = NDArray[np.void]


def best_plan(
    chain: SupplyChain, options: Sequence[LeadTime], shipments: int | None, cycle_time: float | None
) -> Schedule:
    """The cheapest plan. A K or T that is given is held fixed."""
    best = _first_plan(chain, options[0], shipments or 1, cycle_time)
    fresh = _first_boxes(chain, options, best.cost, shipments, cycle_time)
    waiting = fresh[:0]
    batch = max(1, _RETAILER_BOXES_A_ROUND // len(chain.order_costs) // _PIECES)
    for _ in range(_MAX_ROUNDS):
        best = min(best, _examine(chain, fresh), key=lambda plan: plan.cost)
        waiting = np.concatenate([waiting, fresh])
        waiting = waiting[waiting["bound"] < best.cost * (1 - TOLERANCE)]
        if len(waiting) == 0:
            _check_shipments(best)
            return best if cycle_time else _polished(chain, best)
        waiting = waiting[np.argsort(waiting["bound"], kind="stable")]
        fresh, waiting = _split(waiting[:batch]), waiting[batch:]
    raise ConvergenceError("quick-response: the search for the cheapest plan did not finish")


def _first_plan(
    chain: SupplyChain, option: LeadTime, shipments: int, cycle_time: float | None
) -> Schedule:
    fixed_cost = chain.fixed_cost(shipments, option.crashing_cost)
    cycle_time = cycle_time or float(np.sqrt(fixed_cost / chain.carrying_rate(shipments)))
    decisions = (shipments, cycle_time, option.lead_time, option.crashing_cost)
    return Schedule(*decisions, float(chain.cost(*decisions)))


def _first_boxes(
    chain: SupplyChain,
    options: Sequence[LeadTime],
    known_cost: float,
    shipments: int | None,
    cycle_time: float | None,
) -> Boxes:
    """A box for each lead time. Outside it, ordering or cycle stock alone costs too much."""
    boxes = np.zeros(len(options), _BOX)
    boxes["lead_time"] = [option.lead_time for option in options]
    boxes["crashing_cost"] = [option.crashing_cost for option in options]
    boxes["shortest"] = cycle_time or chain.order_cost / known_cost
    boxes["longest"] = cycle_time or known_cost / chain.carrying_rate(1)
    most = 1 + np.ceil(known_cost / boxes["shortest"] / chain.carrying_rate_step)
    boxes["fewest"] = shipments or 1
    boxes["most"] = shipments or np.minimum(most, 1000 * MAX_SHIPMENTS)
    return boxes


def _examine(chain: SupplyChain, boxes: Boxes) -> Schedule:
    """Fill in each box's bound and how to split it. Try a plan in each, and return the best."""
    short, long, lead_time = boxes["shortest"], boxes["longest"], boxes["lead_time"]
    fewest, most, crashing_cost = boxes["fewest"], boxes["most"], boxes["crashing_cost"]
    runs = fewest * short, most * long
    shipping = np.array(chain.retailers.chord(short + lead_time, long + lead_time))
    production = np.array(chain.manufacturer.chord(*runs))

    order_cost, step = chain.order_cost + crashing_cost, chain.carrying_rate_step
    _, shipping_bound = _lowest(order_cost, chain.carrying_rate(0), shipping, short, long)
    run, production_bound = _lowest(chain.setup_cost, step, production, *runs)
    # With one K the two parts share their variable, which gives a far tighter bound.
    fixed_cost, rate = chain.fixed_cost(fewest, crashing_cost), chain.carrying_rate(fewest)
    _, joint_bound = _lowest(fixed_cost, rate, shipping + production, short, long)
    boxes["bound"] = np.where(fewest == most, joint_bound, shipping_bound + production_bound)

    cycle_time = np.sqrt(short * long)
    shipments = np.clip(np.round(run / cycle_time), fewest, most)
    cost = chain.cost(shipments, cycle_time, lead_time, crashing_cost)

    run = shipments * cycle_time
    production_cost = chain.setup_cost / run + step * run + chain.manufacturer.safety_cost(run)
    # Where production is a small part of the slack, cutting K would only multiply the boxes.
    production_is_loose = production_cost - production_bound > (cost - boxes["bound"]) / 10
    no_room_in_time = long / short < 1 + TOLERANCE
    boxes["split_shipments"] = no_room_in_time | (
        production_is_loose & (most / fewest > long / short)
    )
    boxes["bound"] = np.where(no_room_in_time & (fewest == most), cost, boxes["bound"])

    best = cost.argmin()
    others = (float(column[best]) for column in (cycle_time, lead_time, crashing_cost, cost))
    return Schedule(int(shipments[best]), *others)


def _lowest(
    fixed: Any, rate: Any, chord: Floats, start: Floats, end: Floats
) -> tuple[Floats, Floats]:
    """Where fixed/x + rate x + the chord is lowest from `start` to `end`, and how low."""
    tilt = np.divide(chord[1] - chord[0], end - start, out=np.zeros_like(end), where=end > start)
    rising = rate + tilt > 0
    x = np.sqrt(np.divide(fixed, rate + tilt, out=end**2, where=rising)).clip(start, end)
    return x, fixed / x + rate * x + chord[0] + tilt * (x - start)


def _split(boxes: Boxes) -> Boxes:
    """Cut each box into pieces of equal ratio, along K or along T."""
    pieces = np.repeat(boxes[:, None], _PIECES, axis=1)
    along = boxes["split_shipments"]
    counts = _cuts(boxes["fewest"][along], boxes["most"][along] + 1).round()
    pieces["fewest"][along], pieces["most"][along] = counts[:, :-1], counts[:, 1:] - 1
    times = _cuts(boxes["shortest"][~along], boxes["longest"][~along])
    pieces["shortest"][~along], pieces["longest"][~along] = times[:, :-1], times[:, 1:]
    return pieces[pieces["fewest"] <= pieces["most"]]


def _cuts(start: Floats, end: Floats) -> Floats:
    return start[:, None] * (end / start)[:, None] ** (np.arange(_PIECES + 1) / _PIECES)


def _check_shipments(plan: Schedule) -> None:
    if plan.shipments > MAX_SHIPMENTS:
        raise InputError(
            f"the best plan has over {MAX_SHIPMENTS:,} shipments a production run, which is the "
            "limit; check setup_cost, holding_cost and production_rate against the order costs"
        )


def _polished(chain: SupplyChain, plan: Schedule) -> Schedule:
    """A flat minimum fixes only half the digits of T. The sign change of the slope fixes all."""
    for reach in (1e-6, 1e-4, 1e-2):
        low, high = plan.cycle_time * (1 - reach), plan.cycle_time * (1 + reach)
        if chain.slope(low, plan) < 0 < chain.slope(high, plan):
            root = brentq(chain.slope, low, high, args=(plan,), xtol=low * 1e-15, maxiter=500)
            cost = float(chain.cost(plan.shipments, root, plan.lead_time, plan.crashing_cost))
            if cost <= plan.cost * (1 + TOLERANCE):
                return replace(plan, cycle_time=root, cost=cost)
    return plan
