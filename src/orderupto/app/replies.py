"""What a job hands back to its page, and the parts that every job makes it from."""

import base64
import io
import logging
import re
import shlex
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from matplotlib.figure import Figure

from orderupto.display import pages, style
from orderupto.errors import ModelWarning
from orderupto.plots.drawing import redraw
from orderupto.plots.panels import BarPanel, Panel

Form = Mapping[str, str]


@dataclass(frozen=True)
class Reply:
    """`problems` has a message for a field, and `found` a value for one that was left empty.

    `data` is for the page's own code.
    """

    html: str = ""
    problems: dict[str, str] = field(default_factory=dict)
    found: Mapping[str, float | str] = field(default_factory=dict)
    data: Any = None


@dataclass(frozen=True)
class Chart:
    address: str
    description: str
    width: int
    height: int


def form_of(value: Any) -> dict[str, str]:
    """A form's fields as text, whatever the page has sent."""
    fields = value if isinstance(value, dict) else {}
    return {str(name): str(text).strip() for name, text in fields.items()}


def fill(template: str, **values: Any) -> str:
    return pages.render(f"app/templates/{template}.html", **values)


def notice(*sentences: str, calm: bool = False) -> str:
    return fill("notice", sentences=sentences, calm=calm)


def refusal(message: str, fields: Collection[str]) -> Reply:
    """The message in place of the result, and beside the field that it names."""
    name = field_named(message, fields)
    return Reply(notice(message), {name: message} if name else {})


def field_named(message: str, fields: Collection[str]) -> str | None:
    """The first field that a message names.

    >>> field_named("gains.1: 3 is not allowed", ["gain", "gains"])
    'gains'
    """
    for word in re.findall(r"\w+(?:\.\w+)*", message):
        for name in (word, word.partition(".")[0]):
            if name in fields:
                return name
    return None


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """The warnings that the command would print, as a list that is full after the block."""
    sentences: list[str] = []

    def collect(record: logging.LogRecord) -> bool:
        sentences.append(record.getMessage().removeprefix("Warning: "))
        return False

    logger = logging.getLogger("orderupto")
    logger.addFilter(collect)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ModelWarning)
            yield sentences
    finally:
        logger.removeFilter(collect)
    sentences += dict.fromkeys(
        str(each.message) for each in caught if issubclass(each.category, ModelWarning)
    )


def chart(figure: Figure, description: str) -> Chart:
    with style.styled():
        return _chart(figure, description)


def _chart(figure: Figure, description: str) -> Chart:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format="svg")
    address = "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
    width, height = (round(100 * inches) for inches in figure.get_size_inches())
    return Chart(address, description, width, height)


def panel_charts(panels: Sequence[Panel]) -> list[Chart]:
    """A picture for each panel, so that a narrow screen can stack them."""
    with style.styled():
        return [_chart(redraw(panel), _description(panel)) for panel in panels]


def _description(panel: Panel) -> str:
    if isinstance(panel, BarPanel):
        parts = [f"{bar.label} {bar.value:.4g}" for bar in panel.bars]
    else:
        parts = [f"{mark.label} {mark.y:.4g} at {mark.x:.4g}" for mark in panel.marks]
        parts += [f"{line.label} {line.y:.4g}" for line in panel.benchmarks if line.label]
    return f"{panel.title}: {'; '.join(parts)}".removesuffix(": ")


def command(*words: str) -> str:
    return shlex.join(["orderupto", *words])


def python_arguments(arguments: Mapping[str, Any]) -> list[str]:
    """
    >>> python_arguments({"age": [1, float("inf")], "name": "inf"})
    ['age=[1, float("inf")]', "name='inf'"]
    """

    def source(value: Any) -> str:
        if isinstance(value, list):
            return f"[{', '.join(map(source, value))}]"
        return 'float("inf")' if value == float("inf") else repr(value)

    return [f"{name}={source(value)}" for name, value in arguments.items()]
