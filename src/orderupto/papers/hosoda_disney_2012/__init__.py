"""Hosoda and Disney (2012), On the replenishment policy when demand information is lagged."""

from collections.abc import Iterator

from orderupto.papers.hosoda_disney_2012 import costs, equations, position, properties, results
from orderupto.papers.hosoda_disney_2012.beyond import findings
from orderupto.papers.hosoda_disney_2012.optima import policy_costs
from orderupto.papers.hosoda_disney_2012.prose import quoted
from orderupto.papers.run import Run
from orderupto.replication.checks import Check

__all__ = ["checks", "findings", "policy_costs", "quoted"]


def checks(run: Run) -> Iterator[Check]:
    yield from position.checks(run)
    yield from equations.equations(run)
    yield from costs.equations(run)
    yield from properties.claims(run)
    yield from results.claims(run)
