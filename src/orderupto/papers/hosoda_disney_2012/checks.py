"""All of this paper's evidence, and our own results on its model."""

from collections.abc import Iterator

from orderupto.papers import sums
from orderupto.papers.hosoda_disney_2012 import costs, equations, position, properties, results
from orderupto.papers.hosoda_disney_2012.beyond import findings
from orderupto.papers.hosoda_disney_2012.optima import policy_costs
from orderupto.papers.hosoda_disney_2012.prose import quoted
from orderupto.replication.checks import Given, Quoted
from orderupto.replication.run import Run


def checks(run: Run) -> Iterator[Given]:
    yield from position.checks(run)
    yield from equations.equations(run)
    yield from costs.equations(run)
    yield from properties.claims(run)
    yield from results.claims(run)
    yield from sums.parts_add_up(run, sums.lagged_demand, "", "gains", "plane")
    yield from sums.parts_add_up(run, sums.best_linear, "best")
    yield from sums.parts_add_up(run, sums.best_policy, "optimum", idle_is_paid=True)
    yield from findings(run)
    yield policy_costs(run)
    yield Quoted(quoted(run))
