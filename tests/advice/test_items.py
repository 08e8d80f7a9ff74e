"""The items table, as people save it and get it wrong."""

import pandas as pd
import pytest

from orderupto import DemandHistory, InputError, ModelWarning, advise
from orderupto.advice.inputs.columns import ask_about_items, preview_table
from orderupto.advice.inputs.export import TableQuestion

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
        advice = advise_with(
            "item,on_hand,max_order,supplier\ntea,5,1,x\ncofee,1,1,y\nbroken,2,1,z"
        )
    said = "\n".join(advice.warnings)
    assert "not used: 'max_order'." in said and "get no advice: 'cofee'." in said
    assert "no order: '007'." in said and "nothing is taken to be on order" in said
    assert advice.items["order_now"].fillna(-1).tolist() == [-1, 25, -1]
    orders = advice.orders.set_index("item")
    assert orders["supplier"].to_dict() == {"tea": "x", "007": "", "broken": "z"}
    assert "stock is not given" in orders["flag"]["007"]
    assert "has no quantities" in orders["flag"]["broken"]


def test_a_cost_that_every_item_has_is_not_assumed():
    frame = pd.DataFrame({"item": ["007", "tea"], "holding_cost": [1, 2], "lead_time": [1, None]})
    assumed = advise(HISTORY, items=frame.assign(tags=[["a"], []])).terms.assumed
    assert "holding_cost" not in assumed and "lead_time" in assumed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item,on hand,on_hand\ntea,1,1", "'on_hand' is repeated"),
        ("item,on_hand,on_hand\ntea,1,1", "'on_hand' is repeated.*'on_hand=#2'"),
        ("item,on_hand\ntea,lots", "line 2: on_hand: .*lots"),
        ("item,service_level,on_hand\n007,95,1\ntea,98,1", "line 2: service_level: 95 is not"),
        ("item,regular_cost\ntea,5", "line 2: overtime_cost = 0 and regular_cost = 5"),
        ("item,on_hand\n7,1", "none of its items is in the history. It has '7'; .* '007'"),
        ("item,on_hand,due_9999999\ntea,1,1", "'due_9999999' is beyond"),
        ("item,on_hand\n", "has no items"),
        ("1,2\n3,4", "numbers where the headers should be"),
    ],
)
def test_a_table_with_nothing_usable_is_refused_with_its_place(advise_with, text, message):
    with pytest.raises(InputError, match=f"items.csv: .*{message}"):
        advise_with(text)


@pytest.mark.filterwarnings("ignore::orderupto.ModelWarning")
@pytest.mark.parametrize(
    ("columns", "cells", "order", "flag"),
    [
        ("", "n/a", None, "stock on hand 'n/a' could not be used"),
        ("", "-9", 10, "stock of -9 was taken as 0"),
        ("", "1,5", None, "too many cells"),
        (",lead_time", "25,0", 5, "lead time '0' could not be used"),
        (",due_1", "25,-4", 5, "'-4' could not be used"),
        (",backlog_cost,service_level", "25,5,0.9", 5, "give only one"),
        (",on_order,due_1", "22,5,3", 5, "5 on order are not the sum"),
    ],
)
def test_one_bad_row_is_flagged_and_stops_no_other_item(advise_with, columns, cells, order, flag):
    text = f"item,on_hand{columns}\n007,24{',' * columns.count(',')}\ntea,{cells}"
    orders = advise_with(text, lost_sales=True).orders.set_index("item")
    assert orders["order"]["007"] == 6 and "stock" not in orders["flag"]["007"]
    assert orders["order"].fillna(-1)["tea"] == (order or -1) and flag in orders["flag"]["tea"]
    assert orders["on_hand"].min() >= 0


def stock_of(tmp_path, text, **options):
    (tmp_path / "stock.csv").write_text(text, encoding="utf-8")
    columns = {"item": "Nimike", "on_hand": "Saldo"} | options.pop("columns", {})
    items = {"file": tmp_path / "stock.csv", "columns": columns, **options}
    return advise(HISTORY, items=items, lead_time=1, **FREE)


