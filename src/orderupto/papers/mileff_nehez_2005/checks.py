"""All of this paper's evidence, and our own results on its model."""

from collections.abc import Iterator

from orderupto.papers import sums
from orderupto.papers.mileff_nehez_2005.equations import one_week_checks
from orderupto.papers.mileff_nehez_2005.long_run import (
    long_run_claims,
    long_run_finding,
    policy_costs,
)
from orderupto.papers.mileff_nehez_2005.prose import quoted
from orderupto.papers.mileff_nehez_2005.simulations import simulation_claims
from orderupto.replication.checks import Given, Quoted
from orderupto.replication.run import Run


def checks(run: Run) -> Iterator[Given]:
    yield from one_week_checks(run)
    yield from long_run_claims(run)
    yield from simulation_claims(run)
    yield from sums.parts_add_up(run, sums.min_max, "")
    yield from sums.parts_add_up(run, sums.simulate, "weeks")
    yield long_run_finding(run)
    yield policy_costs(run)
    yield Quoted(quoted(run))
