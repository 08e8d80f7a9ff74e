"""One run at a time in an output folder.

The operating system holds these locks, so a killed run leaves none behind. Snakemake's own lock
is a file that outlives a kill, and the default profile turns it off.
"""

import atexit
import errno
import sys
from pathlib import Path
from typing import Any

from filelock import FileLock, SoftFileLock, Timeout

from orderupto.errors import InputError
from orderupto.files.atomic import make_folder

_NO_SYSTEM_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


def hold_until_exit(path: Path) -> None:
    make_folder(path.parent)
    lock: Any = FileLock(path, is_singleton=True, fallback_to_soft=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        print(f"Waiting for another run in {path.parents[1].resolve()}", file=sys.stderr)
        lock.acquire()
    except OSError as error:
        if error.errno not in _NO_SYSTEM_LOCKS:
            raise InputError(f"{path}: cannot be written ({error.strerror})") from None
        lock = _marker_file(path.with_suffix(".running").resolve())
    atexit.register(lock.release)


def _marker_file(path: Path) -> Any:
    """A marker may be that of a killed run on another machine, so nobody waits for it."""
    try:
        return SoftFileLock(path, is_singleton=True).acquire(timeout=1).lock
    except Timeout:
        raise InputError(
            f"{path}: marks a run in this folder, whose file system has no locks; "
            "wait for that run, or delete this file if it has ended"
        ) from None
