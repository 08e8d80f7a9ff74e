"""Open orders and events on the history's calendar, and a last period that is not complete."""

import numpy as np
import pandas as pd
import pytest

from orderupto import InputError, ModelWarning, advise
from orderupto.advice.inputs.export import TableQuestion
from orderupto.advice.inputs.history import as_history
from orderupto.advice.inputs.items import gather_inputs

FREE = {"regular_cost": 0, "overtime_cost": 0}
WEEKS = pd.date_range("2025-01-06", "2025-03-03", freq="7D")


def sales(periods, demand=10.0):
    one = pd.DataFrame({"period": periods, "demand": demand})
    return as_history(pd.concat([one.assign(item="a"), one.assign(item="b")]))


@pytest.fixture
def gather(tmp_path):
    def run(periods=WEEKS, given=None, **texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text)
        sources = {name: tmp_path / f"{name}.csv" for name in texts}
        return gather_inputs(sales(periods), given or {}, sources, lambda costs: 4)[2]

    return run


def test_open_orders_arrive_in_the_period_of_their_date(gather):
    orders = (
        "item,quantity,due\na,1,2025-03-09\na,2,2025-03-10\na,4,2025-03-23\na,8,2025-03-24\n"
        "a,16,2025-03-31\nb,6,soon\nb,-1,2025-03-10\nc,5,2025-03-10\n,41,"
    )
    inputs = gather(items="item,on_hand,on_order\na,0,30\nb,0,", open_orders=orders)
    assert inputs.stock.due.T.tolist() == [[3, 4, 8], [3, 3, 0]]
    assert inputs.stock.on_order.tolist() == [31, 6]
    a, b = (" ".join(inputs.remarks.flags[item]) for item in "ab")
    assert "1 on order are overdue" in a and "16 on order are due too late" in a and "has 30" in a
    assert "6 on order have no due date" in b and "'-1' could not" in b
    assert any("not in the history: 'c'" in warning for warning in inputs.warnings)


def test_an_order_that_comes_before_the_next_review_is_delivered_counts(gather):
    orders, given = "item,quantity,due\na,5,2025-03-17", {"lead_time": 1, "review_period": 2}
    assert gather(given=given, open_orders=orders).stock.due[:, 0].tolist() == [0, 5]


@pytest.mark.parametrize(
    ("periods", "due"),
    [
        (WEEKS, "17.03.2025"),
        (WEEKS, "2025-W12"),
        (pd.date_range("2024-01-01", periods=12, freq="MS"), "28 Feb 2025"),
        (pd.bdate_range(end="2025-03-06", periods=40), "2025-03-08"),  # a Saturday
        (range(1, 10), "11"),
    ],
)
def test_each_calendar_places_a_due_date(gather, periods, due):
    stock = gather(periods, open_orders=f"item,quantity,due\na,5,{due}").stock
    assert stock.due[:, 0].tolist() == [0, 5, 0]


def test_dates_that_cannot_be_placed_are_asked_about_or_refused(gather):
    with pytest.raises(TableQuestion, match="--open-orders-date-order day-first"):
        gather(open_orders="item,quantity,due\na,5,04/03/2025")
    for periods, due in ((WEEKS, "2"), (range(9), "2025-03-10")):
        with pytest.raises(InputError, match=f"line 2: due: '{due}' is not allowed"):
            gather(periods, open_orders=f"item,quantity,due\na,5,{due}\nb,5,{due}")


def test_the_settings_keep_what_this_weeks_cells_show(gather):
    saved = gather(open_orders="item;quantity;due\na;1,5;13/03/2025").tables["open_orders"]
    assert (saved["decimal"], saved["date_order"]) == ("comma", "day-first")
    saved = gather(open_orders="item;quantity;due\na;1;2025-03-13").tables["open_orders"]
    assert saved.keys() == {"file", "columns"}


def test_a_week_with_no_open_orders_and_no_events_is_no_error(gather):
    inputs = gather(open_orders="item,quantity,due\n", events="item,period,promotion,forecast\n")
    assert not (inputs.stock.due.any() or inputs.events.promotion.any() or inputs.warnings)


def test_events_fill_their_periods_and_an_empty_item_means_all(gather):
    events = gather(
        events="Item,Period,Sold out,Promotion,Price,Forecast\n"
        "a,2025-01-08,yes,,$2,99\n,2025-03-10,x,1,,\nb,2025-03-10,,no,3,4\nb,2025-03-11,,,5,4\n"
        "a,2024-01-01,1,1,1,1\na,2030-01-01,1,1,1,1"
    ).events
    assert np.argwhere(events.sold_out).tolist() == [[0, 0]]
    assert np.argwhere(events.promotion).tolist() == [[9, 0]]
    assert (events.price[0, 0], events.price[9, 1], np.isfinite(events.price).sum()) == (2, 4, 2)
    assert (events.forecast[9, 1], np.isfinite(events.forecast).sum()) == (8, 1)


def test_events_in_other_headers_are_asked_about(gather):
    with pytest.raises(TableQuestion, match="--events-column promotion=Aktion"):
        gather(events="item,period,Aktion\na,2025-01-06,1")


def test_an_item_with_only_a_forecast_joins_the_list_and_not_the_history():
    events = pd.DataFrame({"item": ["new"], "period": [pd.Timestamp("2025-03-10")], "forecast": 7})
    advice = advise(sales(WEEKS), events=events, lead_time=2, **FREE)
    assert "only 1 of the next 2 weeks" in advice.orders.set_index("item")["flag"]["new"]
    assert set(advice.history.table["item"]) == {"a", "b"}


def test_a_last_month_that_is_incomplete_is_doubted_and_can_be_left_out():
    months = pd.date_range("2022-01-01", periods=26, freq="MS")
    history = sales(months, [100.0] * 25 + [20])
    with pytest.warns(ModelWarning, match="2024-02-01, has only 20% .* --drop-last-period"):
        advise(history)
    advice = advise(history, drop_last_period=True)
    assert advice.orders["forecast"].tolist() == [100, 100] and not advice.warnings


def test_a_fall_that_comes_every_year_is_not_doubted():
    months = pd.date_range("2022-01-01", periods=37, freq="MS")
    assert not advise(sales(months, np.where(months.month == 1, 20.0, 100))).warnings
