"""A grid as a product of factors. Any point is found from its index, so no grid is ever built."""

import math
import warnings
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from orderupto.declaration import Floats, Integers
from orderupto.declaration.records import show
from orderupto.errors import InputError
from orderupto.sweeps.file import MAX_POINTS, Interval, Range, Sobol

Values = dict[str, NDArray[Any]]
_LARGEST_EXACT = 2**53


class Factor(Protocol):
    @property
    def size(self) -> int: ...

    def at(self, levels: Integers) -> Values:
        """The values of this factor's inputs at each of its levels."""

    def sample_values(self) -> Values:
        """Enough values to tell each input's type: if these are whole numbers, all are."""


@dataclass(frozen=True)
class Listed:
    """Values given one by one: a list under `vary`, or the cases."""

    values: Values

    @property
    def size(self) -> int:
        return len(next(iter(self.values.values())))

    def at(self, levels: Integers) -> Values:
        return {name: column[levels] for name, column in self.values.items()}

    def sample_values(self) -> Values:
        return self.values


@dataclass(frozen=True)
class Spaced:
    """A range. Its values are the floats nearest to the decimals that a person would write."""

    name: str
    span: Range

    @property
    def size(self) -> int:
        if self.span.step is None:
            return self.span.count or 1
        steps = (_typed(self.span.stop) - _typed(self.span.start)) / _typed(self.span.step)
        if steps.denominator != 1:
            reached = _typed(self.span.start) + math.floor(steps) * _typed(self.span.step)
            raise InputError(
                f"steps of {show(self.span.step)} from {show(self.span.start)} miss the end, "
                f"{show(self.span.stop)}; write 'to: {show(float(reached))}', or give a 'count'"
            )
        if steps >= MAX_POINTS:
            raise InputError(
                f"steps of {show(self.span.step)} from {show(self.span.start)} to "
                f"{show(self.span.stop)} make too many points; the limit is {MAX_POINTS:,}"
            )
        return int(steps) + 1

    def at(self, levels: Integers) -> Values:
        intervals = max(self.size - 1, 1)
        start = _typed(self.span.start)
        step = (_typed(self.span.stop) - start) / intervals
        denominator = math.lcm(start.denominator, step.denominator)
        largest = (1 + abs(start) + step * intervals) * denominator
        if self.span.spacing == "linear" and largest < _LARGEST_EXACT:
            numerators = int(start * denominator) + levels * int(step * denominator)
            return {self.name: numerators / denominator}
        values = _tidy(_between(self.span, levels / intervals))
        values[levels == 0], values[levels == intervals] = self.span.start, self.span.stop
        return {self.name: values}

    def sample_values(self) -> Values:
        # A geometric range cannot stay whole for long without leaving the floats.
        return self.at(np.arange(min(self.size, 1100)))


@dataclass(frozen=True)
class Sampled:
    """Sobol points. A whole-number input takes each of its values equally often."""

    sobol: Sobol
    whole: frozenset[str]
    seed: int

    @property
    def size(self) -> int:
        return self.sobol.points

    def at(self, levels: Integers) -> Values:
        engine = _sobol_engine(len(self.sobol.ranges), self.seed)
        needed, positions = np.unique(levels, return_inverse=True)
        drawn = []
        for run in np.split(needed, np.flatnonzero(np.diff(needed) > 1) + 1):
            if run[0] < engine.num_generated:
                engine.reset()
            if run[0] > engine.num_generated:
                engine.fast_forward(int(run[0]) - engine.num_generated)
            with warnings.catch_warnings():  # a part of the sample need not be a power of two
                warnings.filterwarnings("ignore", "The balance properties")
                drawn.append(deepcopy(engine).random(len(run)))
        return self._scaled(np.concatenate(drawn)[positions].T)

    def sample_values(self) -> Values:
        return self._scaled(np.full((len(self.sobol.ranges), 1), 1 / np.pi))

    def _scaled(self, shares: Floats) -> Values:
        values = {}
        for (name, span), share in zip(self.sobol.ranges.items(), shares, strict=True):
            if name in self.whole:
                widened = span.model_copy(update={"stop": span.stop + 1})
                values[name] = np.clip(np.floor(_between(widened, share)), span.start, span.stop)
            else:
                values[name] = _between(span, share)
        return values


@dataclass(frozen=True)
class Counted:
    """A factor whose inputs `names` are integers, since a user's function may count with them."""

    factor: Factor
    names: frozenset[str]

    @property
    def size(self) -> int:
        return self.factor.size

    def at(self, levels: Integers) -> Values:
        return self._as_integers(self.factor.at(levels))

    def sample_values(self) -> Values:
        return self._as_integers(self.factor.sample_values())

    def _as_integers(self, values: Values) -> Values:
        return values | {name: values[name].astype(np.int64) for name in self.names}


@cache
def _sobol_engine(dimensions: int, seed: int) -> Any:
    """Kept at the start of the last batch, because skipping ahead takes time for each point."""
    from scipy.stats import qmc

    return qmc.Sobol(dimensions, rng=np.random.default_rng(np.random.SeedSequence(seed)))


def points(factors: Sequence[Factor], start: int, stop: int) -> Values:
    """The varied inputs of points `start` to `stop` - 1. The last factor changes fastest."""
    remaining, values = np.arange(start, stop), {}
    for factor in reversed(factors):
        remaining, levels = np.divmod(remaining, factor.size)
        values.update(factor.at(levels))
    return values


def are_whole(numbers: Floats) -> bool:
    return bool(np.all((numbers == np.floor(numbers)) & (np.abs(numbers) < _LARGEST_EXACT)))


def sample_values(factors: Sequence[Factor]) -> Mapping[str, NDArray[Any]]:
    return {name: values for factor in factors for name, values in factor.sample_values().items()}


def _typed(number: float) -> Fraction:
    return Fraction(repr(number))


def _between(span: Interval, share: Floats) -> Floats:
    if span.spacing == "log":
        return 10 ** (math.log10(span.start) * (1 - share) + math.log10(span.stop) * share)
    return span.start * (1 - share) + span.stop * share


def _tidy(values: Floats) -> Floats:
    """Fourteen significant digits, so that 8 is not 7.999999999999999."""
    distinct, positions = np.unique(values, return_inverse=True)
    return np.array([float(f"{value:.14g}") for value in distinct])[positions]
