"""Declarations of the inputs that several models share. Each takes its paper's default."""

from typing import Any

from orderupto.declaration import Constraint, number

MAX_LEAD_TIME = 10_000

OVERTIME_COSTS_MORE = Constraint(
    lambda overtime_cost, regular_cost: overtime_cost > regular_cost,
    "overtime must cost more than regular time",
)


def rho(default: float) -> Any:
    meaning = "autocorrelation of demand from one period to the next"
    return number(default, "ρ", meaning, above=-1, below=1, unstable_outside=True)


def sigma(default: float) -> Any:
    return number(default, "σ_ε", "standard deviation of the demand shock", above=0)


def mean(default: float) -> Any:
    return number(default, "μ", "mean demand a period", at_least=0)


def periods(default: int, symbol: str, meaning: str, *, at_least: int) -> Any:
    """A lead time, lag or delay."""
    return number(default, symbol, meaning, at_least=at_least, at_most=MAX_LEAD_TIME, whole=True)


def holding_cost(default: float, symbol: str) -> Any:
    return number(default, symbol, "cost of a unit in stock for a period", above=0)


def backlog_cost(default: float, symbol: str) -> Any:
    return number(default, symbol, "cost of a unit in backlog for a period", above=0)


def regular_cost(default: float, symbol: str) -> Any:
    return number(default, symbol, "cost of a unit in regular time", above=0)


def overtime_cost(default: float, symbol: str) -> Any:
    return number(default, symbol, "cost of a unit made above capacity", above=0)


def lag(default: int) -> Any:
    return periods(default, "τ", "periods before demand and stock become known", at_least=0)


def production_delay(default: int) -> Any:
    return periods(default, "T_P", "periods in production: the lead time less 1", at_least=0)
