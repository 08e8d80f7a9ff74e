"""The inputs that describe a serial chain, in the same words for `chain` and `simulate`."""

from collections.abc import Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field

from orderupto.declaration.forecast import FORECAST_FORMS, Forecast
from orderupto.declaration.parameters import Amount, choice, number, plain, structure
from orderupto.declaration.records import Whole, show
from orderupto.errors import InputError, MistypedError

T = TypeVar("T")

MAX_ECHELONS = 100
MAX_TOTAL_LEAD_TIME = 20_000
MAX_COEFFICIENTS = 60
LATER_INPUTS = ("pipeline_gains", "forecasts", "forecast_from")


def _list_of(most: int, example: str = "[1]") -> BeforeValidator:
    def check(value: Any) -> Any:
        if not isinstance(value, list | tuple):
            raise MistypedError(
                f"{show(value)} is not allowed; it must be a list, such as {example}"
            )
        if len(value) > most:
            raise InputError(f"{len(value)} entries are not allowed; give at most {most}")
        return value

    return BeforeValidator(check)


Coefficients = Annotated[tuple[Amount, ...], _list_of(MAX_COEFFICIENTS)]
ByEchelon = Annotated[tuple[Amount, ...], _list_of(MAX_ECHELONS)]
LeadTimes = Annotated[tuple[Annotated[Whole, Field(ge=1)], ...], _list_of(MAX_ECHELONS)]
Forecasts = Annotated[tuple[Forecast, ...], _list_of(MAX_ECHELONS, "[mmse, {exponential: 0.3}]")]


def ar() -> Any:
    meaning = "autoregressive coefficients of demand, for 1, 2, … periods back"
    return structure((), "φ", meaning, shape=Coefficients, allowed="a list of numbers")


def ma() -> Any:
    meaning = "moving-average coefficients, which add the shocks of 1, 2, … periods back to demand"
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
    meaning = "share of the gap in its position that each echelon orders; all 1 when left out"
    return by_echelon("g", meaning, "a list of numbers above 0 and below 2")


def pipeline_gains() -> Any:
    meaning = (
        "a separate gain on each echelon's goods on order, which leaves gains to act on net stock "
        "alone; equal to gains when left out"
    )
    return by_echelon("g_p", meaning)


def forecast() -> Any:
    meaning = "how each echelon forecasts the demand that it faces"
    return structure("mmse", "", meaning, shape=Forecast, allowed=FORECAST_FORMS)


def forecasts() -> Any:
    meaning = "in place of forecast, one for each echelon"
    return structure(None, "", meaning, shape=Forecasts | None, allowed="a list of forecasts")


def forecast_from() -> Any:
    meaning = "which demand a supplier's forecast is made from, unless it is mmse"
    return choice("own_demand", meaning, "own_demand", "end_demand")


def safety_lead_time() -> Any:
    meaning = "periods of forecast demand that each echelon holds as safety stock"
    return number(0.0, "a", meaning, at_least=0, at_most=MAX_TOTAL_LEAD_TIME)


def lag() -> Any:
    meaning = "periods that pass before the chain learns of the customer's demand"
    return number(0, "τ", meaning, at_least=0, at_most=MAX_TOTAL_LEAD_TIME, whole=True)


def one_each(name: str, values: Sequence[T] | None, echelons: int, default: T) -> tuple[T, ...]:
    """The list `name`, held to one entry for each echelon."""
    if values is None:
        return (default,) * echelons
    if len(values) != echelons:
        raise InputError(
            f"{name}: {show(plain(values))} is not allowed; "
            f"it must have as many entries as lead_times, which has {echelons}"
        )
    return tuple(values)
