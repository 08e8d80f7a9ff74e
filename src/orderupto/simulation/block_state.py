"""The records of the batch replay."""

from typing import NamedTuple

from orderupto.declaration import Floats


class Ordering(NamedTuple):
    """The part of a `OrderingRule` that the period loop reads."""

    gain: Floats
    reorder_point: Floats
    review_period: int
    smallest_order: float
    capacity: float
    lost_sales: bool


class Ledger(NamedTuple):
    """What carries over from one period to the next."""

    stock: Floats  # on hand less backlog
    position: Floats  # stock and pipeline, as far as sales have been reported
    pipeline: Floats  # a ring of the orders under way
    unreported: Floats  # a ring of the latest sales


class Flows(NamedTuple):
    """A block of periods. Stock and position are those at the end of each period."""

    received: Floats
    unmet: Floats  # demand that stock on hand could not meet at once
    stock: Floats
    order: Floats
    position: Floats
