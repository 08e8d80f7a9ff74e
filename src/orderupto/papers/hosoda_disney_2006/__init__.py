"""Hosoda and Disney (2006), The governing dynamics of supply chains."""

from collections.abc import Iterator

from orderupto.papers.hosoda_disney_2006.beyond import findings
from orderupto.papers.hosoda_disney_2006.bound import policy_costs
from orderupto.papers.hosoda_disney_2006.claims import claims
from orderupto.papers.hosoda_disney_2006.equations import equations
from orderupto.papers.hosoda_disney_2006.prose import quoted
from orderupto.papers.hosoda_disney_2006.tables import cells
from orderupto.papers.run import Run
from orderupto.replication.checks import Check

__all__ = ["checks", "findings", "policy_costs", "quoted"]


def checks(run: Run) -> Iterator[Check]:
    yield from cells(run)
    yield from equations(run)
    yield from claims(run)
