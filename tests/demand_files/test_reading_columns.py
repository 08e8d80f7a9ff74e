"""Which columns and rows are demand and items, among others that look like them."""

import pandas as pd
import pytest

from orderupto import InputError, read_demand

TWO = {"A": [1, 2, 3], "B": [40, 50, 60]}


@pytest.fixture
def read(tmp_path):
    def series_and_notes(text, **flags):
        path = tmp_path / "demand.csv"
        path.write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        history = read_demand(path, **flags)
        assert history.problems == {}
        by_item = history.table.groupby("item")["demand"]
        return {item: demand.tolist() for item, demand in by_item}, " ".join(history.notes)

    return series_and_notes


def long(header, row):
    cells = [(item, month + 1, TWO[item][month]) for month in range(3) for item in TWO]
    rows = [f"2024-0{m},{i}," + row.format(q=q, m=m) for i, m, q in cells]
    return "|".join([f"Date,SKU,{header}", *rows])


def wide(*headers, cells=None):
    rows = [[day + 2 * column for column in range(len(headers))] for day in (11, 17, 13)]
    lines = [
        f"2024-01-0{day},{','.join(map(str, row))}" for day, row in enumerate(cells or rows, 1)
    ]
    return "|".join([f"Date,{','.join(headers)}", *lines])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Sales,Return Qty", "{q},1"),
        ("Sold,Qty in stock,Reorder Quantity", "{q},{m},200"),
        ("Sales,Stock Qty,Units per case", "{q},{m},12"),
        ("Sales,Pack qty,Demand last year", "{q},6,{m}"),
        ("Sales Order,Amount", "50{q},{q}"),
        ("Invoiced Qty,Sales", "{q},9{m}"),
        ("Qty,Value", "{q} EA,9{m}"),
        ("Qty,Sales", "{q},$9{m}"),
        ("Sales,Customers", "${q}.00,{m}"),
        ("Sold from stock,Value", "{q},9{m}"),
        ("Turnover", "{q}"),
        ("Sales (USD),Price", "{q},2"),
    ],
)
def test_the_demand_among_other_numbers(read, header, row):
    assert read(long(header, row))[0] == TWO


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("Sales,Bonus qty", "{q},1", "'Sales', 'Bonus qty'"),
        ("Sales,Rating", "${q},{m}", "'Sales', 'Rating'"),
        ("Sales,Qty", "{q},{m} x{m}", "line 2: '1 x1' in 'Qty'"),
        ("Sales,Qty", "{q},few", "line 2: 'few' in 'Qty'"),
    ],
)
def test_a_doubtful_demand_is_asked_for(read, header, row, message):
    with pytest.raises(InputError, match=f"{message}.*--quantity"):
        read(long(header, row))
    assert read(long(header, row), quantity="Sales")[0] == TWO


def test_a_currency_sign_is_dropped_and_noted(read):
    series, notes = read('Month;Sales|2024-01;1.200,50 €|2024-02;-3 €|2024-03;"7 €"')
    assert series == {"Sales": [1200.5, 0, 7]}
    assert "counted in '€'" in notes


@pytest.mark.parametrize("cells", [("1.2k", "3k", "950"), ("5 kg", "300 g", "2 kg")])
def test_mixed_units_are_refused(read, cells):
    with pytest.raises(InputError, match=f"'{cells[0]}' in 'Qty'"):
        read(wide("Qty", cells=[[cell] for cell in cells]))


@pytest.mark.parametrize("header", ["Tickets per month", "Production index", "Sales (USD)"])
def test_the_only_column_of_numbers_is_the_demand(read, header):
    assert read(f"Month,{header}|2024-01,5|2024-02,7")[0] == {header: [5, 7]}


def test_prices_are_never_the_demand_and_rows_are_not_counted(read):
    with pytest.raises(InputError, match=r"only 'Price'.*Rows are not counted"):
        read(long("Price", "{q}"))


def log(header, row):
    rows = [
        f"2024-01-0{day},{row.format(sku=sku, other=(day + sale) % 3)},{units}"
        for day in (1, 2)
        for sku, units in (("A", 1), ("B", 10))
        for sale in range(4)
    ]
    return "|".join([f"Date,{header},Qty", *rows])


