"""Hosoda and Disney (2012), On the replenishment policy when demand information is lagged."""

from collections.abc import Iterator

from orderupto.papers.hosoda_disney_2012 import costs, equations, properties, results
from orderupto.papers.hosoda_disney_2012.beyond import findings
from orderupto.papers.run import Run
from orderupto.replication.checks import Check

__all__ = ["checks", "findings"]


def checks(run: Run) -> Iterator[Check]:
    yield from equations.equations(run)
    yield from costs.equations(run)
    yield from properties.claims(run)
    yield from results.claims(run)
