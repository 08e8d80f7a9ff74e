"""The form of a sweep file."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from orderupto.declaration.records import Real, Record, Whole, show
from orderupto.errors import InputError

MAX_POINTS = 10**9

Count = Annotated[Whole, Field(ge=1)]
Points = Annotated[Whole, Field(ge=1, le=MAX_POINTS)]
Seed = Annotated[Whole, Field(ge=0, lt=2**53)]
# A heading with nothing under it is an empty section.
Section = Annotated[dict[str, Any], BeforeValidator(lambda value: {} if value is None else value)]


def _is_model(value: Any) -> Any:
    if not (isinstance(value, str) or callable(value)):
        raise InputError(f"{show(value)} is not allowed; give a model's name or FILE.py:function")
    return value


class Interval(Record):
    """Both ends count."""

    start: Real = Field(alias="from")
    stop: Real = Field(alias="to")
    spacing: Literal["linear", "log"] = "linear"

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        ends = f"from {show(self.start)} to {show(self.stop)}"
        if self.stop < self.start:
            raise InputError(f"the range {ends} runs backward; 'to' must be at least 'from'")
        if self.spacing == "log" and self.start <= 0:
            raise InputError(f"the range {ends} cannot have log spacing; 'from' must be above 0")
        return self


class Range(Interval):
    """Evenly spaced values, by `step` or by `count`."""

    step: Annotated[Real, Field(gt=0)] | None = None
    count: Points | None = None

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.step is None) == (self.count is None):
            raise InputError("a range needs either 'step' or 'count'")
        if self.spacing == "log" and self.count is None:
            raise InputError("a range with log spacing needs 'count', not 'step'")
        if self.count is not None and (self.count == 1) != (self.start == self.stop):
            raise InputError(
                f"count: {self.count} cannot span {show(self.start)} to {show(self.stop)}; "
                "equal ends need a count of 1, and different ends at least 2"
            )
        return self


class Sobol(Record):
    """A scrambled Sobol sample of a box."""

    points: Points
    ranges: Annotated[dict[str, Interval], Field(min_length=1)]


class Resources(Record):
    """What each chunk asks of a cluster. `runtime` is in minutes."""

    mem_mb: Count = 1000
    runtime: Count = 60


class SweepFile(Record):
    """Every combination of a case, a Sobol point and one value of each varied input."""

    format: Literal[1] = 1
    model: Annotated[Any, AfterValidator(_is_model)]
    fixed: Section = Field(default_factory=dict)
    cases: Any = None
    sobol: Sobol | None = None
    vary: Section = Field(default_factory=dict)
    seed: Seed | None = None
    chunk_size: Count | None = None
    resources: Resources = Resources()
