"""The five inputs that our copy of the paper lacks, solved from five printed numbers.

A printed cost fixes only a sum: the common order cost C plus the crashing cost of that row's lead
time. The row that doubles C splits the sum, and each other lead time takes one more row. The base
saving then fixes the existing lead time, whose crashing cost is 0 by the paper's Assumption 9.
The shorter lead times themselves are read from Table 1's l* column.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from scipy.optimize import brentq

from orderupto.declaration import declared, paths
from orderupto.errors import InputError
from orderupto.models.quick_response import quick_response
from orderupto.papers.hsu_lee_2011 import cases
from orderupto.replication.checks import InferredInput
from orderupto.replication.printed import Key, half_unit
from orderupto.replication.published import Published

# Table 1 prints this cost as well, with another last digit, which the other rows rule out.
BASE_COST = ("Fig. 3", cases.BASE, "ETC*")
FITTED = (
    BASE_COST,
    DOUBLED_ORDER_COST := ("Table 1", cases.COMMON_ORDER, "ETC*"),
    DOUBLED_SD := ("Table 1", cases.SD, "ETC*"),
    DOUBLED_SHORTFALL := ("Table 1", cases.RETAILER_SHORTFALL, "ETC*"),
    BASE_SAVING := ("Table 1", cases.BASE, "ΔETC"),
)
COMMON_ORDER_COST, EXISTING_LEAD_TIME = "common order cost C", "existing lead time l₀"


@dataclass(frozen=True)
class RoundingRange:
    """The values that a printed number's rounding leaves open."""

    low: float
    high: float

    def __sub__(self, other: "RoundingRange") -> "RoundingRange":
        return RoundingRange(self.low - other.high, self.high - other.low)

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    @property
    def roundest(self) -> float:
        rounded = (round(self.middle, digits) for digits in range(16))
        return next(value for value in rounded if self.low <= value <= self.high)


def infer(published: Published) -> list[InferredInput]:
    example = declared(quick_response).with_defaults({})  # Fig. 2; the five are replaced below
    noisy = paths.change(example, "retailers.*.sd", lambda sd: 2 * sd)
    relaxed = paths.change(example, "retailers.*.service_level", lambda level: 2 * level - 1)

    def lead_time(key: Key) -> float:
        return published.value(*key[:2], "l*")

    def shipment_cost(inputs: dict[str, Any], key: Key) -> RoundingRange:
        return _solve(published, key, lambda total: _cost(inputs, total, lead_time(key)), 300)

    base = shipment_cost(example, BASE_COST)
    common = shipment_cost(example, DOUBLED_ORDER_COST) - base
    found = [_inferred(COMMON_ORDER_COST, common, DOUBLED_ORDER_COST, BASE_COST)]
    for key, total in (
        (DOUBLED_SHORTFALL, shipment_cost(relaxed, DOUBLED_SHORTFALL)),
        (BASE_COST, base),
        (DOUBLED_SD, shipment_cost(noisy, DOUBLED_SD)),
    ):
        found.append(_inferred(_crashing_cost_at(lead_time(key)), total - common, key))

    def saving(existing: float) -> float:
        return 100 * (1 - published.value(*BASE_COST) / _cost(example, common.roundest, existing))

    existing = _solve(published, BASE_SAVING, saving, 0.05)
    return [*found, _inferred(EXISTING_LEAD_TIME, existing, BASE_SAVING)]


def used_inputs(inputs: dict[str, Any]) -> dict[str, float]:
    """What a set of the model's inputs holds, under the names that `infer` gives."""
    existing, *shorter = sorted(inputs["lead_times"], key=lambda option: -option["lead_time"])
    return {
        COMMON_ORDER_COST: inputs["common_order_cost"],
        EXISTING_LEAD_TIME: existing["lead_time"],
    } | {_crashing_cost_at(option["lead_time"]): option["crashing_cost"] for option in shorter}


def _crashing_cost_at(lead_time: float) -> str:
    return f"crashing cost at l = {lead_time:g}"


def _cost(inputs: dict[str, Any], shipment_cost: float, lead_time: float) -> float:
    option = {"lead_time": lead_time, "crashing_cost": 0}
    changed = {"common_order_cost": shipment_cost, "lead_times": [option]}
    return float(quick_response(**inputs | changed).cost)


def _solve(
    published: Published, key: Key, rising: Callable[[float], float], most: float
) -> RoundingRange:
    """The inputs from 0 to `most` at which `rising` rounds to the printed number."""
    printed = dict(published.cells())[key]
    ends = (float(printed) + side * half_unit(printed) for side in (-1, 1))
    try:
        roots = [brentq(lambda x, end: rising(x) - end, 0, most, (end,), rtol=1e-7) for end in ends]
    except ValueError:
        raise InputError(f"{', '.join(key)}: no input from 0 to {most} gives {printed}") from None
    return RoundingRange(*roots)


def _inferred(name: str, values: RoundingRange, *keys: Key) -> InferredInput:
    cells = " and ".join(f"{column} in {item}, {row}" for item, row, column in keys)
    source = f"{cells}; the printed digits allow {values.low:#.5g} to {values.high:#.5g}"
    return InferredInput(name, values.middle, values.roundest, source)
