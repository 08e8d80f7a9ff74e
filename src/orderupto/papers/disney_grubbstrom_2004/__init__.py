"""Disney and Grubbström (2004), Economic consequences of a production and inventory policy."""

from collections.abc import Iterator

from orderupto.papers.disney_grubbstrom_2004.beyond import findings, policy_costs
from orderupto.papers.disney_grubbstrom_2004.claims import claims
from orderupto.papers.disney_grubbstrom_2004.equations import equations
from orderupto.papers.disney_grubbstrom_2004.prose import quoted
from orderupto.papers.disney_grubbstrom_2004.table import cells
from orderupto.papers.run import Run
from orderupto.replication.checks import Check

__all__ = ["checks", "findings", "policy_costs", "quoted"]


def checks(run: Run) -> Iterator[Check]:
    yield from cells(run)
    yield from equations(run)
    yield from claims(run)
