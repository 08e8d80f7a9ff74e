"""`orderupto.sweep`: a whole sweep in this process."""

import warnings
from collections.abc import Mapping
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from orderupto.declaration.parameters import MAX_POINTS, check_points
from orderupto.declaration.records import show
from orderupto.errors import InputError, ModelWarning
from orderupto.files.yaml_reader import read_yaml
from orderupto.provenance import workflow_home
from orderupto.sweeps.columns import with_schema
from orderupto.sweeps.own_code import OwnCode
from orderupto.sweeps.own_model import is_array, is_own_model
from orderupto.sweeps.policies import PARAMETERS
from orderupto.sweeps.reading import make_sweep, read_sweep
from orderupto.sweeps.store import tables
from orderupto.sweeps.summary import OK, Summary
from orderupto.sweeps.sweep import Sweep

# How many keys and indices lead to the value of an input, in each section.
_DEPTHS = {"fixed": 2, "vary": 3, "cases": 3}


def sweep(file_or_dict: str | PathLike[str] | Mapping[str, Any]) -> pd.DataFrame:
    """Run a sweep in this process, and return the table that `orderupto sweep` would write.

    Nothing is written or resumed, and the whole table is held in memory. A point that fails keeps
    its row, with the reason under `status`, and one `ModelWarning` counts such points.

    Parameters
    ----------
    file_or_dict : path or dict
        A sweep file, or its content. In a dict, `model` and `policy` may be functions, a list
        may be an array or a range, and files are found from the working folder. An array or a
        data frame that is the value of an input reaches your own function as one.

    Returns
    -------
    pandas.DataFrame
        A row for each point, with the inputs, the outputs and `status`.

    Raises
    ------
    InputError
        If the sweep is mistyped or has no valid point. Where your own function is the cause of
        that, its own exception is raised.

    Examples
    --------
    >>> def lot_size(demand, setup_cost=8):
    ...     return {"quantity": (2 * setup_cost * demand) ** 0.5}
    >>> sweep({"model": lot_size, "vary": {"demand": [100, 400]}})
       demand  setup_cost  quantity status
    0     100           8      40.0     ok
    1     400           8      80.0     ok
    """
    seed = read_yaml(workflow_home() / "config" / "config.yaml")["seed"]
    if not isinstance(file_or_dict, str | PathLike | Mapping):
        raise InputError(f"{show(file_or_dict)} is not allowed; give a sweep file or a dict")
    folder = Path() if isinstance(file_or_dict, Mapping) else Path(file_or_dict).parent
    with closing(OwnCode(folder)) as code:
        if isinstance(file_or_dict, Mapping):
            content = _as_in_a_file(file_or_dict, (), is_own_model(file_or_dict.get("model")))
            planned = make_sweep("sweep", content, code, seed)
        else:
            planned = read_sweep(Path(file_or_dict), seed, code)
        table, summary = _run(planned)
    if summary.counts[OK] < len(table):
        warnings.warn(str(summary), ModelWarning, stacklevel=2)
    for message in summary.warnings.values():
        warnings.warn(message, ModelWarning, stacklevel=2)
    return table.to_pandas()


def _run(planned: Sweep) -> tuple[pa.Table, Summary]:
    if planned.size > MAX_POINTS:
        raise InputError(
            f"{planned.size:,} points are over the limit of {MAX_POINTS:,} for a table in memory; "
            "use the command `orderupto sweep`"
        )
    parts, summary, error = [], Summary(), None
    for table, batch in tables(planned, range(planned.size)):
        parts.append(table)
        summary.add(batch.summary)
        error = error or batch.error
    if not summary.computed:
        raise error or InputError(f"the sweep has no valid point. {summary}")
    return pa.concat_tables(with_schema(part, parts[-1].schema) for part in parts), summary


def _as_in_a_file(value: Any, path: tuple[Any, ...], is_own: bool) -> Any:
    """Python's other containers as the lists and mappings that YAML gives."""
    if is_array(value) and _goes_to_own_code(path, is_own):
        return value
    if isinstance(value, Mapping):
        return {key: _as_in_a_file(item, (*path, key), is_own) for key, item in value.items()}
    if isinstance(value, pd.DataFrame):
        return _as_in_a_file(value.to_dict("records"), path, is_own)
    if isinstance(value, list | tuple | range):
        check_points("a list", len(value))
        return [_as_in_a_file(item, (*path, index), is_own) for index, item in enumerate(value)]
    if isinstance(value, PathLike):
        return str(value)
    return _as_in_a_file(value.tolist(), path, is_own) if hasattr(value, "tolist") else value


def _goes_to_own_code(path: tuple[Any, ...], is_own: bool) -> bool:
    is_input = path[0] in _DEPTHS and len(path) >= _DEPTHS[path[0]]
    return is_input and (is_own or any(str(step).startswith(PARAMETERS) for step in path))
