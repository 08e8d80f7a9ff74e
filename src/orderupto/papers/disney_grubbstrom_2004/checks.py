"""All of this paper's evidence, and our own results on its model."""

from collections.abc import Iterator

from orderupto.papers import sums
from orderupto.papers.disney_grubbstrom_2004.beyond import findings, policy_costs
from orderupto.papers.disney_grubbstrom_2004.claims import claims
from orderupto.papers.disney_grubbstrom_2004.equations import equations
from orderupto.papers.disney_grubbstrom_2004.prose import quoted
from orderupto.papers.disney_grubbstrom_2004.table import cells
from orderupto.replication.checks import Given, Quoted
from orderupto.replication.run import Run


def checks(run: Run) -> Iterator[Given]:
    yield from cells(run)
    yield from equations(run)
    yield from claims(run)
    yield from sums.parts_add_up(run, sums.smoothed_forecast, "", "surface")
    yield from sums.parts_add_up(run, sums.best_policy, "optimum", idle_is_paid=False)
    yield from findings(run)
    yield policy_costs(run)
    yield Quoted(quoted(run))
