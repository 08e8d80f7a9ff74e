"""The outputs of a model: frozen dataclasses whose fields say what they mean."""

from dataclasses import dataclass, field, fields
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from orderupto.declaration.parameters import plain

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# As in typeshed: an output that is None only in stated cases, which callers need not test for.
MaybeNone: TypeAlias = Any
# A scalar for scalar inputs and an array for arrays, which callers need not tell apart.
Values: TypeAlias = Any


@dataclass(frozen=True)
class Output:
    """One output. `ndim` is 0 for a single value at each point, 1 for a list, and so on."""

    symbol: str
    meaning: str
    dtype: type = float
    ndim: int = 0

    @property
    def by_entry(self) -> bool:
        """Whether a table gives each entry a column, as for a value for each echelon."""
        return self.ndim == 1


def output(symbol: str, meaning: str, *, dtype: type = float, ndim: int = 0) -> Any:
    return field(metadata={"output": Output(symbol, meaning, dtype, ndim)})


def outputs_of(result: Any) -> dict[str, Output]:
    """The declared outputs of a result or of its class."""
    return {f.name: f.metadata["output"] for f in fields(result) if "output" in f.metadata}


@dataclass(frozen=True)
class Origin:
    """The model that made a result, and its inputs as converted: a number left out is NaN."""

    model: str
    inputs: dict[str, Any]


def origin_of(result: Any) -> Origin | None:
    """None for a result that no call of a model made. It is no field, so equality ignores it."""
    return vars(result).get("_origin")


@dataclass(frozen=True)
class Result:
    """Named outputs: scalars for scalar inputs, arrays of the inputs' shape for arrays."""

    def to_dict(self) -> dict[str, Any]:
        """The outputs as plain Python numbers and lists."""
        return {name: plain(getattr(self, name)) for name in outputs_of(self)}

    def to_frame(self) -> "pd.DataFrame":
        """The outputs as a data frame with a row for each point.

        A list such as `bullwhip` also has a plain column for each entry: `bullwhip.0`, and so on.
        """
        import pandas as pd

        columns = {}
        for name, declared in outputs_of(self).items():
            if getattr(self, name) is not None:
                values = np.asarray(getattr(self, name))
                inner = (
                    () if values.dtype == object else values.shape[values.ndim - declared.ndim :]
                )
                columns[name] = list(values.reshape(-1, *inner)) if inner else values.ravel()
                if declared.by_entry:
                    cells = ([] if cell is None else cell for cell in columns[name])
                    lists = pd.DataFrame([dict(enumerate(cell)) for cell in cells])
                    columns |= {f"{name}.{entry}": lists[entry] for entry in lists}
        return pd.DataFrame(columns)

    def plot(self) -> "Figure":
        """A matplotlib figure of this result among its alternatives; curves for arrays."""
        return _renderer().plot_result(self)

    def _repr_html_(self) -> str:
        return _renderer().result_html(self)

    def __getstate__(self) -> dict[str, Any]:
        """A user's function may not survive pickling, so inputs that hold one stay behind."""
        origin = origin_of(self)
        if origin and any(map(callable, origin.inputs.values())):
            return vars(self) | {"_origin": None}
        return vars(self)


def _renderer() -> Any:
    """Loaded by name: plots run the models again, and no cache key should depend on them."""
    return import_module("orderupto.plots.results")
