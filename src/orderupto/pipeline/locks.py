"""One run at a time in an output folder.

The operating system holds these locks, so a killed run leaves none behind. Snakemake's own lock
is a file that outlives a kill, and the default profile turns it off.
"""

import atexit
import sys
from pathlib import Path

from filelock import FileLock, Timeout

from orderupto.errors import InputError
from orderupto.files.atomic import make_folder


def hold_until_exit(path: Path) -> None:
    make_folder(path.parent)
    lock = FileLock(path, is_singleton=True)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        print(f"Waiting for another run in {path.parents[1].resolve()}", file=sys.stderr)
        lock.acquire()
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None
    atexit.register(lock.release)
