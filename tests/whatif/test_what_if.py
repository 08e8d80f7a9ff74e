import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml
from typer.testing import CliRunner

from orderupto import InputError, quick_response, what_if
from orderupto.cli.main import app
from orderupto.whatif.summary import verdict
from orderupto.whatif.tornado import tornado

EXAMPLES = Path(__file__).parents[2] / "examples"
HEADER = "name,demand,sd,order_cost,holding_cost,service_level\n"


@pytest.fixture
def chain():
    """The example, with its retailers listed in it."""
    retailers = pd.read_csv(EXAMPLES / "retailers.csv").to_dict("records")
    return yaml.safe_load((EXAMPLES / "chain.yaml").read_text()) | {"retailers": retailers}


@pytest.fixture
def chain_file(tmp_path):
    shutil.copy(EXAMPLES / "retailers.csv", tmp_path)
    return Path(shutil.copy(EXAMPLES / "chain.yaml", tmp_path))


def test_without_changes_it_runs_table_1():
    table = what_if(EXAMPLES / "chain.yaml").to_frame()
    assert list(table.shipments) == [2, 2, 1, 2, 1, 3, 3, 1, 2, 2]
    printed = [27806.2, 18822.3, 20799.7, 23410.0, 20696.8, 23078.6, 18548.2, 18897.2]
    assert list(table.cost.round(1).drop([0, 6])) == printed  # those two cells are errata


@pytest.mark.parametrize(
    ("change", "key", "place", "field", "value"),
    [
        ("retailers.Centre.sd=-50%", "retailers", 1, "sd", 400),
        ("retailers.2.demand = 9000", "retailers", 2, "demand", 9000),
        ("retailers.North.shortfall=+400 %", "retailers", 0, "service_level", 0.95),
        ("lead_times.1.crashing_cost=\N{MINUS SIGN}50%", "lead_times", 1, "crashing_cost", 5.5),
    ],
)
def test_a_change_reaches_one_entry(chain, change, key, place, field, value):
    chain["lead_times"].reverse()
    (outcome,) = what_if(chain, changes=[change]).outcomes
    chain[key][place][field] = value
    assert outcome.plan.cost == pytest.approx(quick_response(**chain).cost, rel=1e-12)


def test_ranges_count_both_ends(chain):
    table = what_if(chain, changes=["sd=-20%..+20%", "setup_cost=100..400:4"]).to_frame()
    assert list(table.percent.dropna()) == [-20, -10, 0, 10, 20]
    assert list(table.value.dropna()) == [100, 200, 300, 400]
    assert table.cost[1:6].is_monotonic_increasing
    assert table.cost[0] == table.cost[3] == table.cost[7]
    assert list(what_if(chain, changes=["shipments=1..4"]).to_frame().value[1:]) == [1, 2, 3, 4]


def test_lead_times_that_look_like_days_are_questioned(chain):
    chain["lead_times"] = [{"lead_time": 14, "crashing_cost": 0}]
    assert "Times are in years" in verdict(what_if(chain, changes=[]))


def test_an_invalid_change_is_reported_in_its_row(chain, tmp_path):
    answer = what_if(chain, changes=["production_rate=-50%", "service_level=+5%", "sd=+1%"])
    page, table, _ = answer.save(tmp_path)
    rows = pd.read_csv(table)
    assert list(rows.cost.isna()) == [False, True, True, False]
    assert "total demand, 21000" in rows.status[1]
    assert "No plan. service_level: 1.0395" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("setup_cots=+1%", "Did you mean 'setup_cost'"),
        ("retailers.Nort.sd=1", "Did you mean 'North'"),
        ("retailers.3.sd=1", "from 0 to 2"),
        ("service_level=95%", r"write \+95% for a rise, or 0.95"),
        ("setup_cost=+50", "ambiguous"),
        ("setup_cost=1,5", "decimal comma"),
        ("setup_cost=100..+5%", "both ends"),
        ("setup_cost=1..2:99999", "from 2 to 500 points"),
        ("cycle_time=+5%", "not set"),
        ("setup_cost", "NAME=SETTING"),
    ],
)
def test_a_change_that_cannot_be_read_is_named(chain, change, message):
    with pytest.raises(InputError, match=message):
        what_if(chain, changes=[change])


def test_no_missing_key_takes_the_papers_value(chain):
    for key in chain:
        with pytest.raises(InputError, match=f"'{key}' is missing"):
            what_if({name: value for name, value in chain.items() if name != key})


