"""The backtest against plain loops and exact optima, and the advice against leaks."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from orderupto import DemandHistory, InputError, advise, best_policy, min_max
from orderupto.advice.inputs.history import continued
from orderupto.advice.ordering.levels import band, projected_stock
from orderupto.advice.ordering.tables import saving
from tests.advice.histories import STOCK, history, steady

CASES = {
    "stock": STOCK,
    "capacity": {"regular_cost": 10, "overtime_cost": 40, "capacity_review": 5},
    "set-up": STOCK | {"setup_cost": 20},
    "lost sales": STOCK | {"lost_sales": True},
    "all": {"setup_cost": 400, "lost_sales": True, "capacity_review": 2},
    "aim": {"service_level": 0.99, "regular_cost": 0, "overtime_cost": 0},
}
POLICIES = {"capacity": "two-level", "set-up": "(s,S)", "all": "two-level"}


@pytest.fixture(scope="module")
def mixed():
    """Seasonal items, large and small, whole and not, with their own spans and lead times."""
    random = np.random.default_rng(1)
    season = 1 + 0.5 * np.sin(np.pi * np.arange(42) / 6)
    demand = random.poisson(np.outer([60, 30, 8, 0.6, 25, 40, 15, 90], season)).astype(float)
    demand[1] /= 7
    starts, ends = [0, 0, 0, 0, 9, 3, 0, 14], [42, 42, 42, 42, 42, 38, 42, 42]
    rows = [row[start:end] for row, start, end in zip(demand, starts, ends, strict=True)]
    own = {"lead_time": [3, 1, 2, 4, 3, 8, 2, 1], "pack_size": [None] * 6 + [6, 1]}
    own["min_order"] = [None] * 6 + [20, 110]
    return history(rows, starts), pd.DataFrame({"item": [f"item {n}" for n in range(8)]} | own)


@pytest.fixture(scope="module", params=CASES)
def case(request, mixed):
    return (
        request.param,
        CASES[request.param],
        advise(mixed[0], items=mixed[1], **CASES[request.param]),
    )


def flows(demand, lead_time, rule, lost_sales=False, stock=0.0, flow=0.0):
    """Orders, and the stock less any sales lost. `rule` gets the period and the position."""
    orders, ends = [flow] * lead_time, []
    for period, wanted in enumerate(demand):
        ends.append(stock + orders[period] - wanted)
        stock = max(ends[-1], 0) if lost_sales else ends[-1]
        orders.append(rule(period, stock + sum(orders[period + 1 :])))
    return np.array(orders[lead_time:]), np.array(ends)


def textbook(demand, row, costs):
    split, lead_time = 2 * len(demand) // 3, row.lead_time
    mean = demand[:split].mean()
    forecast = pd.Series([mean, *demand]).ewm(alpha=0.2, adjust=False).mean().to_numpy()[1:]

    def run(safety, lost_sales):
        def rule(period, position):
            return max(lead_time * forecast[period] + safety - position, 0)

        opening = max(safety, 0) if lost_sales else safety
        return flows(demand, lead_time, rule, lost_sales, opening, mean)

    orders, stock = (each[lead_time:split] for each in run(0, False))
    share = 1 - costs.regular_cost / costs.overtime_cost if costs.overtime_cost else 1
    safety = -np.quantile(stock, costs.holding_cost / (costs.holding_cost + costs.backlog_cost))
    return *run(safety, costs.lost_sales), np.quantile(orders, share)


def cost(orders, stock, capacity, costs):
    return (
        costs.holding_cost * stock.clip(min=0)
        - costs.backlog_cost * stock.clip(max=0)
        + costs.regular_cost * (capacity - orders)
        + costs.overtime_cost * (orders - capacity).clip(min=0)
        + costs.setup_cost * (orders > 1e-9)
    )


def test_the_stated_figures_are_those_of_plain_loops(case):
    name, _, advice = case
    costs = advice.terms
    assert advice.items["policy"][0] == POLICIES.get(name, "order-up-to")
    for row in advice.items[advice.items["pack_size"].isna()].itertuples():
        path = advice.trajectory(row.item)
        demand, late = path["demand"].to_numpy(), slice(2 * len(path) // 3, None)
        usual = textbook(demand, row, costs)
        assert row.baseline_holdout_cost == pytest.approx(cost(*usual, costs)[late].mean())

        orders, stock = flows(
            demand,
            row.lead_time,
            lambda period, _, placed=path["order"]: placed[period],
            costs.lost_sales,
        )
        on_hand = stock.clip(min=0) if costs.lost_sales else stock
        assert path["stock"].to_numpy() == pytest.approx(on_hand)
        unmet = np.clip(-stock, 0, demand)[late].sum()
        sold = demand[late].sum() - costs.lost_sales * unmet
        put_off = max(min(sold, usual[0][late].sum()) - orders[late].sum(), 0)
        paid = cost(orders, stock, path["capacity"].to_numpy(), costs)[late].sum()
        paid += (costs.overtime_cost - costs.regular_cost) * put_off
        if costs.setup_cost:
            lot = np.sqrt(2 * costs.setup_cost * demand.mean() / costs.holding_cost)
            paid += costs.setup_cost * min(put_off / lot, 1)
        assert row.holdout_cost == pytest.approx(paid / row.holdout_periods)
        assert row.fill_rate == pytest.approx(1 - unmet / demand[late].sum())
        assert row.service_level == pytest.approx((stock[late] > -1e-9).mean())
        assert row.bullwhip == pytest.approx(orders[late].var() / demand[late].var())


def test_late_demand_of_any_item_moves_no_earlier_order(case, mixed):
    _, given, advice = case
    table = mixed[0].table.copy()
    late = table["period"] >= 27
    table.loc[late, "demand"] = np.random.default_rng(0).exponential(500, late.sum())
    changed = advise(DemandHistory(table, "month", 12, (), {}), items=mixed[1], **given)
    before, after = advice.trajectories, changed.trajectories
    pd.testing.assert_frame_equal(before[~late], after[~late], check_exact=True)
    assert (before["order"] != after["order"])[late].mean() > 0.5


@pytest.fixture(scope="module")
def shortened(case, mixed):
    """The advice in period 32, given the stock that the whole backtest had then."""
    _, given, advice = case
    items, paths = mixed[1].copy(), advice.trajectories.set_index(["period", "item"])
    items["on_hand"] = paths.loc[32, "stock"].to_numpy()
    for ahead in range(1, 8):
        items[f"due_{ahead}"] = [
            paths["order"][32 + ahead - row.lead_time, row.item] if ahead < row.lead_time else None
            for row in items.itertuples()
        ]
    table = mixed[0].table.query("period <= 32")
    return advise(DemandHistory(table, "month", 12, (), {}), items=items, **given)


def test_order_now_on_a_shortened_history_is_the_backtests_order(case, shortened):
    orders = case[2].trajectories.query("period == 32")["order"].to_numpy()
    assert shortened.items["order_now"].to_numpy() == pytest.approx(orders)
    assert orders.any() and not (case[2].trajectory("item 6")["order"][4:] % 6).any()
    assert not (case[2].trajectory("item 0")["order"] % 1).any()


def test_the_formulas_give_the_forecast_and_the_order(shortened):
    column = pd.Series(shortened.forecasts.iloc[:, 2].to_numpy(), shortened.forecasts.index + 2)
    functions = {"MAX": max, "MIN": min, "ROUND": round, "IF": lambda test, a, b: a if test else b}
    for row in shortened.items.itertuples():
        rows = [int(number) for number in re.findall(r"C(\d+)", row.forecast_formula)]
        forecast = column.loc[rows[0] : rows[-1]].mean()
        assert forecast == pytest.approx(row.latest_forecast)
        cells = functions | row._asdict() | {"forecast": forecast}
        assert eval(row.order_formula, cells) == pytest.approx(row.order_now, abs=1e-3)


def test_capacity_changes_only_at_reviews_and_a_lead_time_after_its_cause():
    demand = steady(1, 40)[0]
    given = {"lead_time": 3, "capacity_review": 5}
    before = advise(history([demand]), **given).trajectory("item 0")["capacity"]
    assert set(np.flatnonzero(before.diff().fillna(0)) % 5) == {2}
    for jump, first_change in ((19, 22), (20, 27)):
        changed = history([demand + 100 * (np.arange(40) >= jump)])
        after = advise(changed, **given).trajectory("item 0")["capacity"]
        assert (before != after).idxmax() == first_change


def test_an_items_own_inputs_act_as_common_ones_and_leave_the_others_alone(mixed):
    own = {"lead_time": 5, "service_level": 0.8, "regular_cost": 0, "overtime_cost": 0}
    table = pd.DataFrame([{"item": "item 0"} | own])
    apart, common = advise(mixed[0], items=table), advise(mixed[0], **own)
    columns = ["holdout_cost", "baseline_holdout_cost", "safety_stock", "latest_forecast"]
    # Items pool their errors, which the others' lead times move a little, and levels are whole.
    near = {"rtol": 0.03, "atol": 1.001}
    pd.testing.assert_frame_equal(apart.items[columns][:1], common.items[columns][:1], **near)
    assumed = advise(mixed[0])
    pd.testing.assert_frame_equal(apart.items[columns][1:], assumed.items[columns][1:], rtol=0.03)
    free = advise(mixed[0], regular_cost=0, overtime_cost=0)
    assert assumed.saving_without_capacity == pytest.approx(free.saving)
    assert free.saving_without_capacity is None and free.saving_parts["rule"] == pytest.approx(0)
    totals = assumed.backtests.groupby("rule", sort=False)["holdout_cost"].sum()
    parts = assumed.saving_parts
    assert parts["updating"] == pytest.approx(1 - totals.iloc[1] / totals.iloc[0])
    assert sum(parts.values()) == pytest.approx(assumed.saving)


def test_the_two_level_rule_is_near_the_best_policy_and_beats_the_papers():
    demand = np.random.default_rng(0).normal(100, 10, (60, 150))
    advice = advise(history(demand, season=1), capacity_review=4)
    best = best_policy(rho=0, lag=0, production_delay=2).avoidable_cost  # knows mean and sd
    assert 0.95 * best < advice.items["holdout_cost"].mean() < 1.2 * best
    costs = advice.backtests.groupby("policy")["holdout_cost"].sum()
    assert costs.idxmin() == "two-level" and {"HD", "proportional", "best linear"} < set(
        costs.index
    )


def test_cheap_holding_buys_no_capacity_that_stays_idle():
    advice = advise(history(steady(6, 40), season=1), holding_cost=1e-4)
    assert advice.items["capacity"].max() < 50 and advice.saving > 0.5


def test_lots_are_near_the_exact_optimum():
    costs = {"setup_cost": 64, "holding_cost": 1, "backlog_cost": 9, "lead_time": 2}
    demand = np.random.default_rng(0).poisson(10, (60, 120))
    items = advise(history(demand, season=1), **costs, regular_cost=0, overtime_cost=0).items
    exact = min_max(**costs, demand={"poisson": 10}, unit_cost=0, horizon="long-run")
    assert items["reorder_point"].mean() == pytest.approx(exact.reorder_point, abs=1.5)
    assert items["order_up_to"].mean() == pytest.approx(exact.order_up_to, abs=2.5)
    assert items["holdout_cost"].mean() == pytest.approx(exact.cost, rel=0.05)


@pytest.mark.parametrize(("area", "service"), [(0.01, 0.99), (0.3, 0.2), (50, 0.9)])
def test_the_band_is_the_cheapest_by_direct_search(area, service):
    def mean_cost(ends):
        positions = np.linspace(*ends, 4001)
        newsvendor = stats.norm.pdf(positions) + positions * (stats.norm.cdf(positions) - service)
        return (area + np.trapezoid(newsvendor, positions)) / (ends[1] - ends[0])

    z = stats.norm.ppf(service)
    low, high = optimize.fmin(mean_cost, [z - 1, z + 1], ftol=1e-12, disp=False)
    assert band(np.array(area), np.array(service)) == pytest.approx((z - low, high - z), rel=0.01)


def test_projected_stock_is_the_mean_of_a_simulation():
    draws = np.random.default_rng(0).normal(10, 4, (2, 100_000))
    left = np.maximum(np.maximum(6 + 2 - draws[0], 0) + 11 - draws[1], 0)
    due, mean = np.array([[2.0], [11.0]]), np.full((2, 1), 10.0)
    found = projected_stock(np.array([6.0]), due, mean, np.full((2, 1), 16.0), np.array([3]))
    assert found[0] == pytest.approx(left.mean(), rel=0.03)


def test_with_lost_sales_the_projection_beats_the_rule_for_backlog():
    demand = np.random.default_rng(0).negative_binomial(2, 0.3, (80, 60))
    advice = advise(history(demand), **STOCK | {"backlog_cost": 5}, lead_time=4, lost_sales=True)
    costs = advice.backtests.groupby("rule")["holdout_cost"].sum()
    assert costs["order-up-to, blended forecast"] < 0.9 * costs["order-up-to, same forecast"]


@pytest.mark.parametrize("season", [12, None])
def test_a_season_is_learnt_and_the_service_level_and_intervals_hold(season):
    rate = 50 * (1 + 0.6 * np.sin(np.pi * np.arange(132) / 6))
    demand = np.random.default_rng(0).poisson(rate, (60, 132))
    given = {"service_level": 0.9, "regular_cost": 0, "overtime_cost": 0}
    advice = advise(history(demand[:, :120], season=season), **given)
    assert 0.3 < advice.saving_low < advice.saving < advice.saving_high
    assert advice.items["service_level"].mean() == pytest.approx(0.9, abs=0.03)
    coming = advice.forecasts.query("period < 132")
    assert coming.groupby("period")["forecast"].mean().to_numpy() == pytest.approx(
        rate[120:], rel=0.06
    )
    later = demand[:, 120:].ravel()
    assert 0.86 < ((coming["low"] <= later) & (later <= coming["high"])).mean() < 0.98


def test_the_interval_of_a_saving_covers_the_truth_and_stops_short_of_all():
    random = np.random.default_rng(0)
    found = saving(random.gamma(3, 0.15, (4, 4000)), random.gamma(3, 1, (4, 4000)))
    assert 0.92 < ((found["saving_low"] < 0.85) & (found["saving_high"] > 0.85)).mean() < 0.97
    assert found["saving_high"].max() < 1


def test_the_costs_keep_their_released_properties():
    costs = advise(history(steady(1, 5)), holding_cost=1, backlog_cost=3, regular_cost=10).terms
    assert (costs.overtime_premium, costs.short_share, costs.regular_share) == (40, 0.25, 0.8)


def test_constant_empty_and_short_items_get_advice_without_noise():
    steps = []
    rows = [[0.1] * 40, [0] * 40, [5], [2] * 9]
    advice = advise(
        history(rows, [0, 0, 39, 31]), **STOCK, progress=lambda *step: steps.append(step)
    )
    table = pickle.loads(pickle.dumps(advice)).items
    assert table["holdout_cost"][:2].tolist() == [0, 0]
    assert table["order_up_to"][:2].tolist() == pytest.approx([0.3, 0])
    assert 15 <= table["order_up_to"][2] <= 25
    assert table[["saving", "bullwhip"]].isna().all(axis=None)
    assert table["note"][3] == "too short to backtest: 9 of the 12 periods needed"
    assert steps == sorted(steps) and steps[-1] == (4, 4)
    with pytest.raises(InputError, match="has no backtest"):
        advice.trajectory("item 3")


@pytest.mark.parametrize(
    ("frequency", "name"),
    [("W-MON", "week"), ("MS", "month"), ("QS", "quarter"), ("B", "day"), ("SMS-16", "half-month")],
)
def test_coming_periods_keep_the_calendar(frequency, name):
    periods = pd.date_range("2024-01-01", periods=30, freq=frequency)
    assert list(continued(pd.DatetimeIndex(periods[:20], freq=None), name, 10)) == list(periods)


def test_a_path_a_history_and_a_shuffled_frame_give_the_same_advice(tmp_path):
    read = history(steady(7, 20) / 8, season=None)
    read.table.to_csv(tmp_path / "sales.csv", index=False)
    expected = advise(read).items.select_dtypes(float)
    for source in (tmp_path / "sales.csv", read.table.sample(frac=1, random_state=0)):
        found = advise(source).items.sort_values("item", ignore_index=True)
        pd.testing.assert_frame_equal(found.select_dtypes(float), expected)


def test_a_frame_may_hold_pandas_periods_and_a_bad_item():
    weeks = pd.period_range("2024-01-01", periods=20, freq="W")
    good = pd.DataFrame({"item": 7, "period": weeks, "demand": 3.0})
    advice = advise(pd.concat([good, good.assign(item=8, demand=np.inf)]))
    assert advice.history.period_name == "week"
    assert advice.items.set_index("item")["policy"].notna().to_dict() == {"7": True, "8": False}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"lead_time": 1.5}, "lead_time: 1.5 is not allowed"),
        ({"holding_cost": float("nan")}, "holding_cost: .* is not allowed"),
        ({"backlog_cost": [1, 2]}, "give one value for all items"),
        ({"regular_cost": 60}, r"overtime_cost = 50 \(assumed\) and regular_cost = 60"),
        ({"backlog_cost": 1e-100}, r"backlog_cost = 1e-100 and overtime_cost = 50 \(assumed"),
        ({"service_level": 95}, "service_level: 95 is not allowed; .* below 1"),
        ({"service_level": 0.9, "backlog_cost": 5}, "give only one"),
        ({"capacity_review": 0}, "capacity_review: 0 is not allowed"),
        ({"lost_sales": "no"}, "give True or False"),
        ({"history": pd.DataFrame({"sku": [1]})}, "needs one each of item, period and demand"),
        ({"history": pd.DataFrame(columns=["item", "period", "demand"])}, "^the data frame: "),
        ({"history": [1, 2, 3]}, "a list is not allowed"),
        ({"history": history(steady(600, 1)), "lead_time": 9000}, "too long for 600 items"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(InputError, match=message):
        advise(**{"history": history(steady(1, 20))} | given)
