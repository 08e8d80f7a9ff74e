"""Start a user's own paper from the example in this package."""

import os
from pathlib import Path

from orderupto.errors import InputError
from orderupto.files.atomic import make_folder

_EXAMPLE = Path(__file__).with_name("example")
FILES = {
    "paper.yaml": "what the paper prints, and where in the sweep to find it",
    "lots.yaml": "the sweep",
    "model.py": "the model",
    "checks.py": "optional: a second method, an equation, a claim and a figure",
    ".github/workflows/reproduce.yml": "optional: the same check on GitHub, at every push",
}


def write_example(folder: Path) -> None:
    """Write all of the files, or none if one of their names is taken."""
    if taken := [name for name in FILES if os.path.lexists(folder / name)]:
        raise InputError(
            f"{folder}: already has {', '.join(taken)}, so nothing was written; give another folder"
        )
    for name in FILES:
        make_folder((folder / name).parent)
    for name in FILES:
        with (folder / name).open("xb") as file:
            file.write((_EXAMPLE / Path(name).name).read_bytes())
