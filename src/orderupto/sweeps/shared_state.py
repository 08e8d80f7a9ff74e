"""Top-level lines of a user's code that go wrong when several jobs each run them."""

import ast
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

_OPENING = {"open", "basicConfig", "FileHandler"}
_SEEDING = {"seed", "manual_seed", "default_rng", "Generator", "RandomState", "Random"}
_OVERWRITES = 'opens a file with mode "w", so jobs would overwrite it'
_REPEATS = "seeds a random generator, so jobs would all draw the same numbers"


def undivided_notice(files: Iterable[Path]) -> str:
    """Why a sweep of the code in these files must be one job. Empty if it need not be."""
    for file in files:
        for call in _top_level_calls(file):
            name = ast.unparse(call.func).rpartition(".")[2]
            values = [ast.unparse(each) for each in (*call.args, *(k.value for k in call.keywords))]
            if "getpid" in ast.unparse(call):  # then each job has its own
                continue
            if name in _OPENING and any(re.fullmatch(r"'w[bt+]*'", each) for each in values):
                cause, remedy = _OVERWRITES, 'open it with mode "a"'
            elif name in _SEEDING and set(values) - {"None"}:
                cause, remedy = _REPEATS, "give your function an argument called seed, and use that"
            else:
                continue
            return (
                f"{file.name}, line {call.lineno}, {cause}. The sweep is therefore one job. "
                f"To use all cores, {remedy}, or set chunk_size in the sweep file."
            )
    return ""


def _top_level_calls(file: Path) -> Iterator[ast.Call]:
    try:
        statements = ast.parse(file.read_bytes()).body
    except (SyntaxError, ValueError):  # a compiled module, or one that will fail when it is used
        return
    for statement in statements:
        if isinstance(statement, ast.Assign | ast.AnnAssign | ast.Expr):
            yield from (node for node in ast.walk(statement) if isinstance(node, ast.Call))
