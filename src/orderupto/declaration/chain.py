"""The inputs that describe a serial chain, in the same words for `chain` and `simulate`."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_serializer, model_validator

from orderupto.declaration.parameters import LARGEST, number, structure
from orderupto.declaration.records import Real, Record, Whole, show
from orderupto.errors import InputError, MistypedError, UnstableError, unknown_name

MAX_ECHELONS = 100
MAX_TOTAL_LEAD_TIME = 20_000
MAX_COEFFICIENTS = 60
MAX_WINDOW = 400
UNIT_ROOT_MARGIN = 1e-10
FORECAST_FORMS = "mmse, {exponential: alpha}, {moving_average: periods} or {last_demand: weight}"


def _moderate(value: float) -> float:
    if abs(value) > LARGEST:
        raise InputError(f"{show(value)} is not allowed; its size must be at most {LARGEST:g}")
    return value


def _list_of(most: int) -> BeforeValidator:
    def check(value: Any) -> Any:
        if not isinstance(value, list | tuple):
            raise MistypedError(f"{show(value)} is not allowed; it must be a list, such as [1]")
        if len(value) > most:
            raise InputError(f"{len(value)} entries are not allowed; give at most {most}")
        return value

    return BeforeValidator(check)


Amount = Annotated[Real, AfterValidator(_moderate)]
Coefficients = Annotated[tuple[Amount, ...], _list_of(MAX_COEFFICIENTS)]
ByEchelon = Annotated[tuple[Amount, ...], _list_of(MAX_ECHELONS)]
LeadTimes = Annotated[tuple[Annotated[Whole, Field(ge=1)], ...], _list_of(MAX_ECHELONS)]


class Forecast(Record):
    """At most one form is set. With none, the forecast has minimum mean square error."""

    exponential: Real | None = None
    moving_average: Annotated[Whole, Field(ge=1, le=MAX_WINDOW)] | None = None
    last_demand: Amount | None = None

    @property
    def mmse(self) -> bool:
        return self.exponential is self.moving_average is self.last_demand is None

    @model_validator(mode="before")
    @classmethod
    def _is_mmse_or_one_form(cls, data: Any) -> Any:
        if data == "mmse":
            return {}
        if isinstance(data, str) and data not in cls.model_fields:
            raise InputError(unknown_name("forecast", data, ["mmse", *cls.model_fields]))
        if not isinstance(data, Mapping) or len(data) != 1 or None in data.values():
            raise InputError(f"{show(data)} is not allowed; it must be {FORECAST_FORMS}")
        return data

    @model_serializer
    def _as_written(self) -> Any:
        return {form: value for form, value in self if value is not None} or "mmse"


def ar() -> Any:
    meaning = "autoregression: demand adds ar[k] times its deviation k + 1 periods back"
    return structure((), "φ", meaning, shape=Coefficients, allowed="a list of numbers")


def ma() -> Any:
    meaning = "moving average: demand adds ma[k] times the shock k + 1 periods back"
    return structure((), "θ", meaning, shape=Coefficients, allowed="a list of numbers")


def list_by_echelon(entry: Any) -> Any:
    """The shape of a list that has an `entry` for each echelon."""
    return Annotated[tuple[entry, ...], _list_of(MAX_ECHELONS)]


def lead_times() -> Any:
    meaning = "lead time of each echelon, from the customer upstream"
    allowed = "a list of whole numbers, each at least 1"
    return structure((2, 2), "L", meaning, shape=LeadTimes, allowed=allowed)


def by_echelon(symbol: str, meaning: str, allowed: str = "a list of numbers") -> Any:
    """An optional list with one number for each echelon."""
    return structure(None, symbol, meaning, shape=ByEchelon | None, allowed=allowed)


def gains() -> Any:
    meaning = "share of its stock gap that each echelon orders; all 1 when left out"
    return by_echelon("g", meaning, "a list of numbers above 0 and below 2")


def forecast() -> Any:
    meaning = "how each echelon forecasts the demand that it faces"
    return structure("mmse", "", meaning, shape=Forecast, allowed=FORECAST_FORMS)


def safety_lead_time() -> Any:
    meaning = "periods of forecast demand that each echelon holds as safety stock"
    return number(0.0, "a", meaning, at_least=0, at_most=MAX_TOTAL_LEAD_TIME)


def lag() -> Any:
    meaning = "periods that pass before the chain learns of the customer's demand"
    return number(0, "τ", meaning, at_least=0, at_most=MAX_TOTAL_LEAD_TIME, whole=True)


def one_each(
    name: str, values: Sequence[float] | None, echelons: int, default: float
) -> tuple[float, ...]:
    """The list `name`, held to one entry for each echelon."""
    if values is None:
        return (default,) * echelons
    if len(values) != echelons:
        raise InputError(
            f"{name}: {show(list(values))} is not allowed; "
            f"it must have as many entries as lead_times, which has {echelons}"
        )
    return tuple(values)


def check_policy(lead_times: Sequence[int], gains: Sequence[float], forecast: Forecast) -> None:
    """Refuse a chain that is empty or too long, or whose feedback does not settle."""
    if not lead_times or sum(lead_times) > MAX_TOTAL_LEAD_TIME:
        raise InputError(
            f"lead_times: {show(list(lead_times))} is not allowed; "
            f"give at least one, and at most {MAX_TOTAL_LEAD_TIME} periods in all"
        )
    for index, gain in enumerate(gains):
        if not 0 < gain < 2:
            raise UnstableError(
                f"gains.{index}: {show(gain)} is not allowed; "
                "a gain must be above 0 and below 2, or the system is unstable"
            )
    if forecast.exponential is not None and not 0 <= forecast.exponential < 2:
        raise UnstableError(
            f"forecast.exponential: {show(forecast.exponential)} is not allowed; "
            "alpha must be at least 0 and below 2, or the system is unstable"
        )


def largest_root(ar: Sequence[float]) -> float:
    """The largest modulus among the roots of zᵖ − ar[0] zᵖ⁻¹ − … − ar[p − 1]."""
    return float(np.abs(np.roots([1.0, *np.negative(ar)])).max(initial=0.0))


def check_stationary(name: str, ar: Sequence[float]) -> None:
    # Rounding can leave a unit root, as of [0.3, 0.7], just inside the circle.
    if (root := largest_root(ar)) > 1 - UNIT_ROOT_MARGIN:
        raise UnstableError(
            f"{name}: {show(list(ar))} is not allowed; it has an autoregressive root of modulus "
            f"{root:.12g}, and every root must be below 1 − {UNIT_ROOT_MARGIN:g}, "
            "or demand is unstable"
        )
