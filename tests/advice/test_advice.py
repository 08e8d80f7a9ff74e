"""The backtest against plain loops, and the choice against leaks and awkward demand."""

import numpy as np
import pandas as pd
import pytest

from orderupto import DemandHistory, InputError, advise, best_linear, min_max
from orderupto.advice import advice as driver
from orderupto.advice import items, summary
from orderupto.advice.rules import candidates

OUTCOMES = ["holdout_cost", "baseline_holdout_cost"]
SETTINGS = [
    *("policy", "rule", "order_formula", "forecast_formula", "alpha", "gain", "demand_weight"),
    *("forecast_start", "safety_stock", "capacity", "reorder_point", "order_up_to"),
]


def history(rows, starts=None):
    table = pd.DataFrame(
        (f"item {place}", (starts[place] if starts else 0) + period, float(demand))
        for place, row in enumerate(rows)
        for period, demand in enumerate(row)
    ).set_axis(["item", "period", "demand"], axis=1)
    return DemandHistory(table, "week", 52, (), {})


def steady(count, periods, seed=0):
    return np.random.default_rng(seed).poisson(40, (count, periods))


def force(monkeypatch, candidate):
    def choose(evidence, terms):
        return pd.Series(candidate, np.concatenate([part.places for part in evidence]))

    monkeypatch.setattr(driver, "choose", choose)


def spreadsheet(row, demand, lead_time):
    """Orders and net stock from the stated formulas alone."""
    lot = np.nan_to_num(row.order_up_to - row.reorder_point)
    orders, stocks = [row.forecast_start] * lead_time, [row.safety_stock + lot]
    cells = {"MAX": max, "IF": lambda test, yes, no: yes if test else no}
    cells["forecast"] = row.forecast_start
    for cells["demand"] in demand:
        stocks.append(stocks[-1] + orders[-lead_time] - cells["demand"])
        cells["position"] = stocks[-1] + sum(orders[len(orders) - lead_time + 1 :])
        cells["forecast"] = eval(row.forecast_formula or "forecast", cells)
        orders.append(eval(row.order_formula, cells))
    return np.array(orders[lead_time:]), np.array(stocks[1:]), cells["forecast"]


@pytest.mark.parametrize("lead_time", [1, 4])
def test_every_stated_formula_gives_the_simulators_orders_and_the_stated_figures(
    monkeypatch, lead_time
):
    demand = np.random.default_rng(3).gamma(2, 10, 60) + np.linspace(0, 15, 60)
    terms = {"lead_time": lead_time, "regular_cost": 10, "overtime_cost": 40, "setup_cost": 70}
    rules = candidates(advise(history([demand]), **terms).terms)
    assert {rule.policy for rule in rules} == {
        *("textbook", "order-up-to", "base stock", "HD", "best linear", "proportional", "(s,S)")
    }
    charged = []
    for number, rule in enumerate(rules):
        force(monkeypatch, number)
        advice = advise(history([demand]), **terms)
        row, simulated = advice.items.iloc[0], advice.trajectory("item 0")
        orders, stock, forecast = spreadsheet(row, demand, lead_time)
        assert row.rule == rule.label
        assert orders == pytest.approx(simulated["order"].to_numpy(), abs=1e-3)
        assert stock == pytest.approx(simulated["stock"].to_numpy(), abs=1e-3)
        assert forecast == pytest.approx(row.latest_forecast)
        assert np.quantile(stock[lead_time:40], 2 / 52) == pytest.approx(0, abs=1e-3)
        assert np.quantile(orders[lead_time:40], 30 / 40) == pytest.approx(row.capacity, abs=1e-3)

        faced, orders, stock = demand[40:], orders[40:], stock[40:]
        if number == 0:
            due = min(faced.sum(), orders.sum())
        put_off = max(due - orders.sum(), 0)
        set_up = 70 * min(put_off / (row.order_up_to - row.reorder_point), 1) if rule.lots else 0
        charged.append(30 * put_off + set_up)
        inventory = 2 * stock.clip(min=0) - 50 * stock.clip(max=0)
        production = 10 * row.capacity + 40 * (orders - row.capacity).clip(min=0) - 10 * orders
        cost = (inventory + production + 70 * (orders > 0)).sum() + charged[-1]
        assert row.holdout_cost == pytest.approx(cost / 20, rel=1e-4)
        met = np.minimum(faced, (stock + faced).clip(min=0))
        assert row.fill_rate == pytest.approx(met.sum() / faced.sum(), abs=1e-4)
        assert row.bullwhip == pytest.approx(orders.var() / faced.var(), rel=1e-3)
    assert charged[0] == 0 < max(charged)