LOGGED = {"A": [4, 4], "B": [40, 40]}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Item Status,SKU", "s{other},{sku}"),
        ("Product Size,Product ID", "s{other},{sku}"),
        ("SKU,EAN", "{sku},400{sku}"),
    ],
)
def test_the_plain_product_column_names_the_items_of_a_log(read, header, row):
    assert read(log(header, row))[0] == LOGGED


def test_product_columns_that_disagree_are_asked_about(read):
    text = log("Item,Material", "{other}0,{sku}")
    with pytest.raises(InputError, match=r"'Item', 'Material'.*--item"):
        read(text)
    assert read(text, item="Material")[0] == LOGGED


@pytest.mark.parametrize("header", ["PLU", "Ref", "Bin"])
def test_numbered_items_may_miss_some_days(read, header):
    days = range(1, 13)
    rows = [f"{day},{code},{day}" for day in days for code in (101, 102) if (day, code) != (2, 102)]
    series, _ = read("|".join([f"Day,{header},Qty", *rows]))
    assert series == {"101": [*days], "102": [1, 0, *days[2:]]}


@pytest.mark.parametrize("hour", ["{}", "0{}:00"])
def test_hours_are_not_items(read, hour):
    rows = [f"2024-01-0{day},{hour.format(h)},{day}" for day in (1, 2) for h in range(4)]
    assert read("|".join(["Date,Hour,Rentals", *rows]))[0] == {"Rentals": [4, 8]}


@pytest.mark.parametrize(
    "items",
    [
        ("Apples", "Promo pack", "Holiday mug", "Pepsi Max", "Index cards", "Stock cubes"),
        ("Bread", "Day cream", "Vitamin D", "Date bars", "M"),
        ("North region", "Outlet", "Warehouse", "Berlin"),
        ("Nuggets 6 pieces", "Burger", "Fries"),
        ("10-2001", "10-2002", "11-2003"),
        tuple(f"M{number}" for number in range(1, 31)),
    ],
)
def test_every_column_of_an_item_is_kept(read, items):
    series, _ = read(wide(*items))
    assert series == {item: [11 + 2 * n, 17 + 2 * n, 13 + 2 * n] for n, item in enumerate(items)}


def test_an_item_is_not_the_time(read):
    assert read("Week,Day cream,Soap|1,9,4|2,7,5")[0] == {"Day cream": [9, 7], "Soap": [4, 5]}


def test_columns_beside_the_items_are_left_out_and_noted(read):
    headers = "Apples", "Rare", "Apples stock", "Unit price", "Easter promo"
    series, notes = read(wide(*headers, cells=[[5, 0, 90, 3, 0], [6, 1, 70, 2, 1]]))
    assert series == {"Apples": [5, 6], "Rare": [0, 1]}
    assert "items: 'Apples stock', 'Unit price', 'Easter promo'; --quantity" in notes


def test_one_series_or_several_items_is_asked(read):
    with pytest.raises(InputError, match=r"'Web sales', 'Wholesale'.*--quantity"):
        read(wide("Web sales", "Wholesale"))


def test_a_rating_of_average_is_not_a_total(read):
    text = long("Qty,Rating", "{q},Good").replace("50,Good", "50,Average")
    assert read(text + "|2024-03,Average,31,Good")[0] == TWO


def test_a_total_is_one_even_in_a_column_that_is_not_needed(read):
    text = long("Region,Qty", "North,{q}") + "|2024-03,A,Total,3|2024-03,,Total,63"
    assert read(text)[0] == TWO


@pytest.mark.parametrize("time", ["", "NA", "Result"])
def test_a_row_with_no_time_does_not_take_its_item_along(read, time):
    series, notes = read(long("Qty", "{q}").replace("|2024-02,B", f"|{time},A,6|2024-02,B"))
    assert series == TWO
    assert "Left out 1 row" in notes


