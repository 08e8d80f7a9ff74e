"""A user's own paper: a folder with `paper.yaml`, its sweep files and any Python that they name."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from orderupto.declaration.records import Record, show, validate
from orderupto.errors import InputError, RunError, located, unknown_name
from orderupto.files.yaml_reader import read_yaml
from orderupto.fingerprints import file_hash
from orderupto.replication.published import (
    Conclusion,
    Difference,
    FigureEntry,
    Names,
    Published,
    Table,
)
from orderupto.sweeps.own_code import OwnCode, own_traceback

# Not the folder's name, so that a clone under another name gives the same comparison.
OWN_NAME = "paper"
PAPER_FILE = "paper.yaml"
_YAML = (".yaml", ".yml")
_LOGS = (".log", ".out")  # they change with every run
_GENERATED_FOLDER_MARKS = (".work", "pyvenv.cfg", "conda-meta")  # of results and of environments
_LARGEST_HASHED = 50_000_000  # bytes


class OwnFigure(Record):
    name: Annotated[str, Field(pattern=r"^[A-Za-z0-9][\w-]*$", max_length=100)]
    label: str
    caption: str = ""
    draw: str


class PaperFile(Record):
    """The form of `paper.yaml`."""

    format: Literal["1"] = "1"
    title: Annotated[str, Field(min_length=1)]
    citation: str = ""
    claims: str = ""
    conclusion: Conclusion | None = None
    sweeps: Names = Field(default_factory=list)
    tables: list[Table] = Field(default_factory=list)
    checks: str = ""
    figures: list[OwnFigure] = Field(default_factory=list)
    differences: list[Difference] = Field(default_factory=list)
    not_checked: list[str] = Field(default_factory=list)


@dataclass(frozen=True)
class OwnPaper:
    """`path` is its `paper.yaml`. `checks` and the values of `drawings` name functions."""

    path: Path
    published: Published
    sweep_files: list[Path]
    checks: str
    drawings: dict[str, str]
    code: OwnCode

    def call(self, reference: str, argument: Any) -> Any:
        """What one of the user's functions returns. A generator is run to its end."""
        self.code.check_unchanged()
        function = self.code.function(reference)
        try:
            with self.code.in_folder():
                result = function(argument)
                result = list(result) if isinstance(result, Iterator) else result
        except (Exception, SystemExit) as error:
            raise RunError(f"{reference} failed:\n{own_traceback(error)}") from None
        self.code.check_unchanged()
        return result

    def data_versions(self, out: Path, code: Iterable[Path]) -> list[object]:
        """What changes with any other file in the folder, since the user's code might read it.

        The YAML and the sweeps' `code` are left out: each reruns only what depends on it.
        """
        folder = self.path.parent
        known = [self.path, *self.sweep_files, *self.code.hashes, *code]
        files = _files_in(folder, {path.resolve() for path in [folder, out, *known]})
        return [[file.relative_to(folder).as_posix(), _version(file)] for file in files]


def read_own_paper(folder: Path) -> OwnPaper:
    path = folder / PAPER_FILE
    if not path.is_file():
        raise InputError(
            f"{folder}: is not a folder with a file {PAPER_FILE}; give one that is, or start one "
            "with `orderupto new-paper DIR`"
        )
    content = read_yaml(path, numbers_as_text=True)
    with located(path), closing(OwnCode(folder)) as code:
        file: PaperFile = validate(PaperFile, content)
        with located("sweeps"):
            sweep_files = _sweep_files(folder, file.sweeps)
        published = _as_published(file, [each.stem for each in sweep_files])
        _require_something_to_check(file, published)
        _load_functions(file, code.function)
    drawings = {figure.name: figure.draw for figure in file.figures}
    return OwnPaper(path, published, sweep_files, file.checks, drawings, code)


def _sweep_files(folder: Path, names: list[str]) -> list[Path]:
    files = [path for path in sorted(folder.iterdir()) if path.suffix.lower() in _YAML]
    files = [path for path in files if path.name != PAPER_FILE]
    found = []
    for name in dict.fromkeys(names):
        named = [path for path in files if path.stem == name]
        if not named:
            allowed = [path.stem for path in files] or ["none, as no other YAML file is beside it"]
            raise InputError(unknown_name("sweep", name, allowed))
        if len(named) > 1:
            raise InputError(f"{named[0].name} and {named[1].name} have the same name; keep one")
        found += named
    return found


def _as_published(file: PaperFile, sweeps: list[str]) -> Published:
    names = [figure.name.lower() for figure in file.figures]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"figures: two have the name {show(name)}; give each its own")
    figures = [FigureEntry(**figure.model_dump(exclude={"draw"})) for figure in file.figures]
    shared = {key: value for key, value in file if key in Published.model_fields}
    rest = {"label": file.title, "topic": "", "outcome": "", "sweeps": sweeps, "figures": figures}
    return validate(Published, shared | rest)


def _require_something_to_check(file: PaperFile, published: Published) -> None:
    if file.checks:
        return
    if not any(published.cells()):
        raise InputError("has nothing to check; give it 'tables' with numbers, or 'checks'")
    for table in file.tables:
        if table.look_up is None:
            raise InputError(f"{table.item}: nothing computes it; give it a 'look_up'")


def _load_functions(file: PaperFile, load: Callable[[str], object]) -> None:
    named = [("checks", file.checks)]
    named += [
        (f"{table.item}: second_method", table.look_up.second_method)
        for table in file.tables
        if table.look_up
    ]
    named = [(place, reference) for place, reference in named if reference]
    for place, reference in named + [(f"{each.name}: draw", each.draw) for each in file.figures]:
        with located(place):
            load(reference)


def _files_in(folder: Path, skipped: set[Path]) -> Iterator[Path]:
    """Without what tools and runs leave behind. `skipped` grows, as links may form a loop."""
    for path in sorted(folder.iterdir()) if os.access(folder, os.R_OK | os.X_OK) else ():
        real = Path(os.path.realpath(path))
        if path.name.startswith((".", "__pycache__")) or path.suffix in _LOGS or real in skipped:
            continue
        skipped.add(real)
        if not path.is_dir():
            yield path
        elif not any(os.path.lexists(path / name) for name in _GENERATED_FOLDER_MARKS):
            yield from _files_in(path, skipped)


def _version(file: Path) -> object:
    try:
        status = file.stat()
        is_hashed = file.is_file() and status.st_size <= _LARGEST_HASHED
        return file_hash(file) if is_hashed else [status.st_size, status.st_mtime_ns]
    except OSError:  # the user's code cannot read it either
        return None
