"""Stamps: files that change exactly when something that a job depends on changes.

Snakemake does not notice a change in imported code. So each job takes a stamp as input, holding a
hash of its settings and of every module that it can import. A stamp is settled only once the old
outputs are gone. Until then a freshly written stand-in takes its place, so that neither a dry run
nor a copy that loses the files' times can make an old result look new.
"""

import ast
import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from orderupto.files.atomic import write_text
from orderupto.provenance import PACKAGE, package_versions


def fingerprint(*parts: object) -> str:
    text = json.dumps([package_versions(), *parts], default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def code_hashes(*modules: str) -> list[str]:
    """The hashes of these modules and of all that they import from this package, however late."""
    pending, found = list(modules), set()
    while pending:
        module = pending.pop()
        path = source_of(module)
        if path is not None and path not in found:
            found.add(path)
            pending += [module.rpartition(".")[0], *_imports(path)]
    return [file_hash(path) for path in sorted(found)]


@cache
def source_of(module: str) -> Path | None:
    package, *steps = module.split(".")
    if package != "orderupto" or not steps:
        return None
    base = PACKAGE.joinpath(*steps)
    return next((p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file()), None)


@cache
def _imports(path: Path) -> list[str]:
    return list(_imported(ast.parse(path.read_bytes())))


def _imported(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module:
        yield node.module
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif not isinstance(node, ast.expr):  # most nodes are expressions, and none holds an import
        for child in ast.iter_child_nodes(node):
            yield from _imported(child)


@dataclass(frozen=True)
class Stamp:
    """`path` holds the hash of the outputs that are there, and `trigger` is the job's input."""

    value: str
    path: Path
    trigger: Path

    @classmethod
    def proposed(cls, value: str, path: Path, stand_in: Path) -> "Stamp":
        if (stamp := cls(value, path, path)).is_settled():
            return stamp
        write_text(stand_in, value)
        return cls(value, path, stand_in)

    def is_settled(self) -> bool:
        return self.path.is_file() and self.path.read_text() == self.value

    def settle(self) -> None:
        if not self.is_settled():
            write_text(self.path, self.value)
