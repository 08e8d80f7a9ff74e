"""A retailer and a lead-time option, as a user gives them."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from orderupto.declaration.records import Real, Record, show
from orderupto.errors import InputError

MAX_RETAILERS = 100_000
MAX_LEAD_TIMES = 1000


def _as_name(value: Any) -> Any:
    """A shop may be known by its number."""
    return str(value) if isinstance(value, int | float) else value


def _check_service_level(value: float) -> float:
    if not 0 <= value < 1:
        raise InputError(
            f"{show(value)} is not allowed; it must be at least 0 and below 1, such as 0.99"
        )
    return value


class Retailer(Record):
    name: Annotated[str | None, BeforeValidator(_as_name)] = None
    demand: Annotated[Real, Field(gt=0)]
    sd: Annotated[Real, Field(ge=0)]
    order_cost: Annotated[Real, Field(ge=0)]
    holding_cost: Annotated[Real, Field(gt=0)]
    service_level: Annotated[Real, AfterValidator(_check_service_level)]


class LeadTime(Record):
    lead_time: Annotated[Real, Field(ge=0)]
    crashing_cost: Annotated[Real, Field(ge=0)]


def _longest_first(options: list[LeadTime]) -> list[LeadTime]:
    lengths = [option.lead_time for option in options]
    for length in lengths:
        if lengths.count(length) > 1:
            raise InputError(f"the lead time {show(length)} is listed twice; keep one")
    return sorted(options, key=lambda option: -option.lead_time)


Retailers = Annotated[list[Retailer], Field(min_length=1, max_length=MAX_RETAILERS)]
LeadTimes = Annotated[
    list[LeadTime], Field(min_length=1, max_length=MAX_LEAD_TIMES), AfterValidator(_longest_first)
]
