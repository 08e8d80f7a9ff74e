"""The records that the compiled loops read and write.

A lane is one replication. Fields of one record cannot overlap, and the compiler, knowing that,
handles several lanes with each instruction.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from orderupto.declaration import Floats

Records: TypeAlias = NDArray[Any]

# Replications that share a random stream. Changing this changes every seeded result.
GROUP = 64


class Totals(NamedTuple):
    """Sums over periods. Demand, stock and order are less their baselines, to keep digits."""

    asked: Floats
    unmet: Floats
    short: Floats
    stock: Floats
    stock_squared: Floats
    on_hand: Floats
    backlog: Floats
    order: Floats
    order_squared: Floats
    overtime: Floats
    ordering: Floats
    # For the first echelon only:
    demand: Floats
    demand_squared: Floats
    returning: Floats  # periods of negative demand
    # Only where a cycle can last longer than a period:
    reviews: Floats
    review_backlog: Floats  # just before each review's order is due
    cycles: Floats
    short_cycles: Floats


class Baseline(NamedTuple):
    """What one echelon's flows are measured against."""

    flow: float
    stock: float
    overtime_threshold: float
    negligible: float  # an order or a shortage no larger than this is rounding error
    lead_time: int
    review_period: int
    faces_customer: bool
    cycles_by_delivery: bool  # a cycle ends before a delivery, and otherwise once for each review


BASELINE = np.dtype(list(Baseline.__annotations__.items()), align=True)

FLOWS = ("demand", "received", "unmet", "stock", "order")
_BY_LANE = (*FLOWS, "position", "level", "sold", "arriving", "short_in_cycle")
_SCRATCH = ("deviation", "response")  # of the filter in hand
# One echelon's latest period, in a group of replications.
LEDGER = np.dtype(
    [
        *((name, float, GROUP) for name in _BY_LANE + _SCRATCH),
        *((f"total_{name}", float, GROUP) for name in Totals._fields),
    ]
)

# The numbers of an `OrderingRule`, and where its rows lie in the arrays of a `ChainState`.
RULE = np.dtype(
    [
        *((name, float) for name in ("gain", "reorder_point", "smallest_order", "capacity")),
        *((name, int) for name in ("lead_time", "review_period")),
        *((name, bool) for name in ("lost_sales", "waits_for_supplier", "reads_stock")),
        *((name, int) for name in ("first_shipment", "first_filter", "end_filter")),
        *((name, int) for name in ("first_overdue", "end_overdue")),
    ],
    align=True,
)
FILTER = np.dtype([("series", int), ("first_tap", int), ("end_tap", int)])


class ChainState(NamedTuple):
    """A chain under its built-in rules. Each array of floats has a column for each lane."""

    rules: Records
    shipments: Floats  # for each echelon, a ring of what is under way
    overdue: Floats  # for each echelon with delays, a ring of what is late, by when it will come
    unreported_demand: Floats  # a ring with a row for each period of the lag
    unreported_sales: Floats
    series: Floats  # the latest value of each series that a forecast may read
    filters: Records
    centres: Floats
    taps: Floats
    memory: Floats  # a filter's row k is what the past adds in k + 1 periods; its last row stays 0
