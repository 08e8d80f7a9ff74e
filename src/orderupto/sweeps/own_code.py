"""A user's own Python, named as `FILE.py:function`: load it, and know when it has changed."""

import ast
import importlib
import importlib.util
import inspect
import site
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, chdir, contextmanager, nullcontext, suppress
from contextvars import ContextVar
from functools import cache
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from typing import Any

from orderupto import whereabouts
from orderupto.declaration.records import show
from orderupto.errors import MistypedError, RunError, unknown_name
from orderupto.fingerprints import file_hash
from orderupto.provenance import PACKAGE

_INIT = "__init__.py"
_may_load = ContextVar("may_load", default=True)


class OwnCodeNeeded(Exception):
    """Raised inside `without_own_code`, in place of loading a user's file."""


@contextmanager
def without_own_code() -> Iterator[None]:
    token = _may_load.set(False)
    try:
        yield
    finally:
        _may_load.reset(token)


class OwnCode:
    """The functions that one sweep names. They are found from `folder`, and run in it.

    `hashes` covers their files and the local modules that those import. A pickled copy loads the
    functions again. `close` leaves Python's imports as they were.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self.is_used = False
        self.hashes: dict[Path, str] = {}
        self._modules: dict[Path, ModuleType] = {}
        self._search_path: list[Path] = []
        self._set_aside: dict[str, ModuleType] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(OwnCode(self.folder)) | {"is_used": self.is_used, "hashes": self.hashes}

    def function(self, reference: Any) -> Callable[..., Any]:
        self.is_used = True
        if callable(reference):
            return reference
        file, _, name = str(reference).rpartition(":")
        if not file.endswith(".py") or not name.strip().isidentifier():
            raise MistypedError(
                f"{show(reference)} is not allowed; name a function as FILE.py:function"
            )
        path = (self.folder / Path(file).expanduser()).resolve()
        if path not in self._modules:
            self._modules[path] = self._load(path)
        module, name = self._modules[path], name.strip()
        if not callable(function := getattr(module, name, None)):
            defined = [
                key
                for key, value in vars(module).items()
                if inspect.isfunction(value) and value.__module__ == module.__name__
            ]
            raise MistypedError(f"{file}: {unknown_name('function', name, defined or ['none'])}")
        return function

    def in_folder(self) -> AbstractContextManager[object]:
        """A relative path in the user's code means the same in a job as in a notebook."""
        return chdir(self.folder) if self.is_used else nullcontext()

    def check_unchanged(self) -> None:
        for path, planned in self.hashes.items():
            if not path.is_file() or file_hash(path) != planned:
                raise RunError(
                    f"{path}: changed while the sweep ran; give the command again, and undo the "
                    "edit first if you want to keep the finished chunks"
                )

    def close(self) -> None:
        for folder in self._search_path:
            _remove_imported(folder)
            with suppress(ValueError):
                sys.path.remove(str(folder))
        sys.modules.update(self._set_aside)
        self._modules, self._search_path, self._set_aside = {}, [], {}

    def _load(self, path: Path) -> ModuleType:
        if not path.is_file():
            raise MistypedError(f"{path}: there is no such file; give its path from {self.folder}")
        if _is_local(path) and not _may_load.get():
            raise OwnCodeNeeded
        packages = list(takewhile(lambda folder: (folder / _INIT).is_file(), path.parents))
        # The file imports its neighbours as a script does, and its package as a module does.
        for folder in (path.parent, path.parents[len(packages)]):
            if folder not in self._search_path:
                # A notebook may hold an older version of a module beside the file.
                self._set_aside = _remove_imported(folder) | self._set_aside
                self._search_path.append(folder)
                sys.path.insert(0, str(folder))
                importlib.invalidate_caches()
        before = set(sys.modules)
        self.hashes.setdefault(path, file_hash(path))
        whereabouts.note(f"while it loaded {path}")
        with self.in_folder():
            module = _import(path, ".".join(folder.name for folder in reversed(packages)))
            loaded = [_local_file(sys.modules[name]) for name in set(sys.modules) - before]
            loaded += [folder / _INIT for folder in packages]
            for file in _with_local_imports([path, *filter(None, loaded)]):
                self.hashes.setdefault(file, file_hash(file))
        whereabouts.note("")
        return module


