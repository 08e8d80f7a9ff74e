"""Where the customer's demand comes from: an ARMA process, a distribution or histories."""

import hashlib
import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.random import Generator

from orderupto.declaration import Floats
from orderupto.declaration.demand import (
    Demand,
    gamma_parameters,
    lognormal_parameters,
    trials_parameters,
)
from orderupto.declaration.linear_rule import largest_root
from orderupto.declaration.scipy_demand import ScipyDemand
from orderupto.simulation.arrays import aligned_zeros
from orderupto.simulation.rule import ByLane, Filter
from orderupto.simulation.streams import BLOCK, PeriodsNeeded, Sampler, draws


@dataclass(frozen=True)
class Source:
    """`blocks` yields periods × lanes, for each of a request's spans.

    `long_run_sd`² is Var(demand over n periods) / n for a large n, and `shock_sd` is the standard
    deviation of what is new in a period. `usual` is the demand before the first period. Two
    sources with the same `identity` are taken for the same demand.
    """

    mean: float
    long_run_sd: float
    shock_sd: float
    usual: ByLane
    blocks: Callable[[PeriodsNeeded], Iterator[Floats]]
    identity: Hashable


def arma(ar: Sequence[float], ma: Sequence[float], mean: float, sigma: float) -> Source:
    taps = Filter(sigma * np.array([1, *ma]), feedback=ar).taps
    # Demand starts early enough to forget its start to the last digit, so that every warm-up ends
    # in one state. Not with `ma`: a planner who missed the first shocks might never recover them.
    root = 0 if ma else largest_root(ar)
    memory_length = min(math.ceil(45 / -math.log(root)) + len(ar), 5 * BLOCK) if root else 0

    def blocks(request: PeriodsNeeded) -> Iterator[Floats]:
        from orderupto.simulation.kernels import shocks_to_demand
        from orderupto.simulation.shocks import Shocks

        memory = aligned_zeros(len(taps), len(request.lanes))
        unseen = max(memory_length - request.warm_up, 0) if request.warm_up else 0
        earlier = replace(request, warm_up=request.warm_up + unseen)
        for block in draws(lambda random: Shocks(random).fill, earlier):
            shocks_to_demand(block, float(mean), taps, memory)
            if unseen < len(block):
                yield block[unseen:]
            unseen = max(unseen - len(block), 0)

    long_run_sd = sigma * abs(1 + sum(ma)) / (1 - sum(ar))
    identity = mean, sigma, *(tuple(np.trim_zeros(list(each), "b")) for each in (ar, ma))
    return Source(mean, long_run_sd, sigma, mean, blocks, identity)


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
    """Each row is a replication, or one row serves them all.

    Without `mean`, a replication starts as if its first demand were usual.
    """

    def blocks(request: PeriodsNeeded) -> Iterator[Floats]:
        rows = np.array(request.lanes) % len(histories)
        for span in request.spans():
            yield histories[rows, span.start : span.stop].T.copy()

    sd, identity = histories.std(), hashlib.sha256(histories.tobytes()).digest()
    if mean is None:
        first = np.maximum(histories[:, 0], 0)
        usual = first if len(first) > 1 else float(first[0])
        return Source(histories.mean(), sd, sd, usual, blocks, identity)
    return Source(mean, sd, sd, mean, blocks, identity)


def _failures(random: Generator, chance: float, size: tuple[int, ...]) -> Floats:
    """NumPy's geometric distribution counts the trials, and so starts at 1."""
    return random.geometric(chance, size).astype(float) - 1


def _from_table(random: Generator, chances: Floats, size: tuple[int, ...]) -> Floats:
    return random.choice(len(chances), size, p=chances).astype(float)


def _drawn(mean: float, sd: float, draw: Callable[..., Any], *shape: object) -> Source:
    def sampler(random: Generator) -> Sampler:
        return lambda block: np.copyto(block, draw(random, *shape, size=block.shape))

    identity = draw.__name__, mean, sd
    return Source(mean, sd, sd, mean, lambda request: draws(sampler, request), identity)
