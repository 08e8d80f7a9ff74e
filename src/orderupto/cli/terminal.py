"""Tables, questions and progress bars. Markup is off, so a user's `[red]` stays text."""

import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table

_PIPE_WIDTH = 120


def _console(*, stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _PIPE_WIDTH
    return console


def _visible(text: str) -> str:
    """Control characters would reach the terminal as commands."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\N{REPLACEMENT CHARACTER}", text)


def say(text: str = "", *, stderr: bool = False) -> None:
    _console(stderr=stderr).print(_visible(text), soft_wrap=True)


def say_prose(text: str) -> None:
    """On a terminal, long lines break between words. A pipe gets them whole."""
    console = _console()
    for line in text.split("\n"):
        indent = "    " if line.startswith(" ") else ""
        width = min(console.width, _PIPE_WIDTH)
        wrapped = textwrap.fill(line, width, subsequent_indent=indent, break_on_hyphens=False)
        say(wrapped if console.is_terminal else line)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Columns of numbers are aligned to the right."""
    cells = [[_visible(cell) for cell in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, heading in enumerate(header):
        numeric = all(re.fullmatch(r"[-+−\d.,e %]*", row[index]) for row in cells)
        table.add_column(_visible(heading), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*row)
    _console().print(table)


def can_ask() -> bool:
    """Whether a person is there to answer. A script gets an error that names the flags."""
    return sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()


def ask(question: str, answers: Sequence[str]) -> str | None:
    """The answer that the user picks by its number or its text, or None if they stop."""
    say_prose(question)
    by_entry = {answer.casefold(): answer for answer in answers}
    for number, answer in enumerate(answers, start=1):
        say_prose(f"{number:>4}  {answer}")
        by_entry[str(number)] = answer
    while True:
        try:
            entry = (
                input(f"Type a number from 1 to {len(answers)}, or q to stop: ").strip().casefold()
            )
        except EOFError:
            entry = "q"
        if entry == "q" or entry in by_entry:
            say()
            return None if entry == "q" else by_entry[entry]


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield `report(done, total)`. The bar shows on a terminal only."""
    console = _console(stderr=True)
    columns = (
        TextColumn(label, markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
    )
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
