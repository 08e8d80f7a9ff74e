"""Advise's steps without a browser: the menus, the terms, the settings and the corrections."""

import re
from html import unescape
from pathlib import Path

import pandas as pd
import pytest

import orderupto
from orderupto import InputError
from orderupto.advice.inputs.sources import TableFile
from orderupto.app import advise_form, advise_jobs
from orderupto.app.advise_choices import Choices, Reading, chosen
from orderupto.app.advise_reading import HISTORY, kept, read_sales, read_table
from orderupto.app.advise_words import without_flags

WEEKLY = Reading({}, period="week")
LOG = "Ordered,Shipped,Store,Product,Qty,Returns\n" + "".join(
    f"2025-01-{day:02},2025-02-{day:02},{store},{product},{day},1\n"
    for day in range(1, 21)
    for store in ("North", "South")
    for product in ("tea", "soap")
)


class File:
    """A file as the page holds it, with its controls."""

    def __init__(self, folder, text, name="sales", options=None):
        self.name, self.path = name, folder / f"{name}.csv"
        self.path.write_text(text)
        self.choices = Choices(options or {})
        self.read()

    def read(self):
        folder = self.path.parent
        if self.name == "sales":
            reply = read_sales(self.path, self.choices, folder)
        else:
            sales = Reading({}, is_done=True, items=("tea", "soap"))
            reply = read_table(self.name, self.path, self.choices, sales, folder)
        self.reading, self.text = reply.data, unescape(re.sub(r"<[^>]*>", "", reply.html))
        assert not re.search(r"--\w", self.text)

    def use(self, control, value=""):
        event = {"control": control, "value": value}
        self.choices = chosen(self.name, self.choices, self.reading, event)
        self.read()

    def give(self, header, role):
        self.use(f"column:{self.reading.headers.index(header)}", role)

    @property
    def table(self):
        assert self.reading.is_done
        return kept(self.path.parent / HISTORY).table


@pytest.fixture
def sales(tmp_path):
    columns = {"time": ["Ordered"], "item": ["Product"], "quantity": ["Qty"]}
    return File(tmp_path, LOG, options=columns)


def test_a_menu_moves_a_role_and_changes_nothing_else(sales):
    sales.use("option:where", "Store=North")
    sales.give("Shipped", "time")
    assert sales.reading.roles == ("", "time", "", "item", "quantity", "")
    assert sales.table["period"].min() == pd.Timestamp("2025-02-01")
    assert sales.table.groupby("item")["demand"].sum().to_dict() == {"soap": 210, "tea": 210}


def test_a_second_column_can_join_the_item_and_both_can_leave(sales):
    sales.give("Store", "+item")
    assert sales.table["item"].nunique() == 4
    sales.give("Store", "")
    sales.give("Product", "")
    assert sales.table["item"].nunique() == 1 and sales.table["demand"].sum() == 840


def test_a_column_replaces_the_two_that_made_the_item(sales):
    sales.give("Store", "+item")
    sales.give("Returns", "item")
    assert sales.reading.roles == ("time", "", "", "", "quantity", "item")


def test_without_a_quantity_the_page_asks_and_does_not_guess(sales):
    sales.give("Qty", "")
    assert not sales.reading.is_done and "quantity" not in sales.reading.roles
    sales.use("answer", "0")
    assert sales.table["demand"].sum() == 80
    sales.give("Qty", "quantity")
    assert sales.table["demand"].sum() == 840


def test_menus_that_cannot_be_read_stay_as_the_user_left_them(sales):
    sales.give("Store", "quantity")
    assert not sales.reading.is_done
    assert sales.reading.roles == ("time", "", "quantity", "item", "", "")
    sales.give("Qty", "quantity")
    assert sales.table["demand"].sum() == 840


def test_a_period_can_be_left_out_of_a_wide_table(tmp_path):
    wide = File(tmp_path, "SKU,Jan 2024,Feb 2024,Mar 2024,Apr 2024\na,1,2,3,40\nb,2,3,5,50\n")
    wide.give("Apr 2024", "")
    assert wide.table["demand"].tolist() == [1, 2, 3, 2, 3, 5]
    wide.give("Apr 2024", "quantity")
    assert wide.table["demand"].sum() == 106


def test_a_stock_column_is_suggested_moved_and_switched_off(sales, tmp_path):
    stock = File(tmp_path, "Art,Stock,Frei,Lead time\ntea,9,4,14\nsoap,7,1,21\n", "items")
    assert stock.reading.roles == ("item", "on_hand", "", "lead_time")
    stock.give("Frei", "on_hand")
    stock.give("Lead time", "")
    assert stock.reading.roles == ("item", "", "on_hand", "") and stock.reading.is_done


def test_the_stocks_doubts_stand_beside_its_preview(sales, tmp_path):
    sales.use("option:period", "week")
    saved = {"columns": {"item": "Art", "on_hand": "Frei", "lead_time": "LT"}}
    stock = File(tmp_path, "Art,Frei,LT\ntea,n/a,14\nsoap,7,21\n", "items", saved)
    assert not stock.reading.is_done and "Lead times are in" in stock.text
    stock.use("option:time_unit", "day")
    assert "read as calendar days" in stock.text and "'n/a' is not allowed" in stock.text
    assert "open orders" not in stock.text  # they may yet be loaded
    unnamed = File(tmp_path, "item,a,b\ntea,9,4\nsoap,7,1\n", "items")
    assert "Which column holds the stock on hand?" in unnamed.text


