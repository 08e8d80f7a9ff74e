"""Standard normal draws by the ziggurat of Marsaglia and Tsang (2000). Import this late.

NumPy's own sampler is the same method, but would take half of a simulation's time. This one steps
NumPy's SFC64 generator inside its own loop and needs no branch for the sign.
"""

import math

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from orderupto.compiling import compiled
from orderupto.declaration import Floats

LAYERS = 1024
TAIL = 4.038849846109505  # where the tail must begin for this many layers to have equal areas


def _half_widths() -> Floats:
    """Of the boxes that cover exp(−x²/2), bottom to top. The lowest also stands for the tail."""
    height = math.exp(-(TAIL**2) / 2)
    area = TAIL * height + math.sqrt(math.pi / 2) * math.erfc(TAIL / math.sqrt(2))
    widths = [area / height, TAIL]
    while len(widths) < LAYERS:
        height += area / widths[-1]
        widths.append(math.sqrt(-2 * math.log(height)))
    return np.array([*widths, 0.0])


WIDTHS = _half_widths()
HEIGHTS = np.exp(-(WIDTHS**2) / 2)


class Shocks:
    """A stream of standard normal draws, the same however it is cut into blocks."""

    def __init__(self, random: Generator) -> None:
        """`random` must be built on SFC64."""
        self._state = random.bit_generator.state["state"]["state"]
        self._spare = random.spawn(1)[0]

    def fill(self, block: Floats) -> None:
        """`block` must be contiguous."""
        _fill(block.reshape(-1), self._state, self._spare)


@compiled
def _fill(normal: Floats, state: NDArray[np.uint64], spare: Generator) -> None:
    """Of each 64 random bits, the low 10 choose a box, and the high 53 a point across it."""
    a, b, c, counter = state
    for index in range(len(normal)):
        raw = a + b + counter
        a, b, c = b ^ (b >> 11), c + (c << 3), (c << 24 | c >> 40) + raw
        counter += np.uint64(1)
        bits = np.int64(raw)
        layer = bits & (LAYERS - 1)
        x = ((bits >> 11) + 0.5) * 2.0**-52 * WIDTHS[layer]
        if abs(x) >= WIDTHS[layer + 1]:  # the box may stick out above the curve here
            low, high = HEIGHTS[layer], HEIGHTS[layer + 1]
            if layer == 0:
                x = math.copysign(_from_tail(spare), x)
            elif low + spare.random() * (high - low) >= math.exp(-x * x / 2):
                x = spare.standard_normal()
        normal[index] = x
    state[0], state[1], state[2], state[3] = a, b, c, counter


@compiled
def _from_tail(random: Generator) -> float:
    """A normal draw beyond TAIL, by rejection from the Rayleigh distribution."""
    while True:
        x = math.sqrt(TAIL**2 - 2 * math.log1p(-random.random()))
        if random.random() * x < TAIL:
            return x