@pytest.mark.parametrize(
    "rows",
    [
        "A,tea,1\nB,tea,2\nA,007,4\n,,7",
        "A,tea,1\nB,tea,2\n,,3\nA,007,4\n,,4\n,Grand total,7\nPrinted on Monday",
        "A,tea,1\nB,tea,2\n,tea Total,3\nA,007,4\n,007 Total,4",
        "A,tea,1\nB,tea,2\nTotal,tea,3\nA,007,4\nTotal,007,4",
        "A,tea,1\nB,tea,2\n,tea,3\nA,007,4",
        "A,tea,1\nB,tea,2\nYhteensä,tea,3\nA,007,4\nYhteensä,007,4",
    ],
)
def test_places_are_summed_and_totals_left_out(tmp_path, rows):
    advice = stock_of(tmp_path, f"Stock report\n\nPaikka,Nimike,Saldo\n{rows}\n")
    assert advice.items["order_now"][:2].tolist() == [6, 7] and not advice.warnings
    assert advice.orders.set_index("item")["Paikka"]["tea"] == "A, B"
    assert any("with a total or with no item" in note for note in advice.notes)


def test_two_equal_places_are_no_total_and_stock_with_no_item_is_not_lost_silently(tmp_path):
    with pytest.warns(ModelWarning, match="line 5 has no item.* hold 5 units"):
        advice = stock_of(tmp_path, "Paikka,Nimike,Saldo\nA,tea,2\nB,tea,2\nA,007,4\nB,,5")
    assert advice.items["order_now"][:2].tolist() == [6, 6]
    assert "2 rows each give 2" in advice.items["flag"][1]


def test_an_item_called_total_keeps_its_rows_and_dated_snapshots_are_doubted(tmp_path):
    rows = "".join(
        f"2025-01-0{n},tea,{n},Tea Total\n2025-01-0{n},007,{n + 1},x\n" for n in (1, 2, 3)
    )
    with pytest.warns(ModelWarning, match="differ only in 'Pvm'.*--items-where"):
        advice = stock_of(tmp_path, "Pvm,Nimike,Saldo,Nimi\n" + rows)
    assert advice.orders["on_hand"][:2].tolist() == [6, 9]


def test_where_keeps_rows_and_keep_chooses_the_text_columns(tmp_path):
    text = "Paikka,Nimike,Saldo,Vendor\nA,tea,1,0071\nB,tea,2,0071\nA,007,4,0072"
    orders = stock_of(tmp_path, text, where={"Paikka": "a"}, columns={"keep": "Vendor"}).orders
    assert orders.iloc[:2, [0, 2, -1]].to_numpy().tolist() == [
        ["tea", 1, "0071"],
        ["007", 4, "0072"],
    ]
    assert "Paikka" not in orders


def test_money_shares_units_and_days_are_numbers(tmp_path):
    text = (
        "Nimike,Saldo,holding_cost,backlog_cost,service_level,pack_size,Lead time (days)\n"
        "007,4 kpl,$0.08,US$ 0.72,,0,14\ntea,5 kpl,0.10 €,,95%,,15"
    )
    with pytest.warns(ModelWarning, match=r"calendar days|without their unit|nothing is taken"):
        items = stock_of(tmp_path, text, columns={"lead_time": "Lead time (days)"}).items[:2]
    assert items["service_target"].tolist() == pytest.approx([0.9, 0.95])
    assert items["lead_time"].tolist() == [2, 3] and items["order_now"].tolist() == [16, 25]


@pytest.mark.parametrize(
    ("text", "key", "labels"),
    [
        ("Bin,Code,on_hand\nA,tea,1\nA,007,4", "item", ["Code", "Bin"]),
        ("item,on_hand,leadtime\ntea,1,1\n007,4,1", "lead_time", ["leadtime", "None of these"]),
        ("item;on_hand\ntea;1,000\n007;4", "decimal", ["point", "comma"]),
    ],
)
def test_a_doubt_is_a_question_whose_answer_reads_the_table(advise_with, text, key, labels):
    with pytest.raises(TableQuestion, match=r"items.csv: (.|\n)*--items-") as asked:
        advise_with(text)
    assert (asked.value.key, list(asked.value.choices)) == (key, labels)
    assert "--" not in asked.value.question
    answer = asked.value.choices["comma" if key == "decimal" else labels[0]]
    advice = advise(HISTORY, items=answer, lead_time=1, **FREE)
    assert advice.items["order_now"][:2].tolist() == [6, 9]


