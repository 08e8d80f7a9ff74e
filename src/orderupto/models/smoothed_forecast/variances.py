"""Order and stock variances for any production delay, from the policy's transfer functions.

Both are a quadratic over the three poles ρ, 1 − α and 1 − g, with α = 1 / (1 + Ta) and
g = 1 / Ti. The substitution s = (z − 1) / (z + 1) turns each variance into a standard
third-order integral whose terms do not cancel, even when a pole nears 1 or −1.
"""

import numpy as np

from orderupto.declaration import Floats


def deviations(
    smoothing: Floats, gain: Floats, rho: Floats, cover: Floats, reach: Floats, least: Floats
) -> tuple[Floats, Floats]:
    """σ_NS and σ_O for a unit shock.

    `cover` is T_P + L̂, `reach` is ρ + … + ρ^(T_P+1), and `least` is the error variance of the
    best forecast over the lead time, to which the policy's own error adds.
    """
    both, either = smoothing * gain, smoothing + gain - smoothing * gain
    mirrored = (2 - smoothing) * (2 - gain)
    first, second, third = (1 - rho) / (1 + rho), smoothing / (2 - smoothing), gain / (2 - gain)
    scale = ((1 + rho) * mirrored) ** 2 * (first + second) * (first + third) * (second + third)
    pairs = first * (second + third) + second * third
    slow = both * mirrored * (first + second + third) / first

    def variance(level: Floats | float, linear: Floats, quadratic: Floats) -> Floats:
        """For the numerator α g `level` + `linear` s + `quadratic` s²."""
        middle = linear**2 - 2 * both * level * quadratic
        return (quadratic**2 * pairs + middle + level**2 * slow) / scale

    at_once = smoothing + gain + both * cover  # ordered for each unit of this period's demand
    orders = variance(1.0, 2 * at_once, 2 * at_once - both)
    position_error = variance(
        1 + cover - reach,
        2 * (at_once - 1 - reach * either),
        at_once + either - 2 - reach * mirrored,
    )
    return np.sqrt(least + position_error), np.sqrt(orders)
