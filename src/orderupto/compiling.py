"""numba's compiler as this package uses it. Import this late: numba is slow to load."""

from collections.abc import Callable
from typing import Any

import numba

from orderupto.fingerprints import code_hashes, fingerprint


def compiled(function: Callable[..., Any]) -> Any:
    """Compile without the GIL, keeping the machine code on disk where a folder can hold it."""
    # numba files the code under this name, and by itself notices edits to one file only.
    function.__qualname__ += "_" + fingerprint(code_hashes(function.__module__, __name__))
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # neither the installation nor the user's cache folder is writable
        return numba.njit(function, nogil=True, error_model="numpy")


def load_compiler() -> None:
    """The first call of any compiled function takes most of a second, in further imports."""
    compiled(lambda: 0)()
