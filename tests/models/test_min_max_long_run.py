"""Long-run costs and optima against Markov chains and renewal equations, solved directly."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from orderupto import min_max

COSTS = {"unit_cost": 0, "holding_cost": 1, "backlog_cost": 9}


def markov_chain(pmf, lead_time, setup_cost, reorder_point, order_up_to):
    """Cost, share of orders and share of shortages, from the stationary position after review."""
    states = np.arange(reorder_point + 1, order_up_to + 1)
    moves, orders = np.zeros((len(states), len(states))), np.zeros(len(states))
    for row in range(len(states)):
        for units, chance in enumerate(pmf):
            moves[row, row - units if units <= row else -1] += chance
            orders[row] += chance * (units > row)
    balance = moves.T - np.eye(len(states))
    balance[-1] = 1
    stationary = np.linalg.solve(balance, np.eye(len(states))[-1])
    total = np.polynomial.polynomial.polypow(pmf, lead_time)
    stock = states[:, None] - np.arange(len(total))
    cost = setup_cost * orders + np.maximum(stock, -9 * stock) @ total
    return stationary @ cost, stationary @ orders, stationary @ (stock < 0) @ total


pmfs = (
    st.lists(st.integers(0, 5), min_size=2, max_size=5)
    .filter(lambda weights: any(weights[1:]))
    .map(lambda weights: np.array(weights) / sum(weights))
)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(pmfs, st.integers(1, 4), st.integers(-5, 8), st.integers(1, 15))
def test_price_of_a_policy_is_the_markov_chains(pmf, lead_time, reorder_point, gap):
    policy = {"reorder_point": reorder_point, "order_up_to": reorder_point + gap}
    priced = min_max(demand={"pmf": pmf}, lead_time=lead_time, setup_cost=7, **COSTS, **policy)
    assert (priced.cost, priced.order_frequency, priced.shortage_frequency) == pytest.approx(
        markov_chain(pmf, lead_time, 7, **policy), abs=1e-10
    )


@settings(max_examples=30, derandomize=True, deadline=None)
@given(pmfs, st.integers(1, 3), st.sampled_from([0, 0.5, 4, 20]))
def test_no_policy_beats_the_optimum(pmf, lead_time, setup_cost):
    case = {"demand": {"pmf": pmf}, "lead_time": lead_time, "setup_cost": setup_cost} | COSTS
    least = min(
        markov_chain(pmf, lead_time, setup_cost, low, high)[0]
        for low in range(-4, 13)
        for high in range(low + 1, 26)
    )
    assert min_max(**case, horizon="long-run").cost == pytest.approx(least, abs=1e-10)
    rule = min_max(**case)
    assert rule.cost - rule.excess_cost == pytest.approx(least, abs=1e-10)


def test_a_wide_policy_goes_through_the_fft_unharmed():
    pmf = stats.binom.pmf(np.arange(6), 5, 0.4)
    policy = {"reorder_point": -100, "order_up_to": 1100}
    priced = min_max(demand={"pmf": pmf}, setup_cost=1e5, **COSTS, **policy)
    assert priced.cost == pytest.approx(markov_chain(pmf, 1, 1e5, **policy)[0], rel=1e-10)


def test_steady_demand_gives_the_economic_order_quantity():
    best = min_max(demand={"integers": [1, 1]}, setup_cost=5e8, horizon="long-run", **COSTS)
    assert best.cost == pytest.approx((2 * 5e8 * 0.9) ** 0.5, rel=1e-8)


def test_an_order_of_nothing_costs_nothing():
    case = {"demand": {"pmf": [0.5, 0.5]}, "order_up_to": 1}
    assert min_max(**case, reorder_point=1).cost == min_max(**case, reorder_point=0).cost


def uniform_renewal_cost(reorder_point, order_up_to, setup_cost):
    """Demand uniform on [0, 1], whose renewal density is eˣ − x eˣ⁻¹ [x > 1] up to x = 2."""

    def stock(level):
        inside = np.clip(level, 0, 1)
        return inside**2 / 2 + 4.5 * (1 - inside) ** 2 + max(level - inside, 9 * (inside - level))

    def over_cycle(quantity):
        def weighted(x):
            return (np.exp(x) - (x > 1) * x * np.exp(x - 1)) * quantity(order_up_to - x)

        gap = order_up_to - reorder_point
        kinks = [x for x in (1, order_up_to - 1, order_up_to) if 0 < x < gap]
        return quantity(order_up_to) + integrate.quad(weighted, 0, gap, points=kinks or None)[0]

    return (setup_cost + over_cycle(stock)) / over_cycle(lambda _: 1)


def normal_integral_cost(mean, sd, lead_time, reorder_point, order_up_to, setup_cost):
    """Nyström's method on v(y) = G(y) + E[v(y − D); y − D > s], where D may be negative."""
    reach = order_up_to - reorder_point + 10 * sd**2 / mean + 5 * sd
    nodes, weights = np.polynomial.legendre.leggauss(250)
    levels = np.append(reorder_point + (nodes + 1) * reach / 2, order_up_to)
    moves = stats.norm.pdf(levels[:, None] - levels, mean, sd) * np.append(weights * reach / 2, 0)
    spread = sd * lead_time**0.5
    z = (levels - mean * lead_time) / spread
    stock = spread * (z + 10 * (stats.norm.pdf(z) - z * stats.norm.sf(z)))
    visits = np.linalg.inv(np.eye(len(levels)) - moves)[-1]
    return (setup_cost + visits @ stock) / visits.sum()


