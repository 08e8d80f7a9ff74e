"""numba's compiler as this package uses it. Import this late: numba is slow to load."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Any:
    """Compile without the GIL, keeping the machine code on disk where a folder can hold it."""
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # neither the installation nor the user's cache folder is writable
        return numba.njit(function, nogil=True, error_model="numpy")
