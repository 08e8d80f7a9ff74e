"""`orderupto advise` as a planner meets it."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from orderupto import InputError, advise
from orderupto.advice.output import summary
from orderupto.cli.main import app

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
    stock = pd.DataFrame({"item": [*NAMES, "<b>gone</b>"], "on_hand": 0, "on_order": 3})
    stock.to_csv(folder / "stock.csv", index=False)
    flags = ["--lead-time", 2, "--items", folder / "stock.csv", "--out", folder]
    return run(folder / "sales.csv", *flags), folder


def test_names_stay_text(awkward):
    text, folder = awkward
    page = (folder / "advice.html").read_text(encoding="utf-8")
    assert all(name in text for name in NAMES)
    assert "<script>alert" not in page and "&lt;script&gt;" in page and "://" not in page
    assert page.index("&lt;b&gt;gone") < page.index("In the last third")
    for name in ("advice.csv", "backtests.csv", "forecasts.csv"):
        written = pd.read_csv(folder / name, dtype=str)
        assert {"'=1+1", "007"} < set(written["item"])
        assert not written.stack().str.startswith("=").any()
    assert set(pd.read_parquet(folder / "demand.parquet")["item"]) == set(NAMES)


@pytest.mark.browser
def test_the_page_finds_and_draws_any_item(awkward, browser):
    folder, page, faults = awkward[1], browser.new_page(viewport={"width": 375, "height": 700}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.dismiss()))
    page.goto((folder / "advice.html").as_uri())
    assert page.inner_text("#name") == NAMES[0]
    first_chart = page.inner_html("#chart")
    page.fill("#search", "007")
    order = pd.read_csv(folder / "advice.csv", index_col="item")["order_now"]["007"]
    assert f"so order {order:.0f} now" in page.inner_text("#instruction")
    assert first_chart != page.inner_html("#chart") and "NaN" not in page.inner_html("#chart")
    assert page.evaluate("document.documentElement.scrollWidth") == 375 and not faults


def test_the_figures_and_the_notebook_show_the_results():
    advice = advise(tidy(["$5 or <$6"], np.arange(30)[None]))
    figure = advice.plot(item="$5 or <$6")
    assert figure.get_suptitle().startswith(r"\$5 or <\$6")
    assert list(figure.axes[1].lines[0].get_ydata()) == list(advice.trajectories["order"])
    assert advice.plot().axes[0].patches[-1].get_width() == pytest.approx(100 - 100 * advice.saving)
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
    demand[:, [11, 23]] *= 5  # a peak that then fails to come
    advice = advise(
        tidy(list("abcdefgh"), demand), lead_time=1, regular_cost=0, overtime_cost=0, backlog_cost=2
    )
    verdict = summary.verdict(advice)
    assert "would have lost" in verdict and "in advice.csv, is still the method" in verdict
    losses = advice.items.set_index("item").eval("holdout_cost - baseline_holdout_cost")
    assert losses.sum() > 0
    assert f"on {(losses > 0).sum()} of 8 items, most on '{losses.idxmax()}'" in verdict
    assert summary.parts_table(advice).rows[-2][2] == f"{1 - advice.saving:.1%}"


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


def test_the_examples_are_what_their_script_generates(tmp_path):
    runpy.run_path(shutil.copy(EXAMPLES / "generate_demand.py", tmp_path))
    for name in ("generated-demand.csv", "seasonal-demand.csv"):
        assert (tmp_path / name).read_text() == (EXAMPLES / name).read_text()
