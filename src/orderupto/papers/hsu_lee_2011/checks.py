"""All of this paper's evidence, and our own results on its model."""

from collections.abc import Iterator

from orderupto.papers import sums
from orderupto.papers.hsu_lee_2011 import (
    cells,
    conclusions,
    equations,
    propositions,
    service_levels,
)
from orderupto.papers.hsu_lee_2011.beyond import (
    costs_by_party,
    findings,
    policy_costs,
    what_if_is_optimal,
)
from orderupto.papers.hsu_lee_2011.prose import quoted
from orderupto.replication.checks import Given, Quoted
from orderupto.replication.run import Run


def checks(run: Run) -> Iterator[Given]:
    yield from cells.cells(run)
    yield from equations.equations(run)
    yield from service_levels.service_levels(run)
    yield from propositions.propositions(run)
    yield from conclusions.conclusions(run)
    yield what_if_is_optimal(run)
    yield costs_by_party(run)
    yield from sums.parts_add_up(run, sums.quick_response, "", "cycle")
    yield from findings(run)
    yield policy_costs(run)
    yield Quoted(quoted(run))
