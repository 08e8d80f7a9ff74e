"""The standard normal density and loss function, and the newsvendor that rests on them."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, ndtr, ndtri

from orderupto.declaration import Floats


def density(z: ArrayLike) -> Floats:
    """φ(z)."""
    return np.exp(-0.5 * np.square(z)) / np.sqrt(2 * np.pi)


def loss(z: ArrayLike) -> Floats:
    """E[(Z − z)⁺] = φ(z) − z (1 − Φ(z))."""
    return density(z) - np.asarray(z) * ndtr(np.negative(z))


def log_loss(z: Floats) -> Floats:
    """The logarithm of `loss` for z ≥ 0, also where the loss itself underflows."""
    over_density = 1 - z * np.sqrt(np.pi / 2) * erfcx(z / np.sqrt(2))
    # 1 / (z² + 3) is a lower bound, and the better value once the difference has cancelled.
    return (
        np.log(np.maximum(over_density * (z < 1e3), 1 / (z * z + 3)) / np.sqrt(2 * np.pi))
        - z * z / 2
    )


def safety_factor(underage: Floats, overage: Floats) -> Floats:
    """The newsvendor's z = Φ⁻¹(underage / (underage + overage)), from the nearer tail."""
    tail = ndtri(np.minimum(underage, overage) / (underage + overage))
    return np.where(underage > overage, -tail, tail) + 0.0
