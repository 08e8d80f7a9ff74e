"""The standard normal density and loss function."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from orderupto.declaration import Floats


def density(z: ArrayLike) -> Floats:
    """φ(z)."""
    return np.exp(-0.5 * np.square(z)) / np.sqrt(2 * np.pi)


def loss(z: ArrayLike) -> Floats:
    """E[(Z − z)⁺] = φ(z) − z (1 − Φ(z))."""
    return density(z) - np.asarray(z) * ndtr(np.negative(z))
