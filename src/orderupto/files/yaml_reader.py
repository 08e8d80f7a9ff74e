"""YAML as people type it: `1e-3` is a number, and a repeated key or decimal comma is an error."""

import re
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml
from yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from orderupto.declaration.records import TightList
from orderupto.errors import InputError, located
from orderupto.files.text import read_text

MAX_BYTES = 5_000_000
MAX_VALUES = 1_000_000

_WHOLE = re.compile(r"[-+]?\d+(_\d{3})*", re.ASCII)
_REAL = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|\.?inf|infinity|\.?nan)", re.I | re.ASCII)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_TEXT_KEYS = ("label", "name", "sheet")  # 007 and 1.10 stay as typed
_TYPOGRAPHIC = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-"})


def read_yaml(path: Path, *, numbers_as_text: bool = False) -> Any:
    """The content of a YAML file. `numbers_as_text` keeps the digits of `1.500` as typed."""
    if path.is_file() and path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path}: is over the limit of {MAX_BYTES:,} bytes for a YAML file")
    text = read_text(path)
    with located(path):
        content = parse_yaml(text, numbers_as_text=numbers_as_text)
        if content is None:
            raise InputError("is empty; it must hold `key: value` lines")
    return content


def parse_yaml(text: str, *, numbers_as_text: bool = False) -> Any:
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    # YAML forbids a tab even after a value, where no editor shows it.
    text = re.sub(r"(?<=\S)[ \t]*\t[ \t]*", " ", text)
    try:
        root = yaml.compose(text, Loader=getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        return None if root is None else _Builder(numbers_as_text).build(root)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        typed = "".join(text.split("\n")[line : line + 1])
        hint = "; indent with spaces, not tabs" if "\t" in typed else ""
        raise InputError(
            f"line {line + 1}: '{typed.strip()[:60]}' is not valid YAML ({error.problem}){hint}"
        ) from None
    except yaml.YAMLError:
        raise InputError("holds characters that are not text; save it as UTF-8 YAML") from None
    except RecursionError:
        raise InputError("is nested too deeply, or an alias refers to itself") from None


class _Builder:
    def __init__(self, numbers_as_text: bool) -> None:
        self.numbers_as_text = numbers_as_text
        self.values = 0

    def build(self, node: Node) -> Any:
        self.values += 1  # aliases can expand a small file without bound
        if self.values > MAX_VALUES:
            raise InputError(f"holds more than the limit of {MAX_VALUES:,} values")
        if isinstance(node, MappingNode):
            return self._mapping(node)
        if isinstance(node, SequenceNode):
            return self._sequence(node)
        assert isinstance(node, ScalarNode)
        return node.value if node.style or self.numbers_as_text else _plain_value(node.value)

    def _mapping(self, node: MappingNode) -> dict[str, Any]:
        for (_, value), (key, _) in pairwise(node.value):
            if _joined_by_comma(value, key):
                raise _decimal_comma(value, key)
        mapping: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, ScalarNode):
                raise InputError(f"line {_line(key)}: a key must be a name, not a list or mapping")
            if key.value in mapping:
                raise InputError(f"line {_line(key)}: the key '{key.value}' is repeated; keep one")
            if ":" in key.value and not key.style and value.value == "":
                raise InputError(f"line {_line(key)}: '{key.value}' needs a space after the colon")
            if key.value == "<<" and isinstance(value, MappingNode):
                merged |= self._mapping(value)
            elif key.value in _TEXT_KEYS and isinstance(value, ScalarNode):
                mapping[key.value] = None if self.build(value) is None else value.value
            else:
                mapping[key.value] = self.build(value)
        return merged | mapping

    def _sequence(self, node: SequenceNode) -> list[Any]:
        items = [self.build(item) for item in node.value]
        pairs = list(pairwise(node.value))
        tight = [pair for pair in pairs if _joined_by_comma(*pair)]
        spaced = any(right.start_mark.index > left.end_mark.index + 1 for left, right in pairs)
        for left, right in tight:
            if spaced or re.match(r"0\d", right.value) or left.value == "-0":
                raise _decimal_comma(left, right)
        return TightList(items) if tight and len(tight) == len(pairs) else items


def _plain_value(text: str) -> Any:
    number = text.translate(_TYPOGRAPHIC)
    if _WHOLE.fullmatch(number) and len(number) < 100:
        return int(number)
    if _REAL.fullmatch(number):
        return float(re.sub(r"\.(?=[in])", "", number.lower()))
    return _WORDS.get(text.lower(), text)


def _joined_by_comma(left: Any, right: Any) -> bool:
    return (
        all(isinstance(node, ScalarNode) and not node.style for node in (left, right))
        and right.start_mark.index == left.end_mark.index + 1
        and bool(re.fullmatch(r"[-+]?\d+", left.value))
        and bool(re.fullmatch(r"\d+([eE][-+]?\d+)?", right.value))
    )


def _decimal_comma(left: Node, right: Node) -> InputError:
    readings = [f"{left.value}.{right.value}"]
    if len(right.value) == 3 and int(left.value):
        readings.insert(0, f"{left.value}{right.value}")
    return InputError(
        f"line {_line(left)}: '{left.value},{right.value}' looks like a decimal comma or a "
        f"thousands mark; write {' or '.join(readings)} for one number, or "
        f"'{left.value}, {right.value}' for two"
    )


def _line(node: Any) -> int:
    return int(node.start_mark.line) + 1
