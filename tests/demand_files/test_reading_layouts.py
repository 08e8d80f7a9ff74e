"""Files in the shapes that planners have, each with the series that a person would read."""

import datetime

import openpyxl
import pandas as pd
import pytest

from orderupto import InputError, read_demand
from tests.demand_files.samples import series

TWO = {"A": [1, 2, 3], "B": [40, 50, 60]}
ONE = [5, 7, 6]


def read(tmp_path, text, **flags):
    path = tmp_path / "demand.csv"
    path.write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
    return read_demand(path, **flags)


def long(header, row):
    cells = [(item, month + 1, TWO[item][month]) for month in range(3) for item in TWO]
    return "|".join([header, *(row.format(i=i, m=m, q=q) for i, m, q in cells)])


@pytest.mark.parametrize(
    "text",
    [
        long("date,sku,qty", "2024-0{m}-01,{i},{q}"),
        long("qty,sku,date", "{q},{i},2024-0{m}-01"),
        long("x,y,z", "2024-0{m},{i},{q}"),
        long("Year,Month,Make,Quantity,Pct", "2024,{m},{i},{q},0.{q}"),
        long("Artikel;Bezeichnung;Periode;Menge;Umsatz", "{i};Ding {i};20240{m};{q},000;9,5"),
        long("id,date,family,sales,onpromotion", "{m}{q},2024-0{m}-01,{i},{q},{m}"),
        long("Item,Week,Units,Unit price,Sales", "{i},{m},{q},2.5,{q}0"),
        long("Item,Date,Month,Demand", "{i},2024-01-0{m},2024-01,{q}"),
        long("", "2024-0{m}-01,{i},{q}"),
        "Part,Mar,Feb,Jan|A,3,2,1|B,60,50,40",
        "Month,A,B|2024-01,1,40|2024-02,2,50|2024-03,3,60",
        ",A,B|0,1,40|1,2,50|2,3,60",
        "Month,A,B,Total|2024-03,3,60,63|2024-02,2,50,52|2024-01,1,40,41|Total,6,150,156",
        "Month,A,B|,pcs,pcs|2024-01,1,40|2024-02,2,50|2024-03,3,60",
        "Report||Exported:,2024-05-01||Month,A,B|2024-01,1,40||2024-02,2,50|2024-03,3,60|Page,1",
        "Month,A,B|2024-01,1,40|Month,A,B|2024-02,2,50|2024-03,3,60",
        "Code,W0,W1,W2,MAX,Norm 0,Norm 1,Norm 2|A,1,2,3,3,0,0.5,1|B,40,50,60,60,0,0.5,1",
        "Part,W1,W2,W3|A,1,2,3|B,40,50,60|,41,52,63",
        "Part,1,2,3|A,1,2,3|B,40,50,60",
        "Part,V1,V2,V3|A,1,2,3|B,40,50,60",
        "Part,2021,2022,2023|A,1,2,3|B,40,50,60",
        "Part,202411,202412,202501|A,1,2,3|B,40,50,60",
        "Part,45292,45299,45306|A,1,2,3|B,40,50,60",
        "Part,Launched,Nov-23,Dec-23,Jan-24|A,2001-05-06,1,2,3|B,2002-01-01,40,50,60",
        "Part,Jan 2024,Feb 2024,Mar 2024,Q1 2024|A,1,2,3,6|B,40,50,60,150",
        "Part,Qty 2024-01,Value 2024-01,Qty 2024-02,Value 2024-02,Qty 2024-03,Value 2024-03"
        "|A,1,9,2,9,3,9|B,40,9,50,9,60,9",
        ",2023,,2024|Part,Nov,Dec,Jan|A,1,2,3|B,40,50,60",
        "Year,2023,2023,2023|Part,Oct,Nov,Dec|A,1,2,3|B,40,50,60",
        "Sum of Qty,Column Labels,,,|Row Labels,Jan,Feb,Mar,Grand Total"
        "|A,1,2,3,6|B,40,50,60,150|Grand Total,41,52,63,156",
        "Item,Month,Qty|A,2024-01,1|,2024-02,2|,2024-03,3|A Total,,6"
        "|B,2024-01,40|,2024-02,50|,2024-03,60|B Total,,150",
        "Item,Year,Jan,Feb,Mar|A,2024,1,2,3|B,2024,40,50,60",
    ],
)
def test_every_layout_of_two_items_reads_alike(tmp_path, text):
    history = read(tmp_path, text)
    assert series(history) == TWO
    assert history.problems == {}