def test_hd_orders_the_mean_of_two_demands_and_base_stock_the_last(monkeypatch):
    demand = steady(1, 30)[0]
    rules = [rule.policy for rule in candidates(advise(history([demand])).terms)]
    expected = {"HD": (demand[1:] + demand[:-1]) / 2, "base stock": demand[1:]}
    for policy, orders in expected.items():
        force(monkeypatch, rules.index(policy))
        simulated = advise(history([demand])).trajectory("item 0")["order"]
        assert simulated[1:].to_numpy() == pytest.approx(orders)


def test_ar1_rules_take_their_coefficients_from_the_items_autocorrelation(monkeypatch):
    demand = np.random.default_rng(0).normal(size=30_000)
    for period in range(1, len(demand)):
        demand[period] += 0.6 * demand[period - 1]
    long = history([demand + 100])
    labels = [rule.label for rule in candidates(advise(long).terms)]
    force(monkeypatch, labels.index("order-up-to, AR(1) forecast"))
    assert advise(long).items["demand_weight"][0] == pytest.approx(0.6 + 0.6**2 + 0.6**3)
    force(monkeypatch, labels.index("best linear"))
    theory = best_linear(rho=0.6, mean=100, sigma=1, lag=0, production_delay=2)
    assert advise(long).items["holdout_cost"][0] == pytest.approx(theory.cost - 2500, rel=0.06)


