"""`orderupto advise` as a planner meets it."""

import runpy
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from orderupto import InputError, advise
from orderupto.advice.output import summary, working
from orderupto.cli.main import app
from orderupto.display.formats import amount

EXAMPLES = Path(__file__).parents[2] / "examples"
NAMES = ["<script>alert(1)</script>", "=1+1", r"$\bad{$ [red]", "007"]


def run(*arguments):
    outcome = CliRunner().invoke(app, ["advise", *map(str, arguments)], catch_exceptions=False)
    assert outcome.exit_code == 0
    return outcome.output


def tidy(names, demand):
    index = pd.MultiIndex.from_product([names, range(demand.shape[1])], names=["item", "period"])
    return pd.DataFrame({"demand": demand.ravel()}, index).reset_index()


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """The terminal's text and the output folder, for odd names and one unreadable item."""
    folder = tmp_path_factory.mktemp("with space")
    demand = np.random.default_rng(0).poisson([[90], [60], [40], [5], [5]], (5, 60))
    table = tidy([*NAMES, "broken"], demand.astype(object))
    table.loc[len(table) - 3, "demand"] = "twelve"
    table.to_csv(folder / "sales.csv", index=False)
    stock = pd.DataFrame({"item": [*NAMES, "<b>gone</b>"], "on_hand": [0, 0, 0, 900, 0]})
    stock = stock.assign(on_order=3, supplier=["=A", "<i>B", "=A", "<i>B", "C"])
    stock.to_csv(folder / "stock.csv", index=False)
    flags = ["--lead-time", 2, "--items", folder / "stock.csv", "--out", folder]
    return run(folder / "sales.csv", *flags), folder


def test_names_stay_text(awkward):
    text, folder = awkward
    page = (folder / "advice.html").read_text(encoding="utf-8")
    assert all(name in text for name in NAMES)
    assert "<script>alert" not in page and "&lt;script&gt;" in page and "://" not in page
    assert page.index("&lt;b&gt;gone") < page.index("In the last third")
    for name in ("advice.csv", "backtests.csv", "forecasts.csv", "orders.csv"):
        written = pd.read_csv(folder / name, dtype=str)
        assert {"'=1+1", "007"} < set(written["item"])
        assert not written.stack().str.startswith("=").any()
    assert set(pd.read_parquet(folder / "demand.parquet")["item"]) == set(NAMES)


@pytest.mark.browser
def test_the_page_sorts_filters_and_explains_the_list(awkward, browser):
    folder, page, faults = awkward[1], browser.new_page(viewport={"width": 375, "height": 700}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.dismiss()))
    page.goto((folder / "advice.html").as_uri())
    names, first_chart = page.locator("#list td:first-child"), page.inner_html("#chart")
    page.click("text=Forecast a period")
    assert names.all_inner_texts() == [*NAMES, "broken"]
    page.select_option("#show", "Order")
    assert names.all_inner_texts() == NAMES[:3]
    page.select_option("[aria-label=supplier]", "<i>B")
    assert names.all_inner_texts() == [page.inner_text("#name")] == ["=1+1"]
    order = pd.read_csv(folder / "orders.csv", index_col="item")["order"]["'=1+1"]
    assert page.inner_text("#steps").split()[-2:] == ["Order", f"{order:.0f}"]
    assert first_chart != page.inner_html("#chart") and "NaN" not in page.inner_html("#chart")
    page.reload()
    page.fill("#search", "twelve")
    assert page.inner_text("#name") == "broken" and not page.is_visible("#chart")
    assert page.evaluate("document.documentElement.scrollWidth") == 375 and not faults


def test_the_list_comes_after_the_assumed_capacity_and_before_the_backtest(awkward):
    text, folder = awkward
    for output in (text, (folder / "advice.html").read_text("utf-8")):
        parts = ("capacity were assumed", "On order", "against a seasonal planner", "Cost a period")
        assert sorted(parts, key=output.index) == list(parts)


def test_the_arithmetic_of_an_order_adds_up():
    stock = pd.DataFrame({"item": ["tea"], "on_hand": 7, "on_order": 5, "pack_size": 6})
    sales = tidy(["tea"], np.random.default_rng(0).poisson(20, (1, 40)))
    advice = advise(sales, items=stock, regular_cost=0, overtime_cost=0)
    steps = [float(units) for _, units in working.arithmetic(advice, "tea").rows]
    forecast, safety, level, on_hand, on_order, needed, order = steps
    assert [forecast + safety, level - 12] == pytest.approx([level, needed], abs=0.11)
    assert (on_hand, on_order, order) == (7, 5, advice.orders["order"][0])
    assert advice.orders["periods_of_cover"][0] == round(12 / (forecast / 3), 1)


