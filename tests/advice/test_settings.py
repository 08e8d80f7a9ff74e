"""`advice.yaml`, and the questions whose answers it keeps."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from orderupto import advise
from orderupto.advice.inputs.settings import read_settings, settings_text
from orderupto.cli import advice_dialogue

FORMAT_1 = Path(__file__).parents[1] / "fixtures/format-1/advice"
FREE = ("--regular-cost", 0, "--overtime-cost", 0)
SALES = ("--time=When", "--item=Code", "--quantity=Sold", "--where=Shop=N")


@pytest.fixture
def shop(tmp_path, monkeypatch):
    """The current folder, with the files of format 1. Both items sell 10 a week."""
    monkeypatch.chdir(shutil.copytree(FORMAT_1, tmp_path / "my shop"))
    return Path.cwd()


def orders(folder="results"):
    return pd.read_csv(Path(folder, "orders.csv"), dtype={"item": str}, index_col="item")


def test_a_format_1_settings_file_still_gives_its_orders(command, shop):
    assert command("advise", "advice.yaml")[0] == 0
    # Three weeks of demand are 30, less the stock and the open order.
    assert orders()["order"].to_dict() == {"tea": 25, "007": 20}
    assert orders().columns[-1] == "Vendor" and "overdue" in orders()["flag"]["007"]


def test_a_format_1_items_table_still_gives_its_orders():
    rows = [(item, period, 10.0) for item in ("007", "tea") for period in range(6)]
    sales = pd.DataFrame(rows, columns=["item", "period", "demand"])
    items = advise(sales, items=FORMAT_1 / "items.csv").items
    read = items[["position", "lead_time", "pack_size"]].fillna(0).to_numpy().tolist()
    assert read == [[17.25, 3, 0], [5, 3, 12]] and items["order_now"][0] == 13
    assert items["service_target"].tolist() == pytest.approx([0.95, 0.9])


def test_a_terminal_is_asked_once_and_a_script_is_told_the_flag(command, shop, monkeypatch):
    arguments = ("advise", "sales.csv", *SALES, *FREE, "--items", "stock.csv", "--lead-time", 7)
    status, text = command(*arguments)
    assert status == 2 and "--items-column item=Code" in text
    typed = iter(["1", "what?", "2025 STOCK"])
    monkeypatch.setattr(advice_dialogue, "can_ask", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: next(typed))
    status, text = command(*arguments)
    assert status == 0 and "Which column holds the stock on hand?" in text
    assert orders()["order"].to_dict() == {"007": 66, "tea": 15}

    moved = shop.rename(shop.with_name("moved"))
    monkeypatch.chdir(moved.parent)
    assert command("advise", "moved/results/advice.yaml", "--out", "again")[0] == 0
    pd.testing.assert_frame_equal(orders("again"), orders(moved / "results"))
    assert "holding_cost" not in read_settings(Path("again/advice.yaml"))  # it stays assumed


def test_a_terminal_is_asked_what_a_script_is_only_warned_of(command, shop, monkeypatch):
    Path("stock.csv").write_text("item,Saldo\n007,4\ntea,5")
    arguments = ("advise", "sales.csv", *SALES, *FREE, "--items", "stock.csv")
    status, text = command(*arguments)
    assert status == 0 and "on_hand=COLUMN" in text and orders()["order"].isna().all()
    monkeypatch.setattr(advice_dialogue, "can_ask", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: "1")
    assert command(*arguments)[0] == 0 and orders()["on_hand"].to_dict() == {"007": 4, "tea": 5}


def test_a_terminal_is_asked_about_the_sales_too(command, shop, monkeypatch):
    Path("one.csv").write_text("Week;Qty\n1;1.200\n2;900\n")
    monkeypatch.setattr(advice_dialogue, "can_ask", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: "q")
    assert command("advise", "one.csv")[0] == 2
    monkeypatch.setattr("builtins.input", lambda prompt: "2")
    assert command("advise", "one.csv")[0] == 0
    assert read_settings(Path("results/advice.yaml"))["sales"]["decimal"] == "comma"


def test_flags_override_the_settings(command, shop):
    Path("stock.csv").rename("monday.csv")
    flags = ("--items", "monday.csv", "--items-where", "Shop=S", "--lead-time", 5)
    assert command("advise", "advice.yaml", *flags, "--backlog-cost", 9)[0] == 0
    assert orders()["order"]["tea"] == 60 - 50
    saved = read_settings(Path("results/advice.yaml"))
    assert "service_level" not in saved and saved["items"]["file"] == "../monday.csv"


@pytest.mark.parametrize(
    ("file", "header"),
    [("sales.csv", "Sold"), ("stock.csv", "2025 stock"), ("events.csv", "sold_out")],
)
def test_a_header_that_has_changed_is_named(command, shop, file, header):
    assert command("advise", "advice.yaml")[0] == 0
    Path(file).write_text(Path(file).read_text().replace(header, "Other"))
    status, text = command("advise", "results/advice.yaml")
    assert status == 2 and file in text and f"'{header}'" in text


def test_awkward_headers_survive_the_settings(tmp_path):
    headers = ["007", "1e3", "yes", "null", "a: b", "#3", "1,5", "Größe"]
    items = {"file": "1.10", "columns": {"item": headers, "on_hand": "089"}, "where": {"1": ""}}
    settings = {"sales": {"file": "s.csv", "time": headers}, "items": items, "holding_cost": 1e-5}
    (tmp_path / "advice.yaml").write_text(settings_text(settings), encoding="utf-8")
    assert read_settings(tmp_path / "advice.yaml") == settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format: 2\nsales: sales.csv", "reads format 1"),
        ("lead_time: 2", "the key 'sales' is missing"),
        ("sales: sales.csv\nleadtime: 2", "Did you mean 'lead_time'"),
        ("sales: sales.csv\nholding_cost: 0,5", "decimal comma"),
        ("sales: sales.csv\nservice_level: 95", "service_level: 95 is not allowed"),
        ("sales: sales.csv\nitems: {file: stock.csv, columns: {onhand: x}}", "mean 'on_hand'"),
        ("sales: sales.csv\nitems: [1]", "items: a list is not allowed"),
    ],
)
def test_bad_settings_are_refused(command, shop, text, message):
    Path("bad.yaml").write_text(text)
    status, said = command("advise", "bad.yaml")
    assert status == 2 and "bad.yaml: " in said and message in said


def test_with_no_stock_a_table_is_written_to_fill_in_and_reads_back(command, shop):
    Path("odd.csv").write_text("week,+1,=A,''+1\n" + "".join(f"{n},10,20,40\n" for n in range(9)))
    arguments = ("advise", "odd.csv", "--quantity=#2,#3,#4", "--lead-time", 1, *FREE)
    status, text = command(*arguments)
    assert status == 0 and text.startswith("No stock was given") and "items-to-fill.csv" in text
    to_fill = Path("results/items-to-fill.csv")
    filled = to_fill.read_text().replace(",,,,,,", ",3,,,,,")
    to_fill.write_text(filled)
    assert command(*arguments)[0] == 0 and to_fill.read_text() == filled
    assert command(*arguments, "--items", to_fill)[0] == 0
    assert orders()["order"].to_dict() == {"'+1": 7, "'=A": 17, "''+1": 37}


def test_an_input_is_never_overwritten(command, shop):
    before = Path("open-orders.csv").rename("orders.csv").read_text()
    assert command("advise", "advice.yaml", "--open-orders", "orders.csv", "--out", ".")[0] == 0
    assert Path("orders.csv").read_text() == before and Path("new-orders.csv").exists()