@pytest.mark.parametrize(
    "text",
    [
        "5|7|6",
        "demand|5|7|6",
        "Sales of widgets|demand|5|7|6",
        "demand|5,0|7|6,00",
        "2024-01,5|2024-02,7|2024-03,6",
        "1,5|2,7|3,6",
        ",time,value|1,1949,5|2,1949.25,7|3,1949.5,6",
        "Month,Bottles ?64|1964-01,5|1964-02,7|1964-03,6|,|Bottles ?64,",
        "Date,Total|2024-01-01,5|2024-01-02,7|2024-01-03,6",
        "Date,Sales,Customers,Temperature|2024-01-01,5,1,3|2024-01-02,7,2,4|2024-01-03,6,2,5",
        "Date,Monthly sales per week|2024-01-01,5|2024-01-02,7|2024-01-03,6",
        "Date,Issues|2024-01-01,-5|2024-01-02,7-|2024-01-03,(6)",
        "Month,Sales|1-01,5|1-02,7|1-03,6",
        "Year,Q1,Q2,Q3|2024,5,7,6",
        "Jan,Feb,Mar|5,7,6",
        "Month,Qty|2024-01,５|2024-02,7|2024-03,6|2024-04,|Source: sales ledger, 2024, page 3",
    ],
)
def test_one_series(tmp_path, text):
    assert list(series(read(tmp_path, text)).values()) == [ONE]


def test_years_down_and_quarters_across_make_one_series(tmp_path):
    history = read(tmp_path, "Year,Q1,Q2,Q3,Q4,Total|2023,1,2,3,4,10|2024,5,6,,,11")
    assert list(series(history).values()) == [[1, 2, 3, 4, 5, 6]]
    assert (history.period_name, history.season_length) == ("quarter", 4)


def test_numbered_stores_and_departments_are_items(tmp_path):
    rows = [
        f"{store},{dept},2010-02-{day:02},{store * 10 + dept}.5,FALSE"
        for store in (1, 2)
        for dept in (1, 2)
        for day in (5, 12, 19)
    ]
    history = read(tmp_path, "|".join(["Store,Dept,Date,Weekly_Sales,IsHoliday", *rows]))
    assert series(history)["2 / 1"] == [21.5] * 3
    assert (len(series(history)), history.period_name) == (4, "week")


def test_numbered_days_across_are_summed_in_sevens(tmp_path):
    days = ",".join(f"d_{day}" for day in range(1900, 1915))
    rows = [f"X_{store},X,{store},CA,{','.join([units] * 15)}" for store, units in ("S1", "T2")]
    text = "|".join([f"id,item_id,store_id,state_id,{days}", *rows])
    assert series(read(tmp_path, text, period="week")) == {"X / S": [7, 7], "X / T": [14, 14]}


def test_a_total_column_is_known_by_its_sums(tmp_path):
    history = read(tmp_path, "Day,A,B,C,Sales|1,1,2,3,6|2,2,2,5,9|3,1,1,1,3")
    assert list(series(history)) == ["A", "B", "C"]


def test_an_item_named_like_a_measure_does_not_push_out_the_others(tmp_path):
    text = "Day,Apples,Pears,Plums,Figs,Gift pieces|1,1,2,3,6,1|2,2,2,5,1,1|3,1,1,1,4,1"
    assert len(series(read(tmp_path, text))) == 5


@pytest.mark.parametrize(
    "text",
    [
        "21029627,21029628,21030168|1,4,7|2,5,8|3,6,9",
        "SKU,1,2,3|21029627,1,2,3|21029628,4,5,6|21030168,7,8,9",
        "Day,Bin,Qty|1,21029627,1|2,21029627,2|3,21029627,3|1,21029628,4|2,21029628,5"
        "|3,21029628,6|1,21030168,7|2,21030168,8|3,21030168,9",
    ],
)
def test_part_numbers_are_not_periods_or_quantities(tmp_path, text):
    expected = {"21029627": [1, 2, 3], "21029628": [4, 5, 6], "21030168": [7, 8, 9]}
    assert series(read(tmp_path, text)) == expected


def test_between_commas_a_doubtful_mark_is_read_the_english_way_and_noted(tmp_path):
    history = read(tmp_path, 'Day,Qty|1,"2,815"|2,"6,550"')
    assert series(history) == {"Qty": [2815, 6550]}
    assert "give --decimal comma" in " ".join(history.notes)


def test_names_that_look_the_same_are_one_item(tmp_path):
    history = read(tmp_path, "Day,Item,Qty|1,Caf\u00e9 A,1|2,Cafe\u0301\u00a0A ,2|2,CAFE A,3")
    assert series(history) == {"Café A": [1, 2], "CAFE A": [3]}
    assert "nearly alike" in " ".join(history.notes)


def test_item_codes_stay_as_typed(tmp_path):
    codes = ["007", "7", "NA", "1E5", "1.10", "=1+1", "<script>", "Colgate Total"]
    rows = [f"{week},{code},3" for week in (1, 2) for code in codes]
    assert set(series(read(tmp_path, "|".join(["Week,SKU,Qty", *rows])))) == set(codes)


def test_a_log_is_summed_by_product_without_its_partial_weeks(tmp_path):
    rows = ["InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country"]
    for day in range(3, 25):  # Wednesday to Wednesday
        for hour, code, units in ((8, "85123A", 6), (9, "85123A", -1), (10, "71053", 2)):
            rows.append(f"{day}{hour},{code},Lamp,{units},1/{day}/2024 {hour}:26,2.55,{day},UK")
    history = read(tmp_path, "|".join(rows), period="week")
    assert series(history) == {"71053": [14, 14], "85123A": [35, 35]}
    assert history.table["period"][0] == pd.Timestamp("2024-01-08")
    assert sum("week was left out" in note for note in history.notes) == 2