def test_retailers_come_from_a_named_sheet_in_any_order(chain, tmp_path):
    shops = pd.DataFrame(chain["retailers"])[::-1].rename(columns={"order_cost": "Order cost"})
    with pd.ExcelWriter(tmp_path / "shops.xlsx") as book:
        shops.assign(sd=1).to_excel(book, sheet_name="Old", index=False)
        shops.to_excel(book, sheet_name="New", index=False)
    sheet = {"file": str(tmp_path / "shops.xlsx"), "sheet": "New"}
    read, listed = what_if(chain | {"retailers": sheet}, changes=[]), what_if(chain, changes=[])
    assert read.to_frame().equals(listed.to_frame())
    assert read.retailers_frame()[::-1].reset_index(drop=True).equals(listed.retailers_frame())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "a,1,1,1,1,0.9\nb,1,-1,1,1,0.9\n", "line 3: sd: -1"),
        (HEADER + "a,1,,1,1,0.9\n", "line 2: sd: an empty value"),
        (HEADER.replace("demand", "demnd") + "a,1,1,1,1,0.9\n", "Did you mean 'demand'"),
        (HEADER, "has no retailers"),
    ],
)
def test_a_bad_retailers_file_is_named(chain_file, text, message):
    chain_file.with_name("retailers.csv").write_text(text)
    with pytest.raises(InputError, match=f"retailers.csv: .*{message}"):
        what_if(chain_file)


def test_a_name_keeps_its_leading_zeros(chain, chain_file):
    chain_file.write_text(yaml.safe_dump(chain).replace("North", "007"))
    assert what_if(chain_file, changes=[]).retailer_names == ["007", "Centre", "South"]


def test_names_stay_text_everywhere(chain_file, tmp_path):
    names = ["<script>", "=1+1", r"$\nope$", "[red]x"]
    rows = "".join(f"{name},1000,100,10,5,0.99\n" for name in names)
    chain_file.with_name("retailers.csv").write_text(HEADER + rows)
    changes = [f"retailers.{name}.sd=+10%" for name in names]
    options = [f"--change={change}" for change in changes]

    ran = CliRunner().invoke(app, ["what-if", str(chain_file), "--out", str(tmp_path), *options])

    assert ran.exit_code == 0
    assert all(f"Retailer {name}: sd" in ran.output for name in names)
    page = (tmp_path / "what-if.html").read_text(encoding="utf-8")
    assert "<script>" not in page
    assert "&lt;script&gt;" in page
    assert not re.search(r'(src|href)="(?!data:)', page)
    assert "'=1+1" in set(pd.read_csv(tmp_path / "what-if-retailers.csv").retailer)


def test_the_tornado_has_the_widest_bar_on_top(chain):
    answer = what_if(chain, changes=["setup_cost=+10%", "sd=-50%..+50%:3"])
    axes, change = tornado(answer).axes[0], 100 * answer.to_frame().cost_change
    assert axes.get_yticklabels()[0].get_text() == "Retailers: sd of demand"
    assert axes.yaxis_inverted()
    assert [bar.get_width() for bar in axes.patches] == pytest.approx(list(change[[2, 4, 1]]))


def test_one_input_over_a_range_is_drawn_as_curves(chain):
    answer = what_if(chain, changes=["sd=+100%..-50%:4"])
    with_it, without = answer.plot().axes[0].lines
    assert list(with_it.get_xdata()) == [-50, 0, 50, 100]
    assert with_it.get_ydata()[[1, 3]] == pytest.approx([19455.5, 27806.2], abs=0.05)  # Table 1
    assert all(without.get_ydata() >= with_it.get_ydata())
    assert ">27,806.2<" in answer._repr_html_()


def test_other_changes_give_the_tornado_and_none_the_plan(chain):
    assert what_if(chain, changes=["sd=+1%", "sd=300"]).plot().axes[0].patches
    assert "shipments" in what_if(chain, changes=[]).plot().axes[0].get_xlabel()


def test_a_retailers_file_is_read_in_its_named_encoding(chain, tmp_path):
    (tmp_path / "shops.csv").write_text(HEADER + "Plzeň,1000,100,10,5,0.99\n", encoding="cp1250")
    table = {"file": str(tmp_path / "shops.csv"), "encoding": "cp1250"}
    assert what_if(chain | {"retailers": table}, changes=[]).retailer_names == ["Plzeň"]