def test_every_flag_that_a_reader_names_has_a_control():
    source = Path(orderupto.__file__).parent
    folders = ("advice", "demand_files", "files")
    text = "".join(file.read_text() for each in folders for file in (source / each).rglob("*.py"))
    flags = set(re.findall(r"--[a-z][a-z-]+", text))
    keys = TableFile.model_fields.keys() - {"file", "columns"}  # their flags are put together
    flags |= {f"--items-{key}".replace("_", "-") for key in keys}
    assert "--where" in flags and [flag for flag in flags if "--" in without_flags(flag)] == []


@pytest.mark.parametrize(
    ("text", "period", "days_a_week", "expected"),
    [
        ("14 days", "week", 7, 2),
        ("2 weeks", "day", 7, 14),
        ("2 weeks", "day", 5, 10),
        ("7 days", "day", 6, 6),
        ("7 trading days", "day", 6, 7),
        ("1 year", "month", 7, 12),
        ("10 days", "week", 7, "is 1.43 weeks; .* such as 2"),
        ("10 days", "day", 6, "is 8.57 trading days"),
        ("2 weeks", "period", 7, "give whole periods, with no unit"),
    ],
)
def test_a_lead_time_is_converted_but_never_rounded(text, period, days_a_week, expected):
    form, sales = {"lead_time": text}, Reading({}, period=period, days_a_week=days_a_week)
    if isinstance(expected, int):
        assert advise_form.typed_terms(form, sales)["lead_time"] == expected
    else:
        with pytest.raises(InputError, match=expected):
            advise_form.typed_terms(form, sales)


def test_a_shop_that_closes_at_weekends_counts_trading_days(tmp_path):
    days = pd.bdate_range("2025-01-06", periods=30).strftime("%Y-%m-%d")
    reading = File(tmp_path, "date,sales\n" + ",3\n".join([*days, ""])).reading
    assert (reading.unit, reading.days_a_week) == ("trading day", 5)


def test_a_saved_header_that_is_gone_is_asked_about(sales, tmp_path):
    saved = {"columns": {"item": "Art", "on_hand": "Free"}}
    stock = File(tmp_path, "Art,Stock value\ntea,9\nsoap,7\n", "items", saved)
    assert not stock.reading.is_done and "There is no column 'Free'" in stock.text


def test_a_shop_has_no_capacity_costs_until_it_says_that_it_produces():
    form = {"lead_time": "2 weeks", "service_level": "97.5%", "overtime_cost": "30"}
    common = {"lead_time": 2, "service_level": 0.975}
    no_capacity = {"regular_cost": 0, "overtime_cost": 0}
    assert advise_form.typed_terms(form, WEEKLY) == common | no_capacity
    producer = advise_form.typed_terms(form | {"produces": "true"}, WEEKLY)
    assert producer == common | {"overtime_cost": 30}


@pytest.mark.parametrize(
    "terms",
    [
        {"lead_time": 3},
        {"service_level": 0.07, "regular_cost": 0, "overtime_cost": 0, "lost_sales": True},
        {"backlog_cost": 1.25, "regular_cost": 0, "overtime_cost": 1e-3, "capacity_review": 4},
    ],
)
def test_saved_terms_come_back_from_the_form_unchanged(terms):
    assert advise_form.typed_terms(advise_form.as_fields(terms), WEEKLY) == terms


def test_settings_give_no_path_and_no_code(tmp_path):
    file = tmp_path / "advice.yaml"
    file.write_text(f"sales: {tmp_path}/private/sales.csv\nitems: ..\\up\\stock.csv\n")
    settings = advise_jobs.load_settings(file).data
    assert settings == {"sales": {"file": "sales.csv"}, "items": {"file": "stock.csv"}}
    for text, message in [
        ("sales: a.csv\nlead_tim: 2", "Did you mean 'lead_time'"),
        ("sales: a.csv\nlead_time: !!python/name:os.getcwd x", "'x' is not a number"),
    ]:
        file.write_text(text)
        reply = advise_jobs.load_settings(file)
        assert reply.data is None and message in unescape(reply.html)


def test_files_of_one_name_stay_apart_and_a_bad_correction_is_named(sales, tmp_path):
    (tmp_path / "other").mkdir()
    stock = tmp_path / "other" / sales.path.name
    stock.write_text("item,on_hand\ntea,5\nsoap,6\n")
    files = {"sales": (sales.path, {}), "items": (stock, {})}
    advise_jobs.run(advise_jobs.Request(files, {"lead_time": 1}, ()), tmp_path, lambda *_: None)
    settings = advise_jobs.save("advice.yaml", {}, None, tmp_path).read_text()
    assert "file: items-sales.csv" in settings and str(tmp_path) not in settings
    for text in ("-1", "ten"):
        assert advise_jobs.save("orders.csv", {"tea": text}, None, tmp_path).startswith(
            "The order of tea"
        )
