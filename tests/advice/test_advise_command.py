"""`orderupto advise` as a planner meets it."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from orderupto import advise
from orderupto.advice import figures, summary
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
    return run(folder / "sales.csv", "--lead-time", 2, "--out", folder), folder


def test_names_stay_text(awkward):
    text, folder = awkward
    page = (folder / "advice.html").read_text(encoding="utf-8")
    assert all(name in text for name in NAMES)
    assert "<script" not in page and "&lt;script&gt;" in page and "http" not in page
    for name in ("advice.csv", "backtests.csv"):
        written = pd.read_csv(folder / name, dtype=str)
        assert {"'=1+1", "007"} < set(written["item"])
        assert not written.stack().str.startswith("=").any()
    assert set(pd.read_parquet(folder / "demand.parquet")["item"]) == set(NAMES)


def test_a_dollar_in_a_figure_starts_no_formula():
    advice = advise(tidy(["$5 or $6"], np.arange(30)[None]))
    title = figures.replays(advice, advice.items).axes[0].get_title(loc="left")
    assert title == r"\$5 or \$6: textbook"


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


def test_a_loss_is_called_a_loss():
    demand = np.random.default_rng(0).poisson(40, (30, 90))
    demand[:, 60:] += 3 * np.arange(30)
    advice = advise(tidy([f"item {number}" for number in range(30)], demand))
    assert advice.saving < 0
    assert "would have lost" in summary.verdict(advice)
    assert summary.rule_table(advice).rows[0][-1].startswith("loss")


def test_reading_flags_reach_the_reader_and_a_short_history_is_said_to_be_so(tmp_path):
    lines = [f"{day:02}/01/2024;{shop};A;1,500;7" for shop in ("N", "S") for day in range(1, 13)]
    (tmp_path / "log.csv").write_text("\n".join(["when;shop;what;x;y", *lines]))
    flags = "--time when --item shop --item what --quantity x --period week --decimal comma"
    text = run(tmp_path / "log.csv", *flags.split(), "--date-order=day-first", "--out", tmp_path)
    read = pd.read_parquet(tmp_path / "demand.parquet")
    assert read["item"].nunique() == 2 and read["demand"][0] == 7 * 1.5
    assert "No item has enough history" in text


def test_the_example_is_what_its_script_generates(tmp_path):
    runpy.run_path(shutil.copy(EXAMPLES / "generate_demand.py", tmp_path))
    name = "generated-demand.csv"
    assert (tmp_path / name).read_text() == (EXAMPLES / name).read_text()
    assert advise(EXAMPLES / name).items["holdout_cost"].notna().sum() == 8
