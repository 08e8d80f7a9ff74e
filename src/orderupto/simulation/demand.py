"""Where the customer's demand comes from: an ARMA process, a distribution or a history."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from orderupto.declaration import Floats
from orderupto.declaration.demand import Demand
from orderupto.simulation.filters import Filter, RunningFilter

# Fills an array of periods × lanes with the periods after the given one.
Stream = Callable[[int, Floats], None]


@dataclass(frozen=True)
class Source:
    """`open(random, lanes)` starts a stream. `long_run_sd`² is Var(demand over n periods) / n."""

    mean: float
    long_run_sd: float
    open: Callable[[Generator, int], Stream]


def arma(ar: Sequence[float], ma: Sequence[float], mean: float, sigma: float) -> Source:
    def open_stream(random: Generator, lanes: int) -> Stream:
        from orderupto.simulation.shocks import Shocks

        shocks = Shocks(random)
        process = RunningFilter(Filter(sigma * np.array([1, *ma]), feedback=ar), lanes)

        def fill(_: int, block: Floats) -> None:
            block[:] = mean
            process.add(shocks.draw(*block.shape), block)

        return fill

    return Source(mean, sigma * abs(1 + sum(ma)) / (1 - sum(ar)), open_stream)


def independent(demand: Demand) -> Source:
    if demand.normal:
        return arma((), (), *demand.normal)
    if demand.uniform:
        low, high = demand.uniform
        return _drawn((low + high) / 2, (high - low) ** 2 / 12, Generator.uniform, low, high)
    if demand.integers:
        low, high = demand.integers
        variance = ((high - low + 1) ** 2 - 1) / 12
        return _drawn((low + high) / 2, variance, Generator.integers, low, high + 1)
    if demand.poisson:
        return _drawn(demand.poisson, demand.poisson, Generator.poisson, demand.poisson)
    chances = np.array(demand.pmf)
    units = np.arange(len(chances))
    mean = float(units @ chances)
    return _drawn(mean, (units - mean) ** 2 @ chances, _from_table, chances)


def _from_table(random: Generator, chances: Floats, size: tuple[int, ...]) -> Floats:
    return random.choice(len(chances), size, p=chances).astype(float)


def _drawn(mean: float, variance: float, draw: Callable[..., Any], *shape: object) -> Source:
    def open_stream(random: Generator, _: int) -> Stream:
        def fill(_: int, block: Floats) -> None:
            block[:] = draw(random, *shape, size=block.shape)

        return fill

    return Source(mean, variance**0.5, open_stream)


def replayed(history: Sequence[float], mean: float | None) -> Source:
    values = np.array(history)

    def fill(start: int, block: Floats) -> None:
        block[:] = values[start : start + len(block), None]

    return Source(values.mean() if mean is None else mean, values.std(), lambda *_: fill)
