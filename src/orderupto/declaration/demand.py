"""How independent demand in one period is written down: `{poisson: 6}` and four other forms."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from orderupto.declaration.records import Real, Record, Whole, show
from orderupto.errors import InputError

DEMAND_FORMS = (
    "one of {uniform: [low, high]}, {integers: [low, high]}, {poisson: mean}, "
    "{normal: [mean, sd]} or {pmf: [p0, p1, ...]}"
)
MAX_DEMAND = 1e12
PMF_TOLERANCE = 1e-9


def _two(names: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise InputError(f"{show(value)} is not allowed; it must be two numbers, {names}")
        return value

    return BeforeValidator(check)


def _amount(value: float) -> float:
    if not 0 <= value <= MAX_DEMAND:
        raise InputError(f"{show(value)} is not allowed; it must be from 0 to {MAX_DEMAND:g}")
    return value


def _positive(value: float) -> float:
    if value <= 0:
        raise InputError(f"{show(value)} is not allowed; it must be above 0")
    return _amount(value)


def _interval(ends: tuple[float, float]) -> tuple[float, float]:
    low, high = map(_amount, ends)
    if low >= high:
        raise InputError(f"[{show(low)}, {show(high)}] is not allowed; low must be below high")
    return ends


def _whole_range(ends: tuple[int, int]) -> tuple[int, int]:
    low, high = map(_amount, ends)
    if low > high or high == 0:
        raise InputError(
            f"[{show(low)}, {show(high)}] is not allowed; high must be at least low, and above 0"
        )
    return ends


def _probabilities(chances: tuple[float, ...]) -> tuple[float, ...]:
    for units, chance in enumerate(chances):
        if not 0 <= chance <= 1:
            raise InputError(
                f"the chance of {units} is {show(chance)}; a chance must be from 0 to 1"
            )
    total = math.fsum(chances)
    if abs(total - 1) > PMF_TOLERANCE:
        raise InputError(f"the chances sum to {total:.12g}; they must sum to 1")
    if not any(chances[1:]):
        raise InputError("demand is always 0; some demand above 0 must have a chance")
    return chances


Positive = Annotated[Real, AfterValidator(_positive)]
Ends = Annotated[tuple[Real, Real], _two("[low, high]"), AfterValidator(_interval)]
WholeRange = Annotated[tuple[Whole, Whole], _two("[low, high]"), AfterValidator(_whole_range)]
MeanAndSd = Annotated[tuple[Positive, Positive], _two("[mean, sd]")]
Probabilities = Annotated[tuple[Real, ...], AfterValidator(_probabilities)]


class Demand(Record):
    """Exactly one form is set. `integers` counts both ends; `pmf[k]` is the chance of k units."""

    uniform: Ends | None = None
    integers: WholeRange | None = None
    poisson: Positive | None = None
    normal: MeanAndSd | None = None
    pmf: Probabilities | None = None

    @model_validator(mode="before")
    @classmethod
    def _is_a_mapping(cls, data: Any) -> Any:
        if not isinstance(data, Mapping | cls):
            raise InputError(f"{show(data)} is not allowed; it must be {DEMAND_FORMS}")
        return data

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        given = [form for form, value in self if value is not None]
        if len(given) != 1:
            problem = f"{' and '.join(given)} are given together" if given else "no form is given"
            raise InputError(f"{problem}; it must be exactly {DEMAND_FORMS}")
        return self
