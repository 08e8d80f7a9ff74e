"""Arrays that start on a cache line. Vector loads that straddle two lines take twice as long."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

CACHE_LINE = 64


def aligned_zeros(*shape: int, dtype: DTypeLike = float) -> NDArray[Any]:
    size = math.prod(shape) * np.dtype(dtype).itemsize
    spacious = np.zeros(size + CACHE_LINE, dtype=np.uint8)
    start = -spacious.ctypes.data % CACHE_LINE
    return spacious[start : start + size].view(dtype).reshape(shape)
