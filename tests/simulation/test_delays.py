"""Random lead times, with orders that cross."""

import numpy as np
import pytest

from orderupto import InputError, UnstableError, chain, simulate
from orderupto.simulation.streams import BLOCK
from tests.simulation.agreement import assert_agrees

TWO_OR_FOUR = {"lead_times": [2], "delays": [[0.5, 0, 0.5]]}


@pytest.mark.parametrize("rule", [{"order_up_to": 300}, {"safety_lead_time": 1}])
def test_base_stock_with_orders_that_cross(rule):
    """Robinson, Bradley and Thomas (2001): Var = σ² E[L] + μ² Σ P(L > k) P(L ≤ k)."""
    assert round((10**2 * 3 + 100**2 * 2 * 0.25) ** 0.5, 2) == 72.80
    run = simulate(mean=100, sigma=10, **TWO_OR_FOUR, **rule, periods=2000)
    assert_agrees(run, "stock_sd", 72.80, precision=0.002)
    assert run.mean_on_hand == pytest.approx(run.mean_backlog, abs=1)


def test_each_echelon_has_delays_of_its_own():
    chances = np.array([0.6, 0.1, 0, 0.3])
    run = simulate(demand={"poisson": 4}, lead_times=[1, 2, 3], delays=[None, chances, [1, 0]])
    later = 1 - np.cumsum(chances)
    variance = 4 * (2 + later.sum()) + 16 * later @ (1 - later)
    assert_agrees(run, "stock_sd", np.sqrt([4, variance, 12]))


def test_delays_of_different_echelons_are_independent():
    run = simulate(sigma=0, delays=[[0.5, 0.5]] * 2, periods=200, trajectories=128)
    first, second = run.stock_path.swapaxes(0, 1).reshape(2, -1)
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.04


@pytest.mark.parametrize(
    "more", [{}, {"lost_sales": True, "lag": 1}, {"upstream_shortages": True, "reorder_point": 20}]
)
def test_a_certain_delay_is_a_longer_lead_time(more):
    same = {"demand": {"poisson": 6}, "order_up_to": 30, "warm_up": 3, "periods": 50, **more}
    late = simulate(lead_times=[1, 2], delays=[[0, 0, 1], [0, 1]], **same, trajectories=3)
    assert np.array_equal(
        late.stock_path, simulate(lead_times=[3, 3], **same, trajectories=3).stock_path
    )


def test_a_rule_with_one_gain_orders_as_if_nothing_were_late():
    system = {"ar": [0.6], "gains": [0.4, 1], "forecast": {"exponential": 0.3}}
    run = simulate(**system, delays=[[0.3, 0.7], [0.5, 0, 0.5]], periods=2000)
    assert_agrees(run, "bullwhip", chain(**system).bullwhip)


@pytest.mark.parametrize(
    "late",
    [
        TWO_OR_FOUR,
        {"lead_times": [1], "delays": [[0.5, 0.5]]},
        {"lead_times": [1, 3], "upstream_shortages": True},
    ],
)
def test_two_gains_count_a_late_order_as_still_on_order(late):
    def two_gains(state):
        on_order = state.position - state.stock
        return 100 - 0.3 * state.stock + 0.5 * (100 * (state.lead_time - 1) - on_order)

    same, echelons = (
        late | {"warm_up": 0, "periods": 50, "trajectories": 2},
        len(late["lead_times"]),
    )
    gains = {"gains": [0.3] * echelons, "pipeline_gains": [0.5] * echelons}
    built_in = simulate(**gains, forecast={"exponential": 0}, **same)
    assert built_in.order_path == pytest.approx(simulate(policy=two_gains, **same).order_path)


def test_the_stability_of_two_gains_allows_for_the_delays():
    gains = {"gains": [0.8], "pipeline_gains": [0.2]}
    assert chain(lead_times=[2], **gains).stock_sd < 3
    with pytest.raises(UnstableError) as longer:
        chain(lead_times=[4], **gains)
    with pytest.raises(UnstableError, match="with these delays") as late:
        simulate(lead_times=[2], delays=[[0, 0, 1]], **gains)
    assert str(late.value).split("modulus")[1] == str(longer.value).split("modulus")[1]


def test_a_policy_cannot_see_when_an_order_will_come():
    states = []

    def numbered(state):
        states.append(state)
        return state.period

    simulate(policy=numbered, sigma=0, lead_times=[3], delays=[[0.5, 0.5]], warm_up=0, periods=9)
    last = states[-1]
    assert np.all(last.under_way.T == [7, 8])
    assert set(last.position - last.stock - 15) == {0, 6}  # the order of period 6 may be overdue


def test_runs_share_their_demand_and_their_delays():
    same = {"lead_times": [2], "order_up_to": 300, "periods": 30, "trajectories": 70}
    late = simulate(**same, delays=TWO_OR_FOUR["delays"], warm_up=[9, BLOCK + 7])
    assert np.array_equal(late.demand_path[0], simulate(**same).demand_path)
    assert late.stock_path[0] == pytest.approx(late.stock_path[1])


def test_one_history_can_be_replayed_under_many_draws_of_the_delays():
    run = simulate(history=[10] * 400, **TWO_OR_FOUR, replications=100, warm_up=5)
    assert_agrees(run, "stock_sd", 50**0.5)
    assert run.stock_sd_se > 0


@pytest.mark.parametrize(
    ("delays", "message"),
    [
        ([0.5, 0.5], r"delays.0: 0.5 is not allowed; each echelon needs a list"),
        ([[0.5, 0.5]], "as many entries as lead_times"),
        ([[1], [0.5, 0.4]], "delays.1: the chances sum to 0.9"),
        ([[1], []], "sum to 0"),
        ([[1.5, -0.5], [1]], "from 0 to 1"),
        ([[0] * 401 + [1], [1]], "at most 400 periods"),
    ],
)
def test_bad_delays_are_refused(delays, message):
    with pytest.raises(InputError, match=message):
        simulate(delays=delays)