def test_the_figures_and_the_notebook_show_the_results():
    advice = advise(tidy(["$5 or <$6"], np.arange(30)[None]))
    figure = advice.plot(item="$5 or <$6")
    assert figure.get_suptitle().startswith(r"\$5 or <\$6")
    assert list(figure.axes[1].lines[0].get_ydata()) == list(advice.trajectories["order"])
    widths = [bar.get_width() for bar in advice.plot().axes[0].patches]
    assert pytest.approx(100 - 100 * advice.planner_saving) in widths
    assert "$5 or &lt;$6" in advice._repr_html_()
    with pytest.raises(InputError, match="unknown item 'tea'"):
        advice.plot(item="tea")


def test_a_bad_item_is_reported_and_the_rest_go_on(awkward):
    text, folder = awkward
    table = pd.read_csv(folder / "advice.csv").set_index("item")
    assert "twelve" in table.loc["broken", "note"]
    assert table["holdout_cost"].notna().sum() == len(NAMES)
    assert "broken: " in text and "broken: " in (folder / "advice.html").read_text("utf-8")


def test_the_reading_and_the_assumed_inputs_are_stated(awkward):
    text, _ = awkward
    assert "That gives 4 items over 60 periods" in text
    assert "Given: lead time 2 periods." in text
    assert "Assumed, since you did not give them: holding cost 2, backlog cost 50" in text
    assert "only assumed. Without them (regular and overtime cost 0) the result is" in text


def test_a_loss_is_called_a_loss_and_the_table_agrees():
    demand = np.random.default_rng(0).poisson(40, (8, 36))
    advice = advise(tidy(list("abcdefgh"), demand), regular_cost=0, overtime_cost=0)
    costs = dict(summary.rules_table(advice).rows)
    assert costs["Seasonal planner"] == amount(advice.items["planner_holdout_cost"].sum())
    assert costs["This advice"] == amount(advice.items["holdout_cost"].sum())
    items = advice.items.assign(holdout_cost=[1, 1, 1, 9, 1, 1, 1, 5], planner_holdout_cost=2)
    savings = {"planner_saving": -0.25, "planner_saving_low": -0.4, "planner_saving_high": -0.1}
    verdict = summary.verdict(replace(advice, items=items, **savings))
    assert "lost 25.0% (4 a period) against a seasonal planner" in verdict
    assert "on 2 of 8 items, most on 'd', 'h'. Check its orders" in verdict


def test_a_service_level_that_is_missed_is_explained():
    growing = tidy(["tea"], 1.1 ** np.arange(30)[None])
    asked, assumed = advise(growing, service_level=0.9), advise(growing)
    assert "ask for a higher level" in summary.findings(asked)[0]
    assert "ask for" not in summary.findings(assumed)[0]


def test_reading_flags_reach_the_reader_and_a_short_history_is_said_to_be_so(tmp_path):
    lines = [f"{day:02}/01/2024;{shop};A;1,500;7" for shop in ("N", "S") for day in range(1, 13)]
    (tmp_path / "log.csv").write_text("\n".join(["when;shop;what;x;y", *lines]))
    flags = "--time when --item shop --item what --quantity x --period week --decimal comma"
    text = run(tmp_path / "log.csv", *flags.split(), "--date-order=day-first", "--out", tmp_path)
    read = pd.read_parquet(tmp_path / "demand.parquet")
    assert read["item"].nunique() == 2 and read["demand"][0] == 7 * 1.5
    assert "No item has enough history" in text


@pytest.mark.parametrize(
    ("script", "files"),
    [
        ("generate_demand.py", ["generated-demand.csv", "seasonal-demand.csv"]),
        ("shop/generate.py", ["sales.csv", "events.csv"]),
    ],
)
def test_the_examples_are_what_their_script_generates(tmp_path, script, files):
    runpy.run_path(shutil.copy(EXAMPLES / script, tmp_path))
    for name in files:
        assert (tmp_path / name).read_text() == (EXAMPLES / script).with_name(name).read_text()
