"""The ordering rules on trial, and their settings for given items."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from orderupto.advice.costs import Costs
from orderupto.advice.patterns import autocorrelation
from orderupto.declaration import Floats
from orderupto.models.ar1 import cumulative_response
from orderupto.models.best_linear import best_linear
from orderupto.simulation.batch import Settings

ORDER_UP_TO, BEST_LINEAR, MIN_MAX = "order-up-to", "best linear", "(s,S)"
_RHOS = np.linspace(-0.9, 0.9, 37)


@dataclass(frozen=True)
class Rule:
    """A policy with its constants. With `alpha` 0 the forecast stays at the item's mean."""

    policy: str
    alpha: float = 0.0
    gain: float = 1.0
    demand_weight: float = 0.0
    lots: float = 0.0  # S − s, in economic order quantities

    @property
    def label(self) -> str:
        if self.policy == MIN_MAX:
            return f"{MIN_MAX}, {self.lots:g} × economic lot"
        if self.alpha:
            return f"{self.policy}, smoothing {self.alpha:g}, gain {self.gain:g}"
        return f"{ORDER_UP_TO}, AR(1) forecast" if self.policy == ORDER_UP_TO else self.policy


TEXTBOOK = Rule("textbook", alpha=0.2)


def candidates(terms: Costs) -> list[Rule]:
    """The textbook rule comes first."""
    alphas = (0.05, 0.1, 0.2, 0.4)
    return [
        TEXTBOOK,
        *(Rule(ORDER_UP_TO, alpha) for alpha in alphas if alpha != TEXTBOOK.alpha),
        Rule(ORDER_UP_TO),
        Rule("base stock"),
        Rule("HD", demand_weight=-0.5),
        Rule(BEST_LINEAR),
        *(Rule("proportional", alpha, gain) for alpha in alphas for gain in (0.25, 0.5, 0.75)),
        *(Rule(MIN_MAX, lots=lots) for lots in (0.5, 1) if terms.setup_cost),
    ]


def economic_lot(mean: Floats, terms: Costs) -> Floats:
    """√(2 K μ / h)."""
    return np.sqrt(2 * terms.setup_cost * mean / terms.holding_cost)


def settings_without_safety_stock(past: Floats, terms: Costs) -> Settings:
    """Each setting as a flat array over items × candidates, from the items' `past` demand."""
    rules = candidates(terms)
    mean = past.mean(axis=1, keepdims=True)
    alpha, gain, weight, lots = (
        np.tile([getattr(rule, name) for rule in rules], (len(past), 1))
        for name in ("alpha", "gain", "demand_weight", "lots")
    )
    nearest = np.abs(autocorrelation(past)[:, None] - _RHOS).argmin(axis=1)
    for rule, (weights, gains) in _coefficients_by_rho(terms).items():
        column = rules.index(rule)
        weight[:, column], gain[:, column] = weights[nearest], gains[nearest]
    lot = lots * economic_lot(mean, terms)
    return Settings(
        mean=mean.repeat(len(rules)),
        alpha=alpha.ravel(),
        gain=gain.ravel(),
        weight=weight.ravel(),
        safety_stock=lot.ravel(),  # the simulator counts (s,S)'s level from S
        reorder_point=np.where(lots > 0, terms.lead_time * mean, np.inf).ravel(),
    )


@cache
def _coefficients_by_rho(terms: Costs) -> dict[Rule, tuple[Floats, Floats]]:
    """Demand weights and gains of the two rules that take demand to be AR(1)."""
    least = 1e-13 * terms.holding_cost  # `best_linear` takes no cost of 0
    best = best_linear(
        rho=_RHOS,
        lag=0,
        production_delay=terms.lead_time - 1,
        holding_cost=terms.holding_cost,
        backlog_cost=terms.backlog_cost,
        regular_cost=max(terms.regular_cost, least),
        overtime_cost=max(terms.overtime_cost, 2 * least),
    )
    forecast = _RHOS * cumulative_response(_RHOS, np.array(terms.lead_time))  # F_OUT, Eq. 8
    return {
        Rule(ORDER_UP_TO): (forecast.round(4), np.ones_like(_RHOS)),
        Rule(BEST_LINEAR): (best.demand_weight.round(4), best.gain.round(4)),
    }