def test_held_out_demand_changes_neither_choice_nor_settings():
    random = np.random.default_rng(1)
    lengths = [90] * 30 + list(random.integers(20, 80, 30))
    starts = [0] * 30 + [int(random.integers(0, 91 - length)) for length in lengths[30:]]
    rows = [random.poisson(40, length) for length in lengths]
    before = advise(history(rows, starts), setup_cost=5)
    for row in rows:
        held_out = row[2 * len(row) // 3 :]
        held_out[:] = random.integers(0, 2, len(held_out)) * random.integers(1, 5000)
    after = advise(history(rows, starts), setup_cost=5)
    assert before.items["policy"].nunique() > 1
    pd.testing.assert_frame_equal(before.items[SETTINGS], after.items[SETTINGS])
    assert (before.items[OUTCOMES] != after.items[OUTCOMES]).all(axis=None)


def test_an_item_that_ends_early_learns_nothing_from_others_in_its_held_out_periods():
    rows = [*steady(40, 150), steady(1, 105)[0]]  # the last is held out from period 70
    before = advise(history(rows)).items
    for row in rows[:-1]:
        row[70:] *= np.arange(1, 81)
    after = advise(history(rows)).items
    assert before["policy"].iloc[-1] != "textbook"
    pd.testing.assert_series_equal(before[SETTINGS].iloc[-1], after[SETTINGS].iloc[-1])
    assert before["rule"][0] != after["rule"][0]


def test_evidence_too_thin_for_one_item_is_enough_when_pooled():
    demand = steady(60, 52)
    alone, pooled = advise(history(demand[:1])), advise(history(demand))
    assert (alone.items["policy"][0], alone.saving) == ("textbook", 0)
    assert pooled.items["policy"][0] != "textbook"
    assert 0.15 < pooled.saving_low < pooled.saving < pooled.saving_high


@pytest.mark.parametrize("count", [1, 10, 80])
@pytest.mark.parametrize("periods", [48, 156])
def test_awkward_catalogues_cost_no_more_than_the_textbook_rule(count, periods):
    random = np.random.default_rng([count, periods])
    clock, each = np.arange(periods), (count, 1)
    rates = {
        "intermittent": 6 * (random.random((count, periods)) < 0.2),
        "rising": 20 + random.uniform(20, 80, each) * clock / periods,
        "falling": 80 - random.uniform(30, 70, each) * clock / periods,
        "seasonal": 60 + 35 * np.sin(2 * np.pi * (clock / 52 + random.random(each))),
    }
    savings = {kind: advise(history(random.poisson(rate))).saving for kind, rate in rates.items()}
    assert min(savings.values()) >= -0.02, savings


def test_a_set_up_cost_brings_lots_for_the_items_that_are_worth_batching():
    demand = [*np.random.default_rng(0).poisson(4, (20, 90)), *(30 * steady(20, 90))]
    policies = advise(history(demand), setup_cost=500).items["policy"]
    assert set(policies[:20]) == {"(s,S)"}
    assert "(s,S)" not in {*policies[20:], *advise(history(demand)).backtests["policy"]}


def test_the_interval_holds_the_long_run_saving_in_most_histories():
    results = [advise(history(steady(15, 90, seed))) for seed in range(30)]
    typical = np.mean([each.saving for each in results])
    assert sum(each.saving_low < typical < each.saving_high for each in results) >= 24
    assert np.mean([each.saving_high - each.saving_low for each in results]) < typical


def test_batch_size_and_the_order_of_items_change_nothing(monkeypatch):
    demand = steady(30, 60)
    whole = advise(history(demand)).items.drop(columns="item")
    monkeypatch.setattr(items, "_PERIODS_IN_A_BATCH", 500)
    steps = []
    parts = advise(history(demand[::-1]), progress=lambda *step: steps.append(step)).items
    pd.testing.assert_frame_equal(whole, parts[::-1].drop(columns="item").reset_index(drop=True))
    assert len(steps) > 1 and steps[-1] == (30, 30)


def test_constant_empty_and_short_items_get_a_row_without_noise():
    table = advise(history([[0.1] * 40, [0] * 40, [5], [1, 2, 3] * 3])).items
    assert set(table["policy"]) == {"textbook"}
    assert table["holdout_cost"][:2].tolist() == [0, 0]
    assert table[["saving", "bullwhip"]].isna().all(axis=None)
    assert table["note"][3] == "too short to backtest: 9 of the 12 periods needed"


def test_a_path_a_history_and_a_shuffled_frame_give_the_same_advice(tmp_path):
    read = history(steady(5, 40) / 8)
    read.table.to_csv(tmp_path / "sales.csv", index=False)
    expected = advise(read).items
    for source in (tmp_path / "sales.csv", read.table.sample(frac=1, random_state=0)):
        found = advise(source).items.sort_values("item", ignore_index=True)
        pd.testing.assert_frame_equal(found[SETTINGS + OUTCOMES], expected[SETTINGS + OUTCOMES])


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
        ({"history": pd.DataFrame({"sku": [1]})}, "needs one each of item, period and demand"),
        ({"history": pd.DataFrame(columns=["item", "period", "demand"])}, "^the data frame: "),
        ({"history": [1, 2, 3]}, "a list is not allowed"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(InputError, match=message):
        advise(**{"history": history(steady(1, 20))} | given)


def test_a_lot_that_outlasts_the_history_gets_the_reorder_point_of_the_exact_optimum():
    costs = {"setup_cost": 100, "holding_cost": 0.02, "backlog_cost": 2}
    demand = np.random.default_rng(0).poisson(1, (40, 52))
    items = advise(history(demand), **costs, regular_cost=0, overtime_cost=0).items
    exact = min_max(**costs, demand={"poisson": 1}, unit_cost=0, lead_time=3, horizon="long-run")
    assert set(items["policy"]) == {"(s,S)"}
    assert items["reorder_point"].mean() == pytest.approx(exact.reorder_point + 0.5, abs=1.5)
    assert items["fill_rate"].mean() > 0.98
    # No item orders in its last third, but each pays for the part of a lot that it used.
    assert exact.cost < items["holdout_cost"].mean() < 1.5 * exact.cost


def test_a_peak_that_no_rehearsal_saw_is_a_loss_with_a_warning():
    demand = np.random.default_rng(0).poisson(30 + 60 * (np.arange(52) > 45), (30, 52))
    advice = advise(history(demand))
    assert advice.saving < 0 and "Keep the textbook rule" in summary.verdict(advice)
    assert "30 items have a new rule from under two years" in " ".join(summary.cautions(advice))


def test_costs_too_far_apart_are_refused():
    with pytest.raises(InputError, match=r"backlog_cost = 1e-100 and overtime_cost = 50 \(assumed"):
        advise(history(steady(1, 52)), backlog_cost=1e-100)