def own_traceback(error: BaseException) -> str:
    """The traceback from the user's first frame on."""
    report = traceback.TracebackException.from_exception(error)
    files = [frame.filename for frame in report.stack]
    are_own = [not file.startswith("<frozen") and _is_local(Path(file)) for file in files]
    first = are_own.index(True) if any(are_own) else len(files)
    del report.stack[:first]
    return "".join(report.format()).rstrip()


def _import(path: Path, package: str) -> ModuleType:
    """Under its real name, by which pickle, numba's cache and worker processes find it again."""
    for file in _with_local_imports([path]):
        _remove_stale_bytecode(file)
    name = ".".join(filter(None, [package, path.stem if path.name != _INIT else ""]))
    try:
        if _is_found_as(name, path):
            return importlib.import_module(name)
        # No `import` could reach a file such as `random.py` or `v1.2.py`, so it gets a new name.
        module = ModuleType(f"orderupto_own_{path.stem}")
        module.__file__, module.__package__ = str(path), package
        sys.modules[module.__name__] = module  # dataclasses and numba look it up
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise MistypedError(f"{path.name} cannot be loaded:\n{own_traceback(error)}") from None
    return module


def _is_found_as(name: str, path: Path) -> bool:
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return False
    return spec is not None and Path(spec.origin or "").resolve() == path


def _remove_stale_bytecode(file: Path) -> None:
    """Python misses an edit that keeps a file's size and falls in the same second."""
    cached = Path(importlib.util.cache_from_source(str(file)))
    with suppress(OSError):
        if cached.stat().st_mtime_ns <= file.stat().st_mtime_ns:
            cached.unlink()


def _remove_imported(folder: Path) -> dict[str, ModuleType]:
    """Take out of `sys.modules` the local modules whose names this folder provides."""
    provided = {path.stem for path in folder.iterdir() if path.suffix == ".py" or path.is_dir()}
    names = [
        name
        for name, module in list(sys.modules.items())
        if name.partition(".")[0] in provided - {"__main__"} and _local_file(module)
    ]
    packages = {name.partition(".")[0] for name in names}  # one without __init__.py has no file
    return {name: sys.modules.pop(name) for name in {*names, *packages} if name in sys.modules}


def _with_local_imports(files: list[Path]) -> list[Path]:
    """These files and the local ones that they import, however late."""
    roots = [folder for entry in sys.path if _is_local(folder := Path(entry).resolve())]
    pending, found = list(files), set()
    while pending:
        file = pending.pop()
        if file not in found and file.is_file() and _is_local(file):
            found.add(file)
            for base in _imported_paths(file, roots):
                pending += [base.parent / f"{base.name}.py", base / _INIT]
    return sorted(found)


def _imported_paths(file: Path, roots: list[Path]) -> Iterator[Path]:
    """Each place, less its suffix, at which an import in this file may find a module."""
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):  # a compiled module, or one that will fail when it is used
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, package = getattr(node, "level", 0), getattr(node, "module", None)
            for alias in node.names:
                steps = [*(package.split(".") if package else ()), *alias.name.split(".")]
                for root in file.parents[level - 1 : level] if level else roots:
                    yield from (root.joinpath(*steps[: end + 1]) for end in range(len(steps)))


def _local_file(module: object) -> Path | None:
    # Asked in this way, a lazy module does not load itself.
    file = inspect.getattr_static(module, "__file__", None)
    return path if isinstance(file, str) and _is_local(path := Path(file).resolve()) else None


def _is_local(path: Path) -> bool:
    """Whether a path is outside Python itself, the installed packages and this one."""
    inside = path.resolve()
    return "site-packages" not in inside.parts and not any(map(inside.is_relative_to, _libraries()))


@cache
def _libraries() -> list[Path]:
    folders = [str(PACKAGE), sysconfig.get_path("stdlib"), *site.getsitepackages()]
    # On Windows the list holds the environment's root too, which may also hold the user's files.
    return [Path(folder).resolve() for folder in folders if folder != sys.prefix]