@pytest.mark.parametrize(
    ("text", "order", "flag"),
    [
        ("Plant,Item,Saldo\n1,tea,1\n1,007,4\n1,broken,2", -1, "on_hand=COLUMN"),
        ("item,on_hand,Minimum order\ntea,1,50\n007,4,50", 6, "min_order=COLUMN"),
        ("item,on_hand,Lead times (days)\ntea,1,9\n007,4,9", 6, "lead_time=COLUMN"),
    ],
)
def test_a_format_1_table_opens_in_a_script_and_is_asked_about_on_a_terminal(
    advise_with, tmp_path, text, order, flag
):
    with pytest.warns(ModelWarning) as warned:
        advice = advise_with(text, lead_time=1)
    assert advice.items["order_now"].fillna(-1)[0] == order
    assert any(flag in str(each.message) for each in warned)
    with pytest.raises(TableQuestion) as asked:
        ask_about_items(tmp_path / "items.csv", ["tea", "007"])
    assert next(iter(asked.value.choices)) == text.split("\n")[0].split(",")[-1]


@pytest.mark.parametrize("cell", [0, "weekly"])
def test_a_format_1_table_may_hold_anything_under_a_newer_key(advise_with, cell):
    with pytest.warns(ModelWarning, match="review_period: .* taken as empty"):
        advice = advise_with(f"item,review_period\ntea,{cell}\n007,{cell}")
    assert advice.items["review_period"][0] == 1


def test_an_exported_lead_time_that_may_be_in_days_is_asked_about(tmp_path):
    text, columns = "Nimike,Saldo,Aika,on_order\n007,4,{},0\ntea,5,{},0", {"lead_time": "Aika"}
    with pytest.raises(TableQuestion, match="--items-time-unit day") as asked:
        stock_of(tmp_path, text.format(10, 21), columns=columns)
    for unit, weeks in ("day", [2, 3]), ("week", [10, 21]):
        advice = advise(HISTORY, items=asked.value.choices[unit], **FREE)
        assert advice.items["lead_time"][:2].tolist() == weeks
    saved = stock_of(tmp_path, text.format(2, 3), columns=columns).settings["items"]
    (tmp_path / "stock.csv").write_text(text.format(6, 8))
    assert advise(HISTORY, items=saved, **FREE).items["lead_time"][:2].tolist() == [6, 8]


def test_calendar_days_are_fewer_periods_where_the_shop_closes_on_sundays():
    stock = pd.DataFrame({"item": ["007", "tea"], "LT days": [21, 1]})
    items = {"file": stock, "columns": {"lead_time": "LT days"}}
    with pytest.warns(ModelWarning, match="a week has 6"):
        advice = advise(DemandHistory(TABLE, "day", 6, (), {}), items=items, **FREE)
    assert advice.items["lead_time"].tolist() == [18, 1]


def test_save_returns_the_five_released_paths_and_spares_a_users_own_orders(tmp_path):
    advice = advise(HISTORY, **FREE)
    (tmp_path / "orders.csv").write_text("Date,SKU,Qty")
    names = ["advice.html", "advice.csv", "backtests.csv", "demand.parquet", "forecasts.csv"]
    assert advice.save(tmp_path) == [tmp_path / name for name in names]
    assert (tmp_path / "orders.csv").read_text() == "Date,SKU,Qty"
    (tmp_path / "new-orders.csv").replace(tmp_path / "orders.csv")
    advice.save(tmp_path)
    assert not (tmp_path / "new-orders.csv").exists()


def test_a_preview_suggests_only_what_the_cells_make_clear(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("Nr,Code,A,B\n1,tea,2025-01-06,7\n2,tea,2025-01-13,3\n3,007,2025-01-06,9")
    keys = preview_table("open_orders", path, ["tea"]).keys
    assert keys == {"Nr": "", "Code": "item", "A": "due", "B": "quantity"}
    path.write_text("Code,A,B,Lead time\ntea,7,3,1")
    preview = preview_table("items", path, ["tea"])
    assert [*preview.keys.values()] == ["item", "", "", "lead_time"]
    assert preview.suggested == ("item",)
