"""Trajectories: balances, cases worked on paper, and refusals."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orderupto import InputError, ModelWarning, UnstableError, chain, simulate

POLICIES = [
    {"ar": [0.6], "gains": [0.5, 1.2]},
    {"forecast": {"exponential": 0.4}, "safety_lead_time": 1},
    {"forecast": {"moving_average": 3}, "safety_stocks": [2, 5]},
    {"order_up_to": 30, "reorder_point": 12},
    {"order_up_to": 30, "review_period": 3},
    {"policy": lambda state: 2 * state.demand - 0.3 * state.position},
]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    history=st.lists(st.sampled_from([0, 0, 1, 4.5, 20]), min_size=1, max_size=40),
    policy=st.sampled_from(POLICIES),
    lead_times=st.lists(st.integers(1, 5), min_size=2, max_size=2),
    lag=st.integers(0, 3),
    opening=st.integers(-20, 20),
    negative_orders=st.booleans(),
    capacity=st.sampled_from([None, 6]),
    lost_sales=st.booleans(),
    upstream_shortages=st.booleans(),
)
def test_stock_balances_in_every_period(policy, opening, **inputs):
    openings = [abs(opening) if inputs["lost_sales"] else opening, opening]
    run = simulate(**policy, **inputs, opening_stocks=openings, trajectories=1)
    demand, received, stock, order = (
        path[0] for path in (run.demand_path, run.received_path, run.stock_path, run.order_path)
    )
    lost = run.unmet_path[0] * [[inputs["lost_sales"]], [False]]
    assert np.diff(stock, prepend=np.c_[openings]) == pytest.approx(received - demand + lost)
    assert demand.tolist() == [inputs["history"], order[0].tolist()]
    shipped = order.copy()
    if inputs["upstream_shortages"]:
        shipped[0] -= np.diff(np.maximum(-stock[1], 0), prepend=max(-opening, 0))
        assert shipped.min() > -1e-9
        assert np.all(np.cumsum(shipped[0] - received[1]) <= max(opening, 0) + 1e-9)
    for arrivals, sent, lead_time in zip(received, shipped, inputs["lead_times"], strict=True):
        assert arrivals == pytest.approx([*[0] * lead_time, *sent][: len(sent)], abs=1e-9)
    assert inputs["negative_orders"] or order.min() >= 0
    assert order.max() <= (inputs["capacity"] or np.inf)
    assert not inputs["lost_sales"] or stock[0].min() >= 0
    assert run.stock_sd == pytest.approx(stock.std(axis=1), abs=1e-5)
    assert run.mean_backlog == pytest.approx(np.maximum(-stock, 0).mean(axis=1))


@pytest.mark.parametrize("forecast", ["mmse", {"exponential": 1.3}, {"moving_average": 3}])
def test_one_shock_gives_the_exact_impulse_responses(forecast):
    system = {"ar": [0.6], "ma": [0.3], "lead_times": [2, 4, 1], "gains": [0.3, 1.4, 0.8], "lag": 2}
    system |= {"forecast": forecast, "safety_lead_time": 0.25}
    history = 8 + np.array([1, *0.9 * 0.6 ** np.arange(29)])
    run = simulate(**system, history=history, mean=8, trajectories=1)
    exact = chain(**system, impulse_periods=30)
    assert run.order_path[0] - 8 == pytest.approx(exact.order_impulse, abs=1e-9)
    assert run.stock_path[0] - 2 == pytest.approx(exact.stock_impulse, abs=1e-9)


def test_hd_orders_the_mean_of_the_last_two_demands_seen():
    inputs = {"history": [8, 2, 0, 0, 6], "mean": 4, "lead_times": [3], "lag": 1}
    run = simulate(**inputs, forecast={"last_demand": -0.5}, trajectories=1)
    assert run.order_path.ravel().tolist() == [4, 6, 5, 1, 0]


def test_min_max_from_a_backlog_orders_at_the_reorder_point():
    policy = {"lead_times": [1], "reorder_point": 3, "order_up_to": 10}
    run = simulate(history=[0, 7, 0, 6], **policy, opening_stocks=[-4], trajectories=1)
    frame = run.trajectories()
    assert frame["stock"].tolist() == [-4, 3, 10, 4]
    assert frame["order"].tolist() == [14, 7, 0, 0]
    assert (run.share_short, run.share_ordering, run.fill_rate) == (0.25, 0.5, 1)


def test_lost_sales_leave_no_backlog():
    rule = {"forecast": {"exponential": 0.5}, "lead_times": [3]}
    assert simulate(demand={"poisson": 5}, **rule, lost_sales=True, periods=500).mean_backlog == [0]


@pytest.mark.parametrize("mean", [0, 1e-4])
@pytest.mark.filterwarnings("ignore:demand. it is negative")
def test_lost_sales_run_at_a_mean_too_low_to_settle(mean):
    with pytest.warns(ModelWarning, match="may not sell an excess"):
        run = simulate(mean=mean, lost_sales=True, periods=20, replications=1)
    assert run.mean_backlog[0] == 0 and run.warm_up < 101_000


def test_rounding_is_not_counted_as_an_order():
    run = simulate(history=[0.1, 0, 0, 0.7, 0] * 20, lead_times=[3], order_up_to=0.9)
    assert run.share_ordering == [0.4]


def test_the_frame_has_a_row_for_each_point_replication_echelon_and_period():
    run = simulate(sigma=[1, 2], periods=5, replications=70, trajectories=66)
    stock = run.trajectories().set_index(["point", "replication", "echelon", "period"])["stock"]
    assert len(stock) == 2 * 66 * 2 * 5
    assert stock[2, 66, 1, 4] == run.stock_path[1, 65, 0, 3]


def test_the_frame_has_a_plain_column_for_each_echelon():
    run = simulate(sigma=[0, 2], periods=5)
    frame = run.to_frame()
    assert frame["stock_sd.1"].tolist() == run.stock_sd[:, 1].tolist()
    assert frame["bullwhip.0"].tolist() == pytest.approx([np.nan, run.bullwhip[1][0]], nan_ok=True)


def test_memory_does_not_grow_with_the_periods():
    def peak(periods):
        tracemalloc.start()
        simulate(periods=periods, replications=8)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    simulate(periods=1)
    one_series = 45_000 * 8 * np.dtype(float).itemsize
    assert peak(50_000) - peak(5_000) < one_series / 10


@pytest.mark.parametrize(
    ("inputs", "error", "message"),
    [
        ({"capacity": 100}, UnstableError, "capacity: 100"),
        ({"mean": 0, "negative_orders": False}, UnstableError, "mean: 0"),
        ({"assumed_ar": [1.0]}, UnstableError, "assumed_ar"),
        ({"ma": [1], "assumed_ar": [0.5]}, InputError, "never forgets its start"),
        ({"ar": [0.9999999]}, InputError, "warm_up is 1.4e"),
        ({"periods": 10**8, "warm_up": 0}, InputError, "at most 1e\\+10"),
        ({"periods": 10**6, "trajectories": 100}, InputError, "trajectories × periods"),
        ({"trajectories": 129}, InputError, "at most replications"),
        ({"reorder_point": 3}, InputError, "without order_up_to"),
        ({"reorder_point": 5, "order_up_to": 3}, InputError, "must not be above"),
        ({"order_up_to": 3, "gains": [0.5, 1]}, InputError, "gains is not allowed"),
        ({"demand": {"poisson": 3}, "ar": [0.5]}, InputError, "ar is not allowed with demand"),
        ({"history": [1, 2], "periods": 3}, InputError, "history has 2 periods"),
        ({"history": [1, None]}, InputError, "history.1"),
        ({"history": [1], "replications": 5}, InputError, "replications is not allowed"),
        ({"lost_sales": True, "opening_stocks": [-1, 0]}, InputError, "no backlog"),
        ({"history": [[1, 2], [1]]}, InputError, "history 1 has 1 periods"),
        ({"history": [[1, 2], [1, "x"]]}, InputError, "history.1.1: 'x'"),
        ({"history": [{"sales": 1}]}, InputError, "a table is not allowed"),
        ({"capacities": [120, 90]}, UnstableError, "capacities.1: 90"),
        ({"capacities": [120, 0]}, InputError, "capacities.1: 0"),
        ({"holding_costs": [1, -1]}, InputError, "holding_costs.1: -1"),
        ({"backlog_costs": [1]}, InputError, "as many entries as lead_times"),
        ({"holding_costs": [1, 1], "holding_cost": 2}, InputError, "with holding_costs"),
        ({"safety_stocks": [1]}, InputError, "as many entries as lead_times"),
    ],
)
def test_bad_input_is_refused(inputs, error, message):
    with pytest.raises(error, match=message):
        simulate(**inputs)
