"""Hashes of settings, files and code, which tell when results and compiled loops are stale."""

import ast
import hashlib
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from orderupto.provenance import PACKAGE, package_versions


def fingerprint(*parts: object) -> str:
    text = json.dumps([package_versions(), *parts], default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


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
            pending += [module.rpartition(".")[0], *_imports(path.read_bytes())]
    return [file_hash(path) for path in sorted(found)]


@cache
def source_of(module: str) -> Path | None:
    package, *steps = module.split(".")
    if package != "orderupto" or not steps:
        return None
    base = PACKAGE.joinpath(*steps)
    return next((p for p in (base / "__init__.py", base.with_suffix(".py")) if p.is_file()), None)


@cache
def _imports(source: bytes) -> list[str]:
    return list(_imported(ast.parse(source)))


def _imported(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module:
        yield node.module
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif not isinstance(node, ast.expr):  # most nodes are expressions, and none holds an import
        for child in ast.iter_child_nodes(node):
            yield from _imported(child)
