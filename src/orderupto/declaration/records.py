"""Nested input checked by pydantic, with its errors put as one plain sentence."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Annotated, Any

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    TypeAdapter,
    ValidationError,
    WithJsonSchema,
    model_validator,
)

from orderupto.errors import InputError, MistypedError, unknown_name


class TightList(list[Any]):
    """Whole numbers typed as `[1,5]`, which may also be meant as decimal commas."""


def show(value: object) -> str:
    """A value as it is quoted in a message."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    text = "an empty value" if value is None else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def to_number(value: Any) -> float:
    """A real number, refusing what Python would quietly turn into one (True, '1,5')."""
    if isinstance(value, str):
        if re.search(r"\d,\d", value):
            raise MistypedError(
                f"{show(value)} has a decimal comma or a thousands mark; write a number as 1234.5"
            )
        if re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*", value):
            return float(value)
    elif not isinstance(value, bool | np.bool_ | complex | list | tuple) and np.ndim(value) == 0:
        try:
            return float(value)
        except (TypeError, ValueError, OverflowError):
            pass
    raise MistypedError(f"{show(value)} is not a number")


def _to_finite(value: Any) -> float:
    number = to_number(value)
    if not math.isfinite(number):
        raise InputError(f"{show(value)} is not allowed; it must be a finite number")
    return number


def _to_whole(value: Any) -> int:
    number = _to_finite(value)
    if not number.is_integer():
        raise InputError(f"{show(value)} is not allowed; it must be a whole number")
    return value if isinstance(value, int) else int(number)


def _to_function(value: Any) -> Any:
    if not callable(value):
        raise MistypedError(f"{show(value)} is not allowed; it must be a function")
    return value


# A sweep file names a function as FILE.py:function, and the sweep loads it.
Function = Annotated[
    Callable[..., Any], BeforeValidator(_to_function), WithJsonSchema({"type": "string"})
]
Real = Annotated[float, BeforeValidator(_to_finite)]
Whole = Annotated[int, BeforeValidator(_to_whole)]


class Record(BaseModel):
    """A frozen mapping with known keys. An unknown key is an error with a suggestion."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in known:
                    raise MistypedError(unknown_name("key", key, known))
        return data


@cache
def adapter(shape: Any) -> TypeAdapter[Any]:
    return TypeAdapter(shape)


def validate(shape: Any, data: Any, name: str = "") -> Any:
    """`data` as an instance of the type `shape`. Messages give keys as `name.0.sd`."""
    try:
        return adapter(shape).validate_python(data)
    except ValidationError as failure:
        error = failure.errors()[0]
        cause = error.get("ctx", {}).get("error")
        usual = MistypedError if error["type"].endswith("_type") else InputError
        kind = type(cause) if isinstance(cause, InputError) else usual
        raise kind(_explain(error, name)) from None


def _explain(error: Mapping[str, Any], name: str) -> str:
    steps: Sequence[object] = [name, *error["loc"]] if name else error["loc"]
    place = ".".join(str(step) for step in steps)
    if error["type"] == "missing":
        return f"the key '{place}' is missing"
    if error["type"] == "value_error":
        problem = str(error["ctx"]["error"])
    elif error["type"] in ("model_type", "dict_type"):
        problem = f"{show(error['input'])} is not allowed; it must be a mapping of `key: value`"
    else:
        allowed = re.sub(
            r"^(Input|Value|List|Tuple|String|Dictionary) should", "it must", error["msg"]
        )
        allowed = allowed.replace("valid tuple", "list").replace(" after validation", "")
        problem = f"{show(error['input'])} is not allowed; {allowed}"
    return f"{place}: {problem}" if place else problem
