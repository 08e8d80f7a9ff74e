"""A user's own paper: a folder with `paper.yaml`, its sweep files and any Python that they name."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from orderupto.declaration.records import validate
from orderupto.errors import InputError, located, unknown_name
from orderupto.files.yaml_reader import read_yaml
from orderupto.fingerprints import file_hash
from orderupto.replication.published import PaperFile, Published
from orderupto.sweeps.own_code import OwnCode

# Not the folder's name, so that a clone under another name gives the same comparison.
OWN_NAME = "paper"
PAPER_FILE = "paper.yaml"
_YAML = (".yaml", ".yml")
_LOGS = (".log", ".out")  # they change with every run
_GENERATED_FOLDER_MARKS = (".work", "pyvenv.cfg", "conda-meta")  # of results and of environments
_LARGEST_HASHED = 50_000_000  # bytes


@dataclass(frozen=True)
class OwnPaper:
    """`path` is its `paper.yaml`, and `code` loads the functions that this names."""

    path: Path
    published: Published
    sweep_files: list[Path]
    code: OwnCode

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
        names = [each.stem for each in sweep_files]
        published = validate(Published, dict(file) | {"label": file.title, "sweeps": names})
        _require_something_to_check(published)
        functions = published.checking_functions() | published.drawing_functions()
        for place, reference in functions.items():
            with located(place):
                code.function(reference)
    return OwnPaper(path, published, sweep_files, code)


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


def _require_something_to_check(paper: Published) -> None:
    if paper.checks:
        return
    if not any(paper.cells()):
        raise InputError("has nothing to check; give it 'tables' with numbers, or 'checks'")
    for table in paper.tables:
        if table.look_up is None:
            raise InputError(f"{table.item}: nothing computes it; give it a 'look_up'")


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