@pytest.mark.parametrize(
    "rows",
    [
        "Fruit,41,52,63|A,1,2,3|B,40,50,60|Veg,9,9,9|C,9,9,9",
        "A,1,2,3|B,40,50,60|Fruit,41,52,63|C,9,9,9|Veg,9,9,9",
        "Food,50,61,72|Fruit,41,52,63|A,1,2,3|B,40,50,60|Veg,9,9,9|C,9,9,9",
    ],
)
def test_groups_are_not_counted_beside_their_members(read, rows):
    assert read(f"Row Labels,Jan,Feb,Mar|{rows}")[0] == TWO | {"C": [9, 9, 9]}


def test_items_with_equal_demand_are_not_a_group(read):
    assert len(read("SKU,W1,W2,W3|A,1,2,3|B,1,2,3|C,4,4,4")[0]) == 3


def test_a_few_small_numbers_may_add_up_by_chance(read):
    others = "|".join(f"P{n},{n},9,{2 * n}" for n in range(5, 15))
    assert len(read(f"SKU,W1,W2,W3|A,2,2,2|B,1,1,0|C,1,1,2|{others}")[0]) == 13


def test_forecasts_and_stock_in_rows_are_not_demand(read):
    text = "SKU,Key figure,Jan,Feb,Mar|A,Sales,1,2,3|A,Forecast,2,2,2|A,Stock,9,7,9"
    text += "|B,Sales,40,50,60|B,Forecast,45,45,45|B,Stock,8,8,8"
    assert read(text)[0] == read(text, item="SKU")[0] == TWO
    assert read(text, item="SKU,Key figure")[0]["A / Stock"] == [9, 7, 9]


def test_departments_are_not_kinds_of_figures(read):
    assert len(read("Dept,Jan,Feb,Mar|Sales,1,2,3|Stock,4,4,4|IT,2,1,1|Legal,7,1,2")[0]) == 4


def test_issues_are_the_demand_in_a_list_of_stock_movements(read):
    series, notes = read("Day,Material,Quantity|1,A,5-|2,A,100|2,A,7-|3,A,6-")
    assert series == {"A": [5, 7, 6]}
    assert "left out as receipts" in notes


@pytest.mark.parametrize(
    "text",
    [
        "SKU,Jan 2023,,Feb 2023,,Mar 2023,|,Qty,Value,Qty,Value,Qty,Value"
        "|A,1,9,2,9,3,9|B,40,8,50,8,60,8",
        ",Qty,Qty|,A,B|2024-01,1,40|2024-02,2,50|2024-03,3,60",
        "SKU,Jan,Feb,Mar|A,1 EA,2 EA,3 EA|B,40 EA,50 EA,60 EA",
        "Name,Date,W1,W2,W3|A,2001-05-06,1,2,3|B,2002-01-01,40,50,60",
        "Unnamed: 0,Date,A,B|0,2024-01,1,40|1,2024-02,2,50|2,2024-03,3,60",
        "V1,V2,V3,V4|A,1,2,3|B,40,50,60",
        "Series,N,Starting Year,Starting Month,1,2,3|A,3,1990,1,1,2,3|B,3,1984,10,40,50,60",
        "Part,Launch date,W1,W2,W3|A,2001-05-06,1,2,3|B,2002-01-01,40,50,60",
    ],
)
def test_headers_that_need_a_second_look(read, text):
    assert read(text)[0] == TWO


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("axes", [("Date", "Item"), ("Item", "Date")])
def test_pivot_tables_of_pandas(tmp_path, suffix, axes):
    rows = [(f"2024-0{m + 1}-01", item, TWO[item][m]) for item in TWO for m in range(3)]
    frame = pd.DataFrame(rows, columns=["Date", "Item", "Qty"])
    pivot = frame.pivot_table(index=axes[0], columns=axes[1], values=["Qty"])
    path = tmp_path / f"pivot.{suffix}"
    pivot.to_csv(path) if suffix == "csv" else pivot.to_excel(path, engine="openpyxl")
    table = read_demand(path).table
    assert table[["item", "demand"]].to_numpy().tolist() == [[item, q] for _, item, q in rows]


def test_columns_with_one_header_are_not_summed(read):
    with pytest.raises(InputError, match="several columns called 'Qty'"):
        read(wide("Qty", "Qty"))
