"""A model's declaration as text and table rows, for `orderupto models` and the docs."""

import inspect
import json
from typing import Any

from orderupto.declaration.model import Model
from orderupto.declaration.parameters import plain

INPUT_HEADER = ("Input", "Symbol", "Meaning", "Default", "Allowed")
OUTPUT_HEADER = ("Output", "Symbol", "Meaning")


def description(model: Model) -> str:
    """The docstring up to its example: summary, equations and source."""
    return inspect.cleandoc(model.body.__doc__ or "").partition(">>>")[0].strip()


def input_groups(model: Model) -> list[tuple[str, list[list[str]]]]:
    """The rows under each heading. A model with few inputs has one group, with no heading."""
    rows = {
        name: [name, each.symbol, each.meaning, _default(each.default), each.allowed]
        for name, each in model.parameters.items()
    }
    return [(heading, [rows[name] for name in names]) for heading, names in model.groups.items()]


def output_rows(model: Model) -> list[list[str]]:
    return [[name, each.symbol, each.meaning] for name, each in model.outputs.items()]


def _default(value: Any) -> str:
    if value is None:
        return "left out"
    text = f"{value:g}" if isinstance(value, float) else json.dumps(plain(value)).replace('"', "")
    return text if len(text) <= 60 else "the paper's"
