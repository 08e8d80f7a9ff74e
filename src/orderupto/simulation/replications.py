"""Run a chain's replications, a group at a time and a block of periods at a time."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from threading import Event
from typing import TypeVar

import numpy as np

from orderupto.declaration import Floats
from orderupto.simulation.arrays import aligned_zeros
from orderupto.simulation.demand import Source
from orderupto.simulation.opening import opening_ledgers, opening_state
from orderupto.simulation.own_policy import OwnPolicy, SteeredChain
from orderupto.simulation.rule import OrderingRule
from orderupto.simulation.state import BASELINE, FLOWS, GROUP, LEDGER, Baseline, Records, Totals
from orderupto.simulation.streams import Lateness, PeriodsNeeded, lateness

T = TypeVar("T")

# Groups whose replications a user's policy gets in one call.
GROUPS_A_CALL = 16
PATHS = tuple(f"{name}_path" for name in FLOWS)
# What a checkpoint records: totals, counted from the end of the warm-up, and last the net stock.
RECORDED = ("total_stock", "total_stock_squared", "total_order", "total_order_squared", "stock")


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
    records: Floats  # checkpoints × RECORDED × replications × echelons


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
    checkpoints: Sequence[int] = ()  # periods after which the ledgers are recorded

    def run(self) -> Replicated:
        outcome = Replicated(
            np.empty((len(Totals._fields), self.replications, len(self.rules))),
            np.empty((len(PATHS), self.trajectories, len(self.rules), self.periods)),
            np.zeros((len(self.checkpoints), len(RECORDED), self.replications, len(self.rules))),
        )
        lanes = range(self.replications)
        groups = [lanes[first : first + GROUP] for first in lanes[::GROUP]]
        if self.own:  # in this thread: a user's function need not be safe in several
            for first in range(0, len(groups), GROUPS_A_CALL):
                self._run_own(self.own, groups[first : first + GROUPS_A_CALL], outcome)
        else:
            finished = Event()
            in_threads(lambda group: self._run_built_in(group, outcome, finished), groups, finished)
        return outcome

    def _run_built_in(self, lanes: range, outcome: Replicated, finished: Event) -> None:
        from orderupto.simulation.kernels import run_chain

        chain = opening_state(self.rules, self.source.usual, lanes)
        ledgers, baselines = opening_ledgers(self.rules, lanes), np.array(self.baselines, BASELINE)
        kept = outcome.paths[:, lanes.start : lanes.stop]
        for start, demand, late in self._blocks(lanes, ledgers, outcome):
            if finished.is_set():
                return
            counted = start - self.warm_up
            shown = kept.shape[1] if counted >= 0 else 0
            paths = np.empty((len(demand), len(self.rules), len(FLOWS), shown))
            run_chain(start, demand, late, chain, ledgers, baselines, paths)
            if shown:
                kept[..., counted : counted + len(demand)] = paths.transpose(2, 3, 1, 0)

    def _run_own(self, policy: OwnPolicy, groups: Sequence[range], outcome: Replicated) -> None:
        from orderupto.simulation.kernels import count_flows

        lanes = range(groups[0].start, groups[-1].stop)
        chain = SteeredChain(policy, self.rules, self.source.usual, self._request(lanes))
        ledgers = aligned_zeros(len(groups), len(self.rules), dtype=LEDGER)
        baselines = np.array(self.baselines, BASELINE)
        kept = outcome.paths[:, lanes.start : lanes.stop]
        streams = (self._blocks(*each, outcome) for each in zip(groups, ledgers, strict=True))
        for blocks in zip(*streams, strict=True):
            starts, demands, lates = zip(*blocks, strict=True)
            rows = zip(np.hstack(demands), np.concatenate(lates, axis=2), strict=True)
            for period, (demand, late) in enumerate(rows, start=starts[0] + 1):
                flows = chain.step(period, demand, late)
                count_flows(period, flows, ledgers, baselines)
                if kept.size and period > self.warm_up:
                    shown = flows[:, :, : kept.shape[1]]
                    kept[..., period - self.warm_up - 1] = shown.transpose(1, 2, 0)

    def _request(self, lanes: range) -> PeriodsNeeded:
        return PeriodsNeeded(lanes, self.warm_up, self.periods, self.seed)

    def _blocks(
        self, lanes: range, ledgers: Records, outcome: Replicated
    ) -> Iterator[tuple[int, Floats, Lateness]]:
        """Each block of periods to run, with the number of periods before it.

        Between blocks, this clears the totals when the warm-up ends, and copies the ledgers to
        `outcome` at each checkpoint and at the end.
        """
        request, totals = self._request(lanes), [f"total_{name}" for name in Totals._fields]
        delays = lateness([rule.delays for rule in self.rules], request)
        blocks = zip(request.spans(), self.source.blocks(request), delays, strict=True)
        for span, demand, late in blocks:
            cuts = [period for period in self.checkpoints if period in span[1:]]
            for start, end in pairwise([span.start, *cuts, span.stop]):
                part = slice(start - span.start, end - span.start)
                yield start, demand[part], late[part]
                if end == self.warm_up:
                    earlier = outcome.records[:, :-1, lanes.start : lanes.stop]
                    earlier -= _read(ledgers, RECORDED[:-1], lanes)
                    for name in totals:
                        ledgers[name] = 0
                if end in self.checkpoints:
                    record = outcome.records[self.checkpoints.index(end)]
                    record[:, lanes.start : lanes.stop] = _read(ledgers, RECORDED, lanes)
        outcome.totals[:, lanes.start : lanes.stop] = _read(ledgers, totals, lanes)


def _read(ledgers: Records, names: Sequence[str], lanes: range) -> Floats:
    """Names × lanes × echelons."""
    return np.array([ledgers[name].T[: len(lanes)] for name in names])
