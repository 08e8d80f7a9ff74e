"""All of this paper's evidence, and our own results on its model."""

from collections.abc import Iterator

from orderupto.papers import sums
from orderupto.papers.hosoda_disney_2006.beyond import findings
from orderupto.papers.hosoda_disney_2006.bound import policy_costs
from orderupto.papers.hosoda_disney_2006.claims import claims
from orderupto.papers.hosoda_disney_2006.equations import equations
from orderupto.papers.hosoda_disney_2006.prose import quoted
from orderupto.papers.hosoda_disney_2006.tables import cells
from orderupto.replication.checks import Given, Quoted
from orderupto.replication.run import Run


def checks(run: Run) -> Iterator[Given]:
    yield from cells(run)
    yield from equations(run)
    yield from claims(run)
    yield from sums.parts_add_up(run, sums.two_echelon, "", "curves")
    yield from findings(run)
    yield policy_costs(run)
    yield Quoted(quoted(run))
