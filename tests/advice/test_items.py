"""The items table, as people save it and get it wrong."""

import pandas as pd
import pytest

from orderupto import DemandHistory, InputError, ModelWarning, advise

FREE = {"regular_cost": 0, "overtime_cost": 0}
# With demand always 10, the order brings the position up to 10 for each period of lead time.
TABLE = pd.DataFrame(
    [(item, period, 10.0) for item in ("007", "tea") for period in range(6)],
    columns=["item", "period", "demand"],
)
HISTORY = DemandHistory(TABLE, "week", 52, (), {"broken": "has no quantities"})


@pytest.fixture
def advise_with(tmp_path):
    def run(text, encoding="utf-8", **given):
        (tmp_path / "items.csv").write_text(text, encoding=encoding)
        return advise(HISTORY, items=tmp_path / "items.csv", **FREE, **given)

    return run


def test_a_file_from_a_european_spreadsheet_is_read(advise_with):
    text = (
        "Item;Lead time;On hand;Due 1;Pack size;Service level\n007;2;4,25;10;;95%\ntea;;-3;;12;\n"
    )
    advice = advise_with(text, "utf-16")
    assert advice.items["order_now"][:2].tolist() == [6, 36]
    assert advice.items["service_target"][:2].tolist() == pytest.approx([0.95, 50 / 52])
    assert advice.item_inputs == ("lead_time", "service_level") and not advice.warnings


def test_with_lost_sales_it_matters_when_orders_are_due(advise_with):
    early = advise_with("item,on_hand,due_1,due_2\n007,0,25,0\ntea,0,0,25", lost_sales=True)
    assert early.items["order_now"][:2].tolist() == [5, 0]
    undated = advise_with("item,on_hand,on_order,due_3\n007,0,24,\ntea,0,,4", lost_sales=True)
    assert undated.items["order_now"][:2].tolist() == [6, 6]


@pytest.mark.parametrize("lost_sales", [False, True])
def test_an_order_due_after_the_lead_time_does_not_hold_back_todays(advise_with, lost_sales):
    text = "item,on_hand,due_1,due_3,due_4\n007,10,10,0,900\ntea,10,10,4,0"
    with pytest.warns(ModelWarning, match="left out of the position of '007'.$"):
        advice = advise_with(text, lost_sales=lost_sales)
    assert advice.items["order_now"][:2].tolist() == [10, 6]


def test_unknown_and_missing_items_and_columns_are_named(advise_with):
    with pytest.warns(ModelWarning, match="items.csv: "):
        advice = advise_with("item,on_hand,supplier\ntea,5,x\ncofee,1,y\nbroken,2,z")
    said = "\n".join(advice.warnings)
    assert "not used: 'supplier'." in said and "get no advice: 'cofee'." in said
    assert "no order_now: '007'." in said and "nothing is taken to be on order" in said
    assert advice.items["order_now"].fillna(-1).tolist() == [-1, 25, -1]


def test_a_cost_that_every_item_has_is_not_assumed():
    frame = pd.DataFrame({"item": ["007", "tea"], "holding_cost": [1, 2], "lead_time": [1, None]})
    assumed = advise(HISTORY, items=frame).terms.assumed
    assert "holding_cost" not in assumed and "lead_time" in assumed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sku,on_hand\ntea,1", "the column 'item' is missing"),
        ("item,leadtime\ntea,1", "Did you mean 'lead_time'"),
        ("item,Lead time (working days)\ntea,1", "own units and periods, name it 'lead_time'"),
        ("item,on hand,on_hand\ntea,1,1", "'on_hand' is repeated"),
        ("item,on_hand\ntea,1\ntea,2", "line 3: the item 'tea' is also in line 2"),
        ("item,on_hand\n,1\ntea,2", "line 2: the item has no name"),
        ("item,on_hand\ntea,lots", "line 2: on_hand: .*lots"),
        ("item,lead_time\n007,2\ntea,0", "line 3: lead_time: 0 is not allowed"),
        ("item,pack_size\ntea,0", "line 2: pack_size: 0 is not allowed"),
        ("item,due_1\ntea,-1", "line 2: due_1: -1 is not allowed"),
        ("item,regular_cost\ntea,5", "line 2: overtime_cost = 0 and regular_cost = 5"),
        ("item,backlog_cost,service_level\ntea,5,0.9", "line 2: .*give only one"),
        ("item,on_hand,on_order,due_1\ntea,1,5,4", "line 2: on_order is 5, which is not the sum"),
        ("item,on_hand\ntea,-1", "line 2: on_hand: -1 is not allowed; lost sales"),
        ("item,on_hand\n7,1", "none of its items is in the history. It has '7'; .* '007'"),
        ('item,on_hand\ntea,"1,234"', "--items-decimal"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(advise_with, text, message):
    with pytest.raises(InputError, match=f"items.csv: .*{message}"):
        advise_with(text, lost_sales=True)
