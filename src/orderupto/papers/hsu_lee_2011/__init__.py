"""Hsu and Lee (2011): quick response in a chain of one manufacturer and many retailers."""

from collections.abc import Iterator

from orderupto.papers.hsu_lee_2011 import (
    cells,
    conclusions,
    equations,
    propositions,
    service_levels,
)
from orderupto.papers.hsu_lee_2011.beyond import findings, policy_costs, what_if_is_optimal
from orderupto.papers.hsu_lee_2011.inference import infer
from orderupto.papers.hsu_lee_2011.prose import quoted
from orderupto.papers.run import Run
from orderupto.replication.checks import Check

__all__ = ["checks", "findings", "infer", "policy_costs", "quoted"]


def checks(run: Run) -> Iterator[Check]:
    yield from cells.cells(run)
    yield from equations.equations(run)
    yield from service_levels.service_levels(run)
    yield from propositions.propositions(run)
    yield from conclusions.conclusions(run)
    yield what_if_is_optimal(run)
