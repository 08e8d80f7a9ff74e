"""Dotted paths into nested inputs, such as `retailers.0.sd` or `retailers.*.sd`."""

from collections.abc import Callable, Sequence
from typing import Any

from orderupto.declaration.records import show
from orderupto.errors import InputError, located


def assign(inputs: dict[str, Any], path: str, value: Any) -> dict[str, Any]:
    """A copy of `inputs` with `value` at `path`."""
    return change(inputs, path, lambda _: value)


def change(inputs: dict[str, Any], path: str, update: Callable[[Any], Any]) -> dict[str, Any]:
    """A copy of `inputs` with `update(old)` at `path`. `old` is None for a new key.

    Lists count from 0, and `*` means every entry.
    """
    with located(path):
        return _changed(inputs, path.split("."), update)


def _changed(node: Any, steps: Sequence[str], update: Callable[[Any], Any]) -> Any:
    if not steps:
        return update(node)
    step, rest = steps[0], steps[1:]
    if isinstance(node, dict):
        return node | {step: _changed(node.get(step), rest, update)}
    if node is None or (isinstance(node, list | tuple) and not node):
        raise InputError(f"'{step}' is no place in an empty input; give the whole input as well")
    if not isinstance(node, list | tuple):
        raise InputError(
            f"'{step}' cannot be looked up in {show(node)}, which is no list or mapping"
        )
    if step != "*" and not (step.isdecimal() and int(step) < len(node)):
        raise InputError(
            f"'{step}' is no place in this list; give 0 to {len(node) - 1}, or * for all"
        )
    return [
        _changed(entry, rest, update) if step == "*" or int(step) == index else entry
        for index, entry in enumerate(node)
    ]
