"""Run a chain's replications, a group at a time and a block of periods at a time."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event
from typing import TypeVar

import numpy as np

from orderupto.declaration import Floats
from orderupto.simulation.arrays import aligned_zeros
from orderupto.simulation.demand import DemandRequest, Source
from orderupto.simulation.opening import opening_ledgers, opening_state
from orderupto.simulation.own_policy import OwnPolicy, SteeredChain
from orderupto.simulation.rule import OrderingRule
from orderupto.simulation.state import BASELINE, FLOWS, GROUP, LEDGER, Baseline, Records, Totals

T = TypeVar("T")

# Groups whose replications a user's policy gets in one call.
GROUPS_A_CALL = 16
PATHS = tuple(f"{name}_path" for name in FLOWS)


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
        for start, demand in self._demand(lanes, ledgers):
            if finished.is_set():
                return
            counted = start - self.warm_up
            shown = kept.shape[1] if counted >= 0 else 0
            paths = np.empty((len(demand), len(self.rules), len(FLOWS), shown))
            run_chain(start, demand, chain, ledgers, baselines, paths)
            if shown:
                kept[..., counted : counted + len(demand)] = paths.transpose(2, 3, 1, 0)
        _store_totals(ledgers, lanes, outcome)

    def _run_own(self, policy: OwnPolicy, groups: Sequence[range], outcome: Replicated) -> None:
        from orderupto.simulation.kernels import count_flows

        lanes = range(groups[0].start, groups[-1].stop)
        chain = SteeredChain(policy, self.rules, self.source.usual, lanes)
        ledgers = aligned_zeros(len(groups), len(self.rules), dtype=LEDGER)
        baselines = np.array(self.baselines, BASELINE)
        kept = outcome.paths[:, lanes.start : lanes.stop]
        for blocks in zip(*map(self._demand, groups, ledgers), strict=True):
            starts, demands = zip(*blocks, strict=True)
            for period, demand in enumerate(np.hstack(demands), start=starts[0] + 1):
                flows = chain.step(period, demand)
                count_flows(period, flows, ledgers, baselines)
                if kept.size and period > self.warm_up:
                    shown = flows[:, :, : kept.shape[1]]
                    kept[..., period - self.warm_up - 1] = shown.transpose(1, 2, 0)
        for group, group_ledgers in zip(groups, ledgers, strict=True):
            _store_totals(group_ledgers, group, outcome)

    def _demand(self, lanes: range, ledgers: Records) -> Iterator[tuple[int, Floats]]:
        """Each block, with the periods before it. The totals are cleared after the warm-up."""
        start = 0
        for block in self.source.blocks(
            DemandRequest(lanes, self.warm_up, self.periods, self.seed)
        ):
            if start == self.warm_up:
                for name in Totals._fields:
                    ledgers[f"total_{name}"] = 0
            yield start, block
            start += len(block)


def _store_totals(ledgers: Records, lanes: range, outcome: Replicated) -> None:
    for totals, name in zip(outcome.totals, Totals._fields, strict=True):
        totals[lanes.start : lanes.stop] = ledgers[f"total_{name}"].T[: len(lanes)]
