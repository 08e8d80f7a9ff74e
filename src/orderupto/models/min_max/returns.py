"""Demand that can be negative, turned into demand that cannot.

A return lifts the inventory position above its lowest point since the last order, and only a
new lowest point can set off an order. So the lowest point follows an ordinary (s, S) policy, and
the position stands an independent amount W above it. With generating functions φ for demand and
ψ for the fall of the lowest point, that is the Wiener-Hopf factorisation 1 − ψ = (1 − φ) W.
"""

import numpy as np

from orderupto.models.min_max.distributions import Lattice, Tail

# At 256 points to a standard deviation, both factors die out within half of this.
_POINTS = 2**18
_NOISE = 1e-15


def split_returns(demand: Lattice) -> tuple[Tail, Lattice]:
    """The tail of the lowest point's fall, and −W. `demand` lies on multiples of its step."""
    half, step = _POINTS // 2, demand.step
    lags = np.fft.fftfreq(_POINTS, 1 / _POINTS)
    # The coefficients of (1 − φ(z)) / (1 − z), which has no zero on the unit circle.
    tails = demand.above((lags + 0.5) * step) - (lags < 0)
    spectrum = np.fft.rfft(tails)
    cepstrum = np.fft.irfft(np.log(spectrum))
    backward = np.fft.rfft(np.where(lags < 0, cepstrum, 0))
    lift = np.exp(backward[0] - backward)

    points = round(demand.values[-1] / step) + 1
    beyond = np.fft.irfft(spectrum * lift)[:points]
    # These chances are at the edges of cells. The one at 0 continues the line through two.
    edges = step * np.append(0, np.arange(points) + 0.5)
    beyond = np.append(min(1.5 * beyond[0] - 0.5 * beyond[1], 1), beyond.clip(0, 1))
    returned = np.fft.fftshift(np.fft.irfft(lift))[: half + 1]
    return (
        lambda fall: np.interp(fall, edges, beyond),
        Lattice(-half * step, step, returned * (returned > _NOISE)),
    )
