"""Arrays that start on a cache line. Vector loads that straddle two lines take twice as long."""

import math

import numpy as np
from numpy.typing import ArrayLike

from orderupto.declaration import Floats

CACHE_LINE = 64


def aligned_empty(*shape: int) -> Floats:
    size = math.prod(shape)
    spacious = np.empty(size + CACHE_LINE)
    start = -spacious.ctypes.data % CACHE_LINE // spacious.itemsize
    return spacious[start : start + size].reshape(shape)


def aligned_full(value: ArrayLike, *shape: int) -> Floats:
    array = aligned_empty(*shape)
    array[:] = value
    return array
