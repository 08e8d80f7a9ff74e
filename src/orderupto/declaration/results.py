"""The outputs of a model: frozen dataclasses whose fields say what they mean."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from orderupto.declaration.parameters import plain

if TYPE_CHECKING:
    import pandas as pd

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


def output(symbol: str, meaning: str, *, dtype: type = float, ndim: int = 0) -> Any:
    return field(metadata={"output": Output(symbol, meaning, dtype, ndim)})


def outputs_of(result: Any) -> dict[str, Output]:
    """The declared outputs of a result or of its class."""
    return {f.name: f.metadata["output"] for f in fields(result) if "output" in f.metadata}


@dataclass(frozen=True)
class Result:
    """Named outputs: scalars for scalar inputs, arrays of the inputs' shape for arrays."""

    def to_dict(self) -> dict[str, Any]:
        """The outputs as plain Python numbers and lists."""
        return {name: plain(getattr(self, name)) for name in outputs_of(self)}

    def to_frame(self) -> "pd.DataFrame":
        """The outputs as a data frame with a row for each point."""
        import pandas as pd

        columns = {}
        for name, declared in outputs_of(self).items():
            if getattr(self, name) is not None:
                values = np.asarray(getattr(self, name))
                inner = (
                    () if values.dtype == object else values.shape[values.ndim - declared.ndim :]
                )
                columns[name] = list(values.reshape(-1, *inner)) if inner else values.ravel()
        return pd.DataFrame(columns)
