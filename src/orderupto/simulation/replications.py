"""Run a chain's replications, a group at a time and a block of periods at a time."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event
from typing import TypeVar

import numpy as np

from orderupto.declaration import Floats
from orderupto.simulation.arrays import aligned_full
from orderupto.simulation.demand import Source
from orderupto.simulation.echelon import Echelon, OrderingRule
from orderupto.simulation.estimates import Baseline, Totals
from orderupto.simulation.own_policy import OwnPolicy, SteeredChain
from orderupto.simulation.policy import END_DEMAND, OWN_DEMAND, position_of

T = TypeVar("T")

# Replications that share a random stream. Changing this changes every seeded result.
GROUP = 64
# Periods between returns to Python: enough to hide its cost, few enough to stay in the cache.
BLOCK = 500
# Replications that a user's policy gets in one call.
POLICY_LANES = 16 * GROUP
TOTALS = np.dtype([(name, float, GROUP) for name in Totals._fields])
PATHS = ("demand_path", "received_path", "unmet_path", "stock_path", "order_path")


def thread_count() -> int:
    """The usable processors, or fewer if OMP_NUM_THREADS says so."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    limit = int(asked) if asked.isdecimal() else 0
    return min(usable or 1, limit or usable or 1)


def in_threads(work: Callable[[T], None], tasks: Iterable[T], finished: Event) -> None:
    """Do every task. `finished` is set on the way out, so long tasks can stop after Ctrl-C."""
    pool = ThreadPoolExecutor(thread_count())
    try:
        list(pool.map(work, tasks))
    finally:
        finished.set()
        pool.shutdown(cancel_futures=True)


@dataclass(frozen=True)
class Replicated:
    totals: Floats  # totals × replications × echelons
    paths: Floats  # PATHS × kept replications × echelons × periods


@dataclass(frozen=True)
class Experiment:
    source: Source
    own: OwnPolicy | None
    rules: Sequence[OrderingRule]
    baselines: Sequence[Baseline]
    warm_up: int
    periods: int
    replications: int
    trajectories: int
    seed: int

    def run(self) -> Replicated:
        outcome = Replicated(
            np.empty((len(Totals._fields), self.replications, len(self.rules))),
            np.empty((len(PATHS), self.trajectories, len(self.rules), self.periods)),
        )
        if self.own:
            for first in range(0, self.replications, POLICY_LANES):
                self._run_own(self.own, first, outcome)
            return outcome
        finished = Event()
        firsts = range(0, self.replications, GROUP)
        in_threads(lambda first: self._run_group(first, outcome, finished), firsts, finished)
        return outcome

    def _run_own(self, policy: OwnPolicy, first: int, outcome: Replicated) -> None:
        from orderupto.simulation.kernels import add_to_totals

        lanes = min(POLICY_LANES, self.replications - first)
        chain = SteeredChain(policy, self.rules, np.full(lanes, self.source.mean))
        groups = range(0, lanes, GROUP)
        sums = aligned_full(0.0, len(self.rules), len(groups), len(Totals._fields), GROUP)
        totals = sums.reshape(*sums.shape[:2], -1).view(TOTALS)
        paths = outcome.paths[:, first : first + lanes]
        streams = [self._demand(first + each, min(GROUP, lanes - each)) for each in groups]
        for blocks in zip(*streams, strict=True):
            start, demand = blocks[0][0], np.hstack([block[1] for block in blocks])
            flows = np.empty((len(self.rules), len(PATHS), *demand.shape))
            for t, row in enumerate(demand):
                chain.step(start + t + 1, row, flows[:, :, t])
            for index, series in enumerate(flows if start >= self.warm_up else ()):
                for group, each in enumerate(groups):
                    counted = series[[0, 2, 3, 4], :, each : each + GROUP].copy()
                    add_to_totals(start, *counted, self.baselines[index], totals[index, group])
                _record(series, paths[:, :, index, start - self.warm_up :])
        by_lane = sums.transpose(2, 1, 3, 0).reshape(len(Totals._fields), -1, len(self.rules))
        outcome.totals[:, first : first + lanes] = by_lane[:, :lanes]

    def _run_group(self, first: int, outcome: Replicated, finished: Event) -> None:
        from orderupto.simulation.kernels import add_to_totals

        lanes = min(GROUP, self.replications - first)
        echelons = [Echelon(rule, lanes, BLOCK) for rule in self.rules]
        sums = aligned_full(0.0, len(echelons), len(Totals._fields), GROUP)
        totals = sums.reshape(len(echelons), -1).view(TOTALS)
        paths = outcome.paths[:, first : first + lanes]
        for start, demand, reported in self._demand(first, lanes):
            if finished.is_set():
                return
            seen = {END_DEMAND: reported, OWN_DEMAND: reported}
            for index, echelon in enumerate(echelons):
                flows = echelon.advance(start, demand, seen)
                if start >= self.warm_up:
                    counted = demand, flows.unmet, flows.stock, flows.order
                    add_to_totals(start, *counted, self.baselines[index], totals[index])
                    if paths.size:
                        series = [demand, flows.received, flows.unmet, flows.stock, flows.order]
                        _record(series, paths[:, :, index, start - self.warm_up :])
                demand = seen[OWN_DEMAND] = flows.order
                seen[position_of(index)] = flows.position
        outcome.totals[:, first : first + lanes] = sums[:, :, :lanes].transpose(1, 2, 0)

    def _demand(self, first: int, lanes: int) -> Iterator[tuple[int, Floats, Floats]]:
        """For each block: the periods before it, its demand, and the demand reported in it."""
        seeds = np.random.SeedSequence(self.seed, spawn_key=(first // GROUP,))
        fill = self.source.open(np.random.Generator(np.random.SFC64(seeds)), lanes)
        lag = self.rules[0].lag
        recent = aligned_full(self.source.mean, lag + BLOCK, lanes)
        for begin, end in (0, self.warm_up), (self.warm_up, self.warm_up + self.periods):
            for start in range(begin, end, BLOCK):
                length = min(BLOCK, end - start)
                fill(start, recent[lag : lag + length])
                yield start, recent[lag : lag + length], recent[:length]
                recent[:lag] = recent[length : length + lag]


def _record(series: Sequence[Floats], paths: Floats) -> None:
    for block, path in zip(series, paths, strict=True):
        path[:, : len(block)] = block.T[: len(path)]
