"""Two sweep files of the same name must not destroy each other's tables."""

import os
import re
from itertools import count
from pathlib import Path, PurePosixPath

from orderupto.pipeline.layout import Layout
from orderupto.sweeps.sweep import Sweep


def source_name(file: Path, home: Path, out: Path) -> str:
    """A name for a sweep file that stays the same when the whole project is moved."""
    file = file.parent.resolve() / file.name
    if file.parent == (home / "config" / "sweeps").resolve():
        return f"config/sweeps/{file.name}"
    try:
        return Path(os.path.relpath(file, out.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()


def keep_other_table(sweep: Sweep, layout: Layout) -> str | None:
    """Rename the table in this sweep's place if another file made it, and say so."""
    if not layout.sweep(sweep.name).exists():
        return None
    source = _source_of(layout.sweep(sweep.name), sweep)
    if source == sweep.source:
        return None
    folder = PurePosixPath(source).parent.name if source else ""
    base = f"{sweep.name}-{re.sub(r'^[.]*$', 'earlier', folder)}"
    names = (base if number == 1 else f"{base}-{number}" for number in count(1))
    # An older table of that same file would have been replaced anyway.
    kept = next(
        name
        for name in names
        if not layout.sweep(name).exists()
        or (source and _source_of(layout.sweep(name), sweep) == source)
    )
    layout.quick_look(kept).unlink(missing_ok=True)
    for place in (layout.sweep, layout.quick_look):
        if place(sweep.name).exists():
            place(sweep.name).replace(place(kept))
    origin = "/".join(filter(None, [folder.strip("."), PurePosixPath(source or "").name]))
    made_by = f"another file, {origin}" if source else "an unknown file"
    return f"The table that was here came from {made_by}. It is kept as sweeps/{kept}.parquet."


def _source_of(table: Path, sweep: Sweep) -> str | None:
    from orderupto.sweeps.store import read_metadata

    try:
        metadata = read_metadata(table)
    except (OSError, ValueError, KeyError, TypeError):  # no table of ours
        return None
    if "source" in metadata:
        return metadata["source"]
    # An earlier version did not record it.
    is_configured = (sweep.source or "").startswith("config/")
    return sweep.source if is_configured or metadata["sweep"] == sweep.content else None
