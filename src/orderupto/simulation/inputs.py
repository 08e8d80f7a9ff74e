"""The shapes of the inputs that only `simulate` has."""

import math
from collections.abc import Callable, Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, WrapValidator

from orderupto.declaration import number, structure
from orderupto.declaration.chain import list_by_echelon
from orderupto.declaration.demand import check_chances
from orderupto.declaration.parameters import Amount
from orderupto.declaration.records import Real, adapter, show
from orderupto.errors import InputError, MistypedError
from orderupto.simulation.checks import MAX_PERIODS

MAX_HISTORY = 1_000_000
MAX_PRICE = 1e50
MAX_DELAY = 400

_History = Annotated[tuple[Amount, ...], Field(min_length=1, max_length=MAX_HISTORY)]


def _one_or_several(value: Any, as_one: Callable[[Any], Any]) -> Any:
    first = value[0] if isinstance(value, list) and value else 0
    if isinstance(first, Mapping):
        raise MistypedError(
            "a table is not allowed; give one column, or a row for each history, as in "
            "frame.to_numpy().T"
        )
    if not isinstance(first, list) and not np.ndim(first):
        return as_one(value)
    if (size := len(value) * len(value[0])) > MAX_HISTORY:
        raise InputError(f"{size:,} values are not allowed; give at most {MAX_HISTORY:,} in all")
    histories = adapter(tuple[_History, ...]).validate_python(value)
    for index, history in enumerate(histories):
        if len(history) != len(histories[0]):
            raise InputError(
                f"history {index} has {len(history)} periods and history 0 has "
                f"{len(histories[0])}; all must have as many"
            )
    return histories


def _price_in_range(value: float) -> float:
    if not 0 <= value <= MAX_PRICE:
        raise InputError(f"{show(value)} is not allowed; it must be from 0 to {MAX_PRICE:g}")
    return value


def _capacity_in_range(value: float | None) -> float | None:
    if value is not None and value <= 0:
        raise InputError(f"{show(value)} is not allowed; it must be above 0, or inf for no limit")
    return value


def _none_if_infinite(value: Any) -> Any:
    return None if isinstance(value, float) and value == math.inf else value


def _list_of_chances(value: Any) -> Any:
    if value is None:
        return [1]
    if not isinstance(value, list | tuple):
        raise MistypedError(
            f"{show(value)} is not allowed; each echelon needs a list of chances, as in "
            "[[0.8, 0.2], [1]] for two echelons, of which the second is never late"
        )
    if len(value) > MAX_DELAY + 1:
        raise InputError(
            f"{len(value)} chances are not allowed; a delay is at most {MAX_DELAY} periods"
        )
    return value


def _without_last_zeros(chances: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(np.trim_zeros(list(chances), "b"))


_Delays = Annotated[
    tuple[Real, ...],
    BeforeValidator(_list_of_chances),
    AfterValidator(check_chances),
    AfterValidator(_without_last_zeros),
]
Histories = Annotated[
    _History,
    WrapValidator(_one_or_several),
    WithJsonSchema({"type": "array", "items": {"type": ["number", "array"]}}),
]
_Price = Annotated[Amount, AfterValidator(_price_in_range)]
_Capacity = Annotated[
    Amount | None, BeforeValidator(_none_if_infinite), AfterValidator(_capacity_in_range)
]


def count(default: int | None, meaning: str, at_least: int) -> Any:
    return number(default, "", meaning, at_least=at_least, at_most=MAX_PERIODS, whole=True)


def price(meaning: str) -> Any:
    return number(0.0, "", meaning, at_least=0, at_most=MAX_PRICE)


def prices(in_place_of: str) -> Any:
    meaning = f"in place of {in_place_of}, one for each echelon"
    shape = list_by_echelon(_Price) | None
    return structure(None, "", meaning, shape=shape, allowed="a list of numbers, each at least 0")


def delays() -> Any:
    meaning = "for each echelon, the chances that an order arrives 0, 1, 2, … periods late"
    allowed = "a list of lists, each of which sums to 1"
    return structure(None, "", meaning, shape=list_by_echelon(_Delays) | None, allowed=allowed)


def capacities() -> Any:
    meaning = "in place of capacity, one for each echelon"
    allowed = "a list of numbers above 0, with inf for no limit"
    return structure(None, "", meaning, shape=list_by_echelon(_Capacity) | None, allowed=allowed)
