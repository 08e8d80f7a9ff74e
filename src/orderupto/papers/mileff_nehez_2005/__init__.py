"""Mileff and Nehéz (2005). It prints no result, so its equations and claims are the evidence."""

from collections.abc import Iterator

from orderupto.papers.mileff_nehez_2005.equations import one_week_checks
from orderupto.papers.mileff_nehez_2005.long_run import (
    long_run_claims,
    long_run_finding,
    policy_costs,
)
from orderupto.papers.mileff_nehez_2005.prose import quoted
from orderupto.papers.mileff_nehez_2005.simulations import simulation_claims
from orderupto.papers.run import Run
from orderupto.replication.checks import Check, Finding

__all__ = ["checks", "findings", "policy_costs", "quoted"]


def checks(run: Run) -> Iterator[Check]:
    yield from one_week_checks(run)
    yield from long_run_claims(run)
    yield from simulation_claims(run)


def findings(run: Run) -> Iterator[Finding]:
    yield long_run_finding(run)
