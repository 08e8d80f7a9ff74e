"""Skewed demand and SciPy's distributions, against closed forms; and warnings."""

import warnings

import numpy as np
import pytest
from scipy import integrate, stats

from orderupto import InputError, ModelWarning, min_max

COSTS = {"setup_cost": 64, "unit_cost": 0, "holding_cost": 1, "backlog_cost": 9}


def gamma_stock_cost(level, shape, scale):
    above = stats.gamma(shape + 1, scale=scale).sf(level) * shape * scale
    shortfall = above - level * stats.gamma(shape, scale=scale).sf(level)
    return level - shape * scale + 10 * shortfall


def test_exponential_demand_has_a_flat_renewal_density():
    priced = min_max(
        demand={"gamma": [10, 10]}, lead_time=3, reorder_point=25, order_up_to=70, **COSTS
    )
    levels = np.linspace(25, 70, 201)
    passing = integrate.simpson(gamma_stock_cost(levels, 3, 10), x=levels) / 10
    assert priced.cost == pytest.approx(
        (64 + gamma_stock_cost(70, 3, 10) + passing) / 5.5, rel=1e-5
    )


@pytest.mark.parametrize("sd", [2, 20, 50])
def test_gamma_demand_in_a_renewal_sum(sd):
    """The position is S less the demand of n periods, for as long as that is below S − s."""
    shape, scale = (10 / sd) ** 2, sd**2 / 10
    edges = 45 * np.linspace(0, 1, 2001) ** 2
    periods = np.arange(1, 400 if sd > 2 else 20)[:, None]
    visits = np.diff(stats.gamma.cdf(edges, shape * periods, scale=scale).sum(axis=0))
    costs = gamma_stock_cost(70 - np.append(0, (edges[1:] + edges[:-1]) / 2), 2 * shape, scale)
    exact = (64 + costs[0] + visits @ costs[1:]) / (1 + visits.sum())
    case = {"demand": {"gamma": [10, sd]}, "lead_time": 2} | COSTS
    assert min_max(**case, reorder_point=25, order_up_to=70).cost == pytest.approx(exact, rel=1e-4)


@pytest.mark.filterwarnings("ignore::orderupto.ModelWarning")
@pytest.mark.parametrize(
    ("form", "distribution"),
    [
        ({"poisson": 6}, stats.poisson(6)),
        ({"uniform": [10, 20]}, stats.Uniform(a=10, b=20)),
        ({"normal": [10, 8]}, stats.norm(10, 8)),
        ({"pmf": stats.nbinom.pmf(np.arange(99), 4, 0.5)}, {"negative_binomial": [4, 8**0.5]}),
    ],
)
def test_a_distribution_gives_what_its_form_gives(form, distribution):
    ours, theirs = (min_max(demand=each, lead_time=2, **COSTS) for each in (form, distribution))
    assert theirs.to_dict() == pytest.approx(ours.to_dict(), rel=1e-4)


def test_the_one_period_level_of_lognormal_demand_is_its_quantile():
    rule = min_max(demand={"lognormal": [10, 5]}, **COSTS | {"setup_cost": 0})
    exact = stats.lognorm(np.log(1.25) ** 0.5, scale=10 / 1.25**0.5).ppf(0.9)
    assert rule.order_up_to == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ({"negative_binomial": [9, 3]}, "write {poisson: 9}"),
        ({"gamma": [9, 0]}, "above 0"),
        ({"lognormal": [10, 50]}, "tail is too long"),
        (stats.gamma, "have its parameters"),
        (stats.norm([1, 2]), "arrays for parameters"),
        (stats.cauchy(5), "must be finite"),
        (stats.skellam(5, 1), "negative or fractional"),
    ],
)
def test_bad_demand_is_refused(demand, message):
    with pytest.raises(InputError, match=message):
        min_max(demand=demand)


def test_a_dear_one_period_rule_is_pointed_out():
    case = {"demand": {"poisson": 10}} | COSTS
    with pytest.warns(ModelWarning, match=r"best \(s, S\) policy costs 35.02; horizon=long-run"):
        rule = min_max(**case)
    with warnings.catch_warnings(action="error"):
        min_max()
        min_max(**case, horizon="long-run")
        min_max(**case, reorder_point=rule.reorder_point, order_up_to=rule.order_up_to)