def test_repeats_gaps_and_returns_are_settled_and_noted(tmp_path):
    history = read(tmp_path, "Week,Item,Qty|1,A,2|1,A,3|3,A,-4|4,A,-|5,A,n/a|6,A,1")
    assert series(history) == {"A": [5, 0, 0, 0, 0, 1]}
    for words in ("1 repeat", "returns", "set to 0", "2 weeks with no record"):
        assert words in " ".join(history.notes)


def test_a_steady_item_ends_but_a_slow_mover_only_pauses(tmp_path):
    text = "Item,W1,W2,W3,W4,W5,W6|late,,,,1,2,3|ended,1,2,3,,,|slow,1,,,2,,"
    expected = {"late": [1, 2, 3], "ended": [1, 2, 3], "slow": [1, 0, 0, 2, 0, 0]}
    assert series(read(tmp_path, text)) == expected


@pytest.mark.parametrize("row", ["2024-04-01,B,lots", "9999-12-31,B,1", "1900-01-01,B,1"])
def test_one_bad_item_does_not_stop_the_rest(tmp_path, row):
    text = long("date,sku,qty", "2024-0{m}-01,{i},{q}").replace("|", f"|{row}|", 1)
    history = read(tmp_path, text)
    assert series(history) == {"A": TWO["A"]}
    assert "line 2" in history.problems["B"]


@pytest.mark.parametrize(
    ("text", "message", "flags", "expected"),
    [
        ("Day;Qty|1;1.234|2;5", "'1.234'.*--decimal", {"decimal": "comma"}, {"Qty": [1234, 5]}),
        (
            "Ordered,Shipped,Qty|2024-01-01,2024-01-05,1|2024-01-02,2024-01-05,2"
            "|2024-01-02,2024-01-06,4",
            "'Ordered', 'Shipped'.*--time",
            {"time": "shipped"},
            {"Qty": [3, 4]},
        ),
        (
            "Week,Item,Web,Shop floor|1,A,1,2|2,A,3,4",
            "'Web', 'Shop floor'.*--quantity",
            {"quantity": ["Web,Shop floor"]},
            {"A / Web": [1, 3], "A / Shop floor": [2, 4]},
        ),
        (
            "Week,Colour,Size,Qty|1,red,S,1|1,red,S,1|1,blue,L,3|1,blue,S,4",
            "'Colour', 'Size'.*--item",
            {"item": ["Colour"]},
            {"red": [2], "blue": [7]},
        ),
        (
            ",V1,V2,V3|1,1,2,3|2,4,5,6|3,7,8,9",
            "either may be",
            {"time": ["V1..V3"]},
            {"1": [1, 2, 3], "2": [4, 5, 6], "3": [7, 8, 9]},
        ),
        ("Name,x,y,z|A,1,2,3|B,40,50,60", "--time", {"time": ["x..z"]}, TWO),
        ("Name,Qty|A,1|A,2|A,3|B,40|B,50|B,60", "--item", {"item": ["Name"]}, TWO),
    ],
)
def test_what_is_unclear_is_asked_and_the_flag_settles_it(tmp_path, text, message, flags, expected):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
    assert series(read(tmp_path, text, **flags)) == expected


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("", {}, "is empty"),
        ("Day,Transaction,Item|1,1,Bread|1,2,Bread|2,3,Bread", {}, "--quantity"),
        ("Date,Qty", {}, "no rows"),
        ("Date,Qty|2024-01-01,1|2024-01-02,2,5", {}, "line 3 has more cells"),
        ("Day,Qty|1,4|2,four|3,4", {}, "line 3: 'four' in 'Qty'"),
        ("Day,Qty|1,4", {"quantity": ["Qyt"]}, "--quantity.*Did you mean 'Qty'"),
        ("Day,Qty|1,4", {"period": "weekly"}, "Did you mean 'week'"),
        ("Month,Qty|2024-01,4|2024-02,4", {"period": "week"}, "cannot be split"),
        ("Day,Qty|1,4|5000000,4", {}, "limit"),
        ("Week,Qty|1,4|2,4|3,5|4,4|1,2|2,3|3,4|4,5", {}, "start again"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, flags, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, **flags)


def test_workbook_and_parquet_round_trip(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Sales by part"])
    book.active.append(["Part", *(datetime.date(2024, month, 1) for month in (1, 2, 3))])
    book.active.append(["007", 1.234, 2, 3])
    book.active.append([12, 4, 5, 6])
    book.save(tmp_path / "demand.xlsx")
    history = read_demand(tmp_path / "demand.xlsx")
    assert series(history) == {"007": [1.234, 2, 3], "12": [4, 5, 6]}
    history.table.to_parquet(tmp_path / "demand.parquet")
    pd.testing.assert_frame_equal(read_demand(tmp_path / "demand.parquet").table, history.table)