@pytest.mark.parametrize("gap", [0, 0.0003, 0.3, 1, 1.9])
def test_uniform_demand_against_its_renewal_density(gap):
    policy = {"reorder_point": 1.2 - gap, "order_up_to": 1.2}
    priced = min_max(demand={"uniform": [0, 1]}, setup_cost=2, **COSTS, **policy)
    assert priced.cost == pytest.approx(uniform_renewal_cost(**policy, setup_cost=2), rel=1e-5)


def test_a_gap_that_meets_an_end_of_uniform_demand_is_still_exact():
    # S - s = 10 is the least demand, so every period orders, as under the default rule.
    rule = min_max()
    priced = min_max(reorder_point=rule.order_up_to - 10, order_up_to=rule.order_up_to)
    assert priced.cost == pytest.approx(rule.cost, rel=1e-12)
    assert priced.order_frequency == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("gap", [0, 7, 120])
@pytest.mark.parametrize(
    ("mean", "sd", "lead_time"), [(50, 8, 1), (47, 8, 1), (10, 5, 3), (4, 8, 2), (1, 10, 1)]
)
def test_normal_demand_with_returns_against_the_integral_equation(mean, sd, lead_time, gap):
    policy = {"reorder_point": mean - 5, "order_up_to": mean - 5 + gap}
    case = {"demand": {"normal": [mean, sd]}, "lead_time": lead_time, "setup_cost": 64}
    assert min_max(**case, **COSTS, **policy).cost == pytest.approx(
        normal_integral_cost(mean, sd, lead_time, **policy, setup_cost=64), rel=1e-5
    )


@pytest.mark.parametrize(
    ("demand", "sd", "setup_cost", "cost_of"),
    [
        ({"uniform": [0, 1]}, 12**-0.5, 1.5, uniform_renewal_cost),
        ({"normal": [10, 5]}, 5, 64, lambda *policy: normal_integral_cost(10, 5, 1, *policy)),
    ],
)
def test_continuous_optimum_is_within_a_lattice_step(demand, sd, setup_cost, cost_of):
    best = min_max(demand=demand, setup_cost=setup_cost, horizon="long-run", **COSTS)
    policy = np.array([best.reorder_point, best.order_up_to])
    search = optimize.minimize(lambda x: cost_of(*x, setup_cost), 1.05 * policy, method="BFGS")
    assert policy == pytest.approx(search.x, abs=sd / 256)
    assert best.cost == pytest.approx(search.fun, rel=1e-5)
