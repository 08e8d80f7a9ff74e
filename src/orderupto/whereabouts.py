"""What a job is working on, kept in a file so that it is still known after a crash."""

from pathlib import Path
from typing import BinaryIO

_WIDTH = 400  # bytes; each note overwrites the whole of the one before it
_file: BinaryIO | None = None


def record_in(path: Path) -> None:
    global _file
    _file = path.open("wb", buffering=0)


def note(place: str) -> None:
    """This does nothing outside a job."""
    if _file is not None:
        _file.seek(0)
        _file.write(place.encode(errors="replace")[:_WIDTH].ljust(_WIDTH))


def last(path: Path) -> str:
    return path.read_text("utf-8", errors="replace").strip() if path.exists() else ""
