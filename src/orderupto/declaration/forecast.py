"""How a forecast is written down: `mmse`, `{exponential: 0.3}` and the other forms."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, model_serializer, model_validator

from orderupto.declaration.parameters import Amount
from orderupto.declaration.records import Real, Record, Whole, show
from orderupto.errors import InputError, unknown_name

MAX_WINDOW = 400
FORECAST_FORMS = (
    "mmse, {exponential: alpha}, {moving_average: periods}, {last_demand: weight} "
    "or {damped_trend: [alpha, beta, phi]}"
)


def _three_numbers(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise InputError(
            f"{show(value)} is not allowed; it must be three numbers, [alpha, beta, phi]"
        )
    return value


class Forecast(Record):
    """At most one form is set. With none, the forecast has minimum mean square error."""

    exponential: Real | None = None
    moving_average: Annotated[Whole, Field(ge=1, le=MAX_WINDOW)] | None = None
    last_demand: Amount | None = None
    damped_trend: (
        Annotated[tuple[Amount, Amount, Amount], BeforeValidator(_three_numbers)] | None
    ) = None

    @property
    def mmse(self) -> bool:
        return all(value is None for _, value in self)

    def simplified(self) -> "Forecast":
        """A trend that never moves, or is never used, leaves exponential smoothing."""
        if self.damped_trend and 0 in self.damped_trend:
            return Forecast(exponential=self.damped_trend[0])
        return self

    @property
    def feedback(self) -> list[float]:
        """The autoregressive coefficients by which the forecast depends on its own past."""
        if self.damped_trend:
            alpha, beta, phi = self.damped_trend
            return [1 - alpha + phi - alpha * beta * phi, -phi * (1 - alpha)]
        return [1 - self.exponential] if self.exponential else []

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
