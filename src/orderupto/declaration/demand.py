"""How independent demand in one period is written down: `{poisson: 6}` and the other forms."""

import math
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    GetPydanticSchema,
    WrapValidator,
    model_validator,
)

from orderupto.declaration.cautions import caution
from orderupto.declaration.records import Real, Record, Whole, show
from orderupto.declaration.scipy_demand import ScipyDemand, is_distribution
from orderupto.errors import InputError

DEMAND_FORMS = (
    "one of {uniform: [low, high]}, {integers: [low, high]}, {poisson: mean}, "
    "{geometric: mean}, {normal: [mean, sd]}, {gamma: [mean, sd]}, {lognormal: [mean, sd]}, "
    "{negative_binomial: [mean, sd]}, {pmf: [p0, p1, ...]} or, in Python, a SciPy distribution"
)
MAX_DEMAND = 1e12
PMF_TOLERANCE = 1e-9
NOTICEABLE_SHARE = 0.01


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


def check_chances(chances: tuple[float, ...]) -> tuple[float, ...]:
    """Refuse a list that is not the distribution of a count 0, 1, 2, …"""
    for units, chance in enumerate(chances):
        if not 0 <= chance <= 1:
            raise InputError(
                f"the chance of {units} is {show(chance)}; a chance must be from 0 to 1"
            )
    total = math.fsum(chances)
    if abs(total - 1) > PMF_TOLERANCE:
        raise InputError(f"the chances sum to {total:.12g}; they must sum to 1")
    return chances


def _probabilities(chances: tuple[float, ...]) -> tuple[float, ...]:
    if not any(check_chances(chances)[1:]):
        raise InputError("demand is always 0; some demand above 0 must have a chance")
    return chances


def _moderately_spread(moments: tuple[float, float]) -> tuple[float, float]:
    mean, sd = moments
    if not 1e-6 <= sd / mean <= 1e3:
        raise InputError(
            f"[{show(mean)}, {show(sd)}] is not allowed; "
            "sd must be from a millionth of the mean to 1000 times it"
        )
    return moments


def _wider_than_poisson(moments: tuple[float, float]) -> tuple[float, float]:
    mean, sd = moments
    if sd**2 <= mean * (1 + 1e-9):
        raise InputError(
            f"[{show(mean)}, {show(sd)}] is not allowed; sd must be above the square root of the "
            f"mean, {math.sqrt(mean):.6g}. At that sd, write {{poisson: {show(mean)}}}"
        )
    return moments


Positive = Annotated[Real, AfterValidator(_positive)]
Ends = Annotated[tuple[Real, Real], _two("[low, high]"), AfterValidator(_interval)]
WholeRange = Annotated[tuple[Whole, Whole], _two("[low, high]"), AfterValidator(_whole_range)]
MeanAndSd = Annotated[tuple[Positive, Positive], _two("[mean, sd]")]
Skewed = Annotated[MeanAndSd, AfterValidator(_moderately_spread)]
Probabilities = Annotated[tuple[Real, ...], AfterValidator(_probabilities)]


class Demand(Record):
    """Exactly one form is set.

    `integers` includes both ends, `geometric` starts at 0, and `pmf[k]` is the chance of k units.
    """

    uniform: Ends | None = None
    integers: WholeRange | None = None
    poisson: Positive | None = None
    normal: MeanAndSd | None = None
    gamma: Skewed | None = None
    lognormal: Skewed | None = None
    negative_binomial: Annotated[Skewed, AfterValidator(_wider_than_poisson)] | None = None
    pmf: Probabilities | None = None
    geometric: Positive | None = None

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


def _form_or_distribution(value: Any, as_form: Callable[[Any], Demand]) -> Demand | ScipyDemand:
    if isinstance(value, ScipyDemand):
        return value
    return ScipyDemand(value) if is_distribution(value) else as_form(value)


AnyDemand = Annotated[
    Demand | ScipyDemand,
    GetPydanticSchema(lambda _, schema_of: schema_of(Demand)),
    WrapValidator(_form_or_distribution),
]


def gamma_parameters(mean: float, sd: float) -> tuple[float, float]:
    """Shape and scale."""
    return (mean / sd) ** 2, sd * (sd / mean)


def lognormal_parameters(mean: float, sd: float) -> tuple[float, float]:
    """Mean and standard deviation of the logarithm."""
    variance = math.log1p((sd / mean) ** 2)
    return math.log(mean) - variance / 2, math.sqrt(variance)


def trials_parameters(mean: float, sd: float) -> tuple[float, float]:
    """The successes awaited and the chance of each, of a negative binomial distribution."""
    return mean**2 / (sd**2 - mean), mean / sd**2


def caution_if_often_negative(share: float) -> None:
    if share > NOTICEABLE_SHARE:
        caution(
            "demand",
            f"it is negative in {100 * share:.2g} % of periods, which count as returns; "
            "{gamma: [mean, sd]} is independent demand that never is",
        )
