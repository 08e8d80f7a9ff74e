"""The random numbers of a run. Demand, delays and a user's policy each have streams of their own.

So runs with one seed share their demand, whatever else in them is random.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import DTypeLike, NDArray

from orderupto.simulation.arrays import aligned_zeros
from orderupto.simulation.state import GROUP

# Periods between returns to Python. Changing this changes every seeded result with a warm-up.
BLOCK = 2000
# Parts of a stream's key. Normal shocks use 0, for a second stream that they spawn.
_WARM_UP, _DELAYS, _POLICY = 1, 2, 3

# Fills an array of periods × lanes with the next draws of one random stream.
Sampler = Callable[[NDArray[Any]], None]
# Periods × echelons × lanes: how late the shipment is that falls due in the next period.
Lateness: TypeAlias = NDArray[np.int16]


@dataclass(frozen=True)
class PeriodsNeeded:
    """The periods that one group of replications needs."""

    lanes: range
    warm_up: int
    periods: int
    seed: int

    def generator(self, *key: int) -> Generator:
        seeds = np.random.SeedSequence(self.seed, spawn_key=(self.lanes.start // GROUP, *key))
        return Generator(np.random.SFC64(seeds))

    def policy_generator(self, echelon: int) -> Generator:
        return self.generator(_POLICY, echelon)

    def spans(self) -> Iterator[range]:
        """The periods of each block, from 0. Blocks are laid out from the end of the warm-up."""
        end = self.warm_up + self.periods
        for start in range(self.warm_up % -BLOCK, end, BLOCK):
            yield range(max(start, 0), min(start + BLOCK, end))


def draws(
    sampler: Callable[[Generator], Sampler],
    request: PeriodsNeeded,
    *key: int,
    dtype: DTypeLike = float,
) -> Iterator[NDArray[Any]]:
    """Independent draws that do not depend on the length of the warm-up.

    The counted periods have one stream. Each block of the warm-up, numbered back from its end, has
    another and is drawn backwards, so a longer warm-up only puts more periods in front.
    """
    rows = min(BLOCK, max(request.warm_up, request.periods))
    buffer = aligned_zeros(rows, len(request.lanes), dtype=dtype)
    fill = sampler(request.generator(*key))
    for span in request.spans():
        block = buffer[: len(span)]
        if span.start < request.warm_up:
            sampler(request.generator(*key, _WARM_UP, request.warm_up - span.stop))(block)
            yield block[::-1].copy()
        else:
            fill(block)
            yield block


def lateness(delays: Sequence[Sequence[float]], request: PeriodsNeeded) -> Iterator[Lateness]:
    """A block for each block of demand. It is empty if no echelon has delays."""

    def sampler(chances: Sequence[float]) -> Callable[[Generator], Sampler]:
        bounds = np.cumsum(chances[:-1])
        return lambda random: (
            lambda block: np.copyto(block, bounds.searchsorted(random.random(block.shape), "right"))
        )

    streams = {
        echelon: draws(sampler(chances), request, _DELAYS, echelon, dtype=np.int16)
        for echelon, chances in enumerate(delays)
        if len(chances) > 1
    }
    for span in request.spans():
        block = np.zeros((len(span), len(delays) if streams else 0, len(request.lanes)), np.int16)
        for echelon, stream in streams.items():
            block[:, echelon] = next(stream)
        yield block
