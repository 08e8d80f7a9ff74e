"""Products and reciprocals of power series, which is how chances on a lattice combine."""

import numpy as np

from orderupto.declaration import Floats
from orderupto.errors import InputError

MAX_POINTS = 2_000_000
_FFT_PAYS_FROM = 400  # terms in the shorter series


def require_room(points: float, what: str, remedy: str) -> None:
    """Refuse a lattice before it is allocated."""
    if not points <= MAX_POINTS:
        raise InputError(f"{what} spans more than {MAX_POINTS:,} lattice points; {remedy}")


def convolve(first: Floats, second: Floats) -> Floats:
    if min(len(first), len(second)) < _FFT_PAYS_FROM:
        return np.convolve(first, second)
    from scipy.signal import fftconvolve

    return fftconvolve(first, second)


def reciprocal(series: Floats) -> Floats:
    """As many terms of 1 / series as it has itself. Each Newton step doubles the right ones."""
    if len(series) == 1:
        return 1 / series
    half = reciprocal(series[: (len(series) + 1) // 2])
    correction = -convolve(series, half)[: len(series)]
    correction[0] += 2
    return convolve(half, correction)[: len(series)]
