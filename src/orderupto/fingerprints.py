"""Hashes of settings, files and code, which tell when results and compiled loops are stale."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

from orderupto.provenance import PACKAGE, package_versions

# Parsing whole modules would cost every run a fifth of a second. A match too many does no harm.
_IMPORT = re.compile(r"(?:from|import) +(orderupto[\w.]*)(?: +import +(\([^)]*\)|.*))?")


def fingerprint(*parts: object) -> str:
    text = json.dumps([package_versions(), *parts], default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def code_hashes(*modules: str) -> list[str]:
    """The hashes of these modules and of all that they import from this package, however late."""
    return [file_hash(path) for path in sorted(_sources(modules).values())]


def package_hashes() -> list[str]:
    """For a user's code, which may call anything in this package."""
    return [file_hash(path) for path in sorted(PACKAGE.rglob("*.py"))]


def imported_modules(*modules: str) -> list[str]:
    """These modules and all that they import from this package, however late."""
    return sorted(_sources(modules))


@cache
def source_of(module: str) -> Path | None:
    package, *steps = module.split(".")
    if package != "orderupto" or not steps:
        return None
    base = PACKAGE.joinpath(*steps)
    return next((p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file()), None)


def _sources(modules: tuple[str, ...]) -> dict[str, Path]:
    pending, found = list(modules), {}
    while pending:
        module = pending.pop()
        if module not in found and (path := source_of(module)) is not None:
            found[module] = path
            pending += [module.rpartition(".")[0], *_imports(path.read_bytes())]
    return found


@cache
def _imports(source: bytes) -> list[str]:
    names = []
    for module, members in _IMPORT.findall(source.decode()):
        names += [module, *(f"{module}.{member}" for member in re.findall(r"\w+", members))]
    return names
