"""Where the customer's demand comes from: an ARMA process, a distribution or histories."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.random import Generator

from orderupto.declaration import Floats
from orderupto.declaration.chain import largest_root
from orderupto.declaration.demand import (
    Demand,
    gamma_parameters,
    lognormal_parameters,
    trials_parameters,
)
from orderupto.declaration.scipy_demand import ScipyDemand
from orderupto.simulation.arrays import aligned_zeros
from orderupto.simulation.rule import ByLane, Filter
from orderupto.simulation.state import GROUP

# Periods between returns to Python. Changing this changes every seeded result with a warm-up.
BLOCK = 2000

# Fills an array of periods × lanes with the next draws of one random stream.
Sampler = Callable[[Floats], None]


@dataclass(frozen=True)
class DemandRequest:
    """The demand that one group of replications needs."""

    lanes: range
    warm_up: int
    periods: int
    seed: int


@dataclass(frozen=True)
class Source:
    """`blocks` yields periods × lanes, each block wholly before or after the end of the warm-up.

    `long_run_sd`² is Var(demand over n periods) / n. `usual` is the demand before the first period.
    """

    mean: float
    long_run_sd: float
    usual: ByLane
    blocks: Callable[[DemandRequest], Iterator[Floats]]


def arma(ar: Sequence[float], ma: Sequence[float], mean: float, sigma: float) -> Source:
    taps = Filter(sigma * np.array([1, *ma]), feedback=ar).taps
    # Demand starts early enough to forget its start to the last digit, so that every warm-up ends
    # in one state. Not with `ma`: a planner who missed the first shocks might never recover them.
    root = 0 if ma else largest_root(ar)
    memory_length = min(math.ceil(45 / -math.log(root)) + len(ar), 5 * BLOCK) if root else 0

    def blocks(request: DemandRequest) -> Iterator[Floats]:
        from orderupto.simulation.kernels import shocks_to_demand
        from orderupto.simulation.shocks import Shocks

        memory = aligned_zeros(len(taps), len(request.lanes))
        unseen = max(memory_length - request.warm_up, 0) if request.warm_up else 0
        earlier = replace(request, warm_up=request.warm_up + unseen)
        for block in _draws(lambda random: Shocks(random).fill, earlier):
            shocks_to_demand(block, float(mean), taps, memory)
            if unseen < len(block):
                yield block[unseen:]
            unseen = max(unseen - len(block), 0)

    return Source(mean, sigma * abs(1 + sum(ma)) / (1 - sum(ar)), mean, blocks)


def independent(demand: Demand | ScipyDemand) -> Source:
    if isinstance(demand, ScipyDemand):
        return _drawn(demand.mean, demand.sd, demand.draw)
    if demand.normal:
        return arma((), (), *demand.normal)
    if demand.uniform:
        low, high = demand.uniform
        return _drawn((low + high) / 2, (high - low) / 12**0.5, Generator.uniform, low, high)
    if demand.integers:
        low, high = demand.integers
        variance = ((high - low + 1) ** 2 - 1) / 12
        return _drawn((low + high) / 2, variance**0.5, Generator.integers, low, high + 1)
    if demand.poisson:
        return _drawn(demand.poisson, demand.poisson**0.5, Generator.poisson, demand.poisson)
    if mean := demand.geometric:
        return _drawn(mean, (mean * (1 + mean)) ** 0.5, _failures, 1 / (1 + mean))
    if moments := demand.gamma:
        return _drawn(*moments, Generator.gamma, *gamma_parameters(*moments))
    if moments := demand.lognormal:
        return _drawn(*moments, Generator.lognormal, *lognormal_parameters(*moments))
    if moments := demand.negative_binomial:
        return _drawn(*moments, Generator.negative_binomial, *trials_parameters(*moments))
    chances = np.array(demand.pmf)
    units = np.arange(len(chances))
    mean = float(units @ chances)
    return _drawn(mean, ((units - mean) ** 2 @ chances) ** 0.5, _from_table, chances)


def replayed(histories: Floats, mean: float | None) -> Source:
    """A row is one replication. Without `mean`, it starts as if its first demand were usual."""

    def blocks(request: DemandRequest) -> Iterator[Floats]:
        values = histories[request.lanes].T
        for part in values[: request.warm_up], values[request.warm_up :][: request.periods]:
            for start in range(0, len(part), BLOCK):
                yield part[start : start + BLOCK].copy()

    if mean is None:
        return Source(histories.mean(), histories.std(), np.maximum(histories[:, 0], 0), blocks)
    return Source(mean, histories.std(), mean, blocks)


def _failures(random: Generator, chance: float, size: tuple[int, ...]) -> Floats:
    """NumPy's geometric distribution counts the trials, and so starts at 1."""
    return random.geometric(chance, size) - 1.0


def _from_table(random: Generator, chances: Floats, size: tuple[int, ...]) -> Floats:
    return random.choice(len(chances), size, p=chances).astype(float)


def _drawn(mean: float, sd: float, draw: Callable[..., Any], *shape: object) -> Source:
    def sampler(random: Generator) -> Sampler:
        return lambda block: np.copyto(block, draw(random, *shape, size=block.shape))

    return Source(mean, sd, mean, lambda request: _draws(sampler, request))


def _draws(sampler: Callable[[Generator], Sampler], request: DemandRequest) -> Iterator[Floats]:
    """Independent draws that do not depend on the length of the warm-up.

    The counted periods have one stream. Each block of the warm-up, numbered back from its end, has
    another and is drawn backwards, so a longer warm-up only puts more periods in front.
    """

    def stream(*key: int) -> Sampler:
        seeds = np.random.SeedSequence(request.seed, spawn_key=(request.lanes.start // GROUP, *key))
        return sampler(Generator(np.random.SFC64(seeds)))

    buffer = aligned_zeros(min(BLOCK, max(request.warm_up, request.periods)), len(request.lanes))
    for later in reversed(range(0, request.warm_up, BLOCK)):
        block = buffer[: request.warm_up - later]
        stream(1, later)(block)
        yield block[::-1].copy()
    fill = stream()
    for start in range(0, request.periods, BLOCK):
        block = buffer[: request.periods - start]
        fill(block)
        yield block
