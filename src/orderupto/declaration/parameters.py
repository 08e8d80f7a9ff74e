"""The three kinds of input: a number, a choice among words, and a nested structure."""

from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator

from orderupto.declaration.records import Real, TightList, adapter, show, to_number, validate
from orderupto.errors import InputError, MistypedError, UnstableError, located, unknown_name

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Texts: TypeAlias = NDArray[np.object_]

# Squares and products of inputs this size still fit a float.
LARGEST = 1e100
MAX_POINTS = 100_000_000


def _moderate(value: float) -> float:
    if abs(value) > LARGEST:
        raise InputError(f"{show(value)} is not allowed; its size must be at most {LARGEST:g}")
    return value


Amount = Annotated[Real, AfterValidator(_moderate)]


def check_points(name: str, points: int) -> None:
    """Refuse a call before its arrays are allocated."""
    if points > MAX_POINTS:
        raise InputError(
            f"{name}: {points:,} points are over the limit of {MAX_POINTS:,}; use a sweep"
        )


@dataclass(frozen=True)
class Number:
    """A real or whole number. With a default of None it may be left out, and is then NaN."""

    default: float | None
    symbol: str
    meaning: str
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    whole: bool = False
    infinite: bool = False
    unstable_outside: bool = False

    @property
    def allowed(self) -> str:
        bounds = {
            "above": self.above,
            "at least": self.at_least,
            "below": self.below,
            "at most": self.at_most,
        }
        limits = [f"{word} {show(bound)}" for word, bound in bounds.items() if bound is not None]
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} {' and '.join(limits)}".strip() + (", or inf" if self.infinite else "")

    def convert(self, name: str, value: Any) -> Floats:
        """Floats of the same shape, not yet held to the range. Only a value left out is NaN."""
        check_points(name, len(value) if isinstance(value, range) else getattr(value, "size", 0))
        if isinstance(value, list | tuple):
            value = np.array(value, dtype=object)
        values = np.asarray(value)
        if values.dtype.kind in "fiu":
            if np.isnan(values).any():
                raise self.refusal(name, np.nan)
            return values.astype(float)
        cells = [self._convert_one(name, cell) for cell in values.flat]
        return np.array(cells, dtype=float).reshape(values.shape)

    def _convert_one(self, name: str, value: Any) -> float:
        if value is None and self.default is None:
            return np.nan
        try:
            converted = to_number(value)
        except InputError as error:
            raise InputError(f"{name}: {error}; it must be {self.allowed}") from None
        if np.isnan(converted):
            raise self.refusal(name, value)
        return converted

    def admits(self, values: Floats) -> NDArray[np.bool_]:
        inside = np.abs(values) <= LARGEST
        if self.above is not None:
            inside &= values > self.above
        if self.at_least is not None:
            inside &= values >= self.at_least
        if self.below is not None:
            inside &= values < self.below
        if self.at_most is not None:
            inside &= values <= self.at_most
        if self.whole:
            inside &= values == np.floor(values)
        if self.infinite:
            inside |= values == np.inf
        if self.default is None:
            inside |= np.isnan(values)
        return inside

    def refusal(self, name: str, value: float) -> InputError:
        message = f"{name}: {show(value)} is not allowed; it must be {self.allowed}"
        if LARGEST < abs(value) < np.inf:
            return InputError(f"{message}, and no larger than {LARGEST:g}")
        if self.unstable_outside and not np.isnan(value):
            return UnstableError(f"{message}, or the system is unstable")
        return InputError(message)

    def schema(self) -> dict[str, Any]:
        kind = "integer" if self.whole else "number"
        bounds = {
            "exclusiveMinimum": self.above,
            "minimum": self.at_least,
            "exclusiveMaximum": self.below,
            "maximum": self.at_most,
        }
        return {"type": [kind, "null"] if self.default is None else kind} | {
            key: bound for key, bound in bounds.items() if bound is not None
        }


@dataclass(frozen=True)
class Choice:
    """One word out of a few, or a switch when the options are False and True."""

    default: str | bool
    symbol: str
    meaning: str
    options: tuple[str | bool, ...]

    @property
    def _words(self) -> list[str]:
        return [str(option).lower() for option in self.options]

    @property
    def allowed(self) -> str:
        return " or ".join(self._words)

    def convert(self, name: str, value: Any) -> Texts:
        values = np.array(value, dtype=object)
        for index, cell in np.ndenumerate(values):
            if self.options == (False, True) and cell in (0, 1):
                cell = bool(cell)
            if str(cell).lower() not in self._words:
                with located(name):
                    raise InputError(unknown_name("value", cell, self._words))
            values[index] = self.options[self._words.index(str(cell).lower())]
        return values

    def schema(self) -> dict[str, Any]:
        return {"enum": list(self.options)}


@dataclass(frozen=True)
class Structure:
    """A list or mapping, checked against the pydantic type `shape`.

    With `as_given`, arrays and other objects inside it reach the model unchanged.
    """

    default: Any
    symbol: str
    meaning: str
    shape: Any
    allowed: str
    as_given: bool = False

    def convert(self, name: str, value: Any) -> Any:
        if isinstance(value, TightList) and len(value) == 2 and value[0] == 0 < value[1]:
            raise MistypedError(
                f"{name}: [0,{value[1]}] may hold a decimal comma; write [0.{value[1]}] for one "
                f"number, or [0, {value[1]}] for two"
            )
        return validate(self.shape, value if self.as_given else plain(value), name)

    def schema(self) -> dict[str, Any]:
        return adapter(self.shape).json_schema()


Parameter: TypeAlias = Number | Choice | Structure


def plain(value: Any) -> Any:
    """A value made of Python's own lists, dicts and scalars, as JSON and YAML need it."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if hasattr(value, "columns"):  # a data frame
        return plain(value.to_dict("records"))
    if hasattr(value, "iloc"):  # a series
        return plain(value.tolist())
    if hasattr(value, "model_dump"):
        return plain(value.model_dump(by_alias=True, exclude_none=True))
    return value


# These three return Any so that a declaration can stand as the default of a typed argument.


def number(default: float | None, symbol: str, meaning: str, **limits: Any) -> Any:
    return Number(default, symbol, meaning, **limits)


def choice(default: str | bool, meaning: str, *options: str) -> Any:
    return Choice(default, "", meaning, options or (False, True))


def structure(
    default: Any, symbol: str, meaning: str, *, shape: Any, allowed: str, as_given: bool = False
) -> Any:
    return Structure(default, symbol, meaning, shape, allowed, as_given)
