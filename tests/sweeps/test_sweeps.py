"""Sweep files, grids and tables, without Snakemake."""

import json
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import orderupto
from orderupto import ConvergenceError, InputError
from orderupto.catalogue import MODELS
from orderupto.display import style
from orderupto.models import lagged_demand as lagged_demand_module
from orderupto.sweeps import grid
from orderupto.sweeps.file import Range
from orderupto.sweeps.quick_look import quick_look
from orderupto.sweeps.reading import read_sweep
from orderupto.sweeps.store import merge_chunks, write_points
from orderupto.sweeps.summary import summarise

HEAD = "model: two-echelon\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", seed=1):
        (tmp_path / "sweep.yaml").write_bytes(text.encode(encoding))
        return read_sweep(tmp_path / "sweep.yaml", seed)

    return read


@pytest.fixture
def swept(read, tmp_path):
    def swept(text, **options):
        sweep = read(text, **options)
        write_points(sweep, range(sweep.size), tmp_path / "table.parquet")
        return pd.read_parquet(tmp_path / "table.parquet")

    return swept


def test_a_range_has_clean_values_and_the_last_input_changes_fastest(swept):
    table = swept(HEAD + "vary: {rho: {from: -0.9, to: 0.9, step: 0.1}, lead_time_2: [1, 3]}")
    assert table.rho.tolist() == [tenth / 10 for tenth in range(-9, 10) for _ in (1, 3)]
    assert table.lead_time_2.tolist() == [1, 3] * 19 and table.lead_time_2.dtype == np.int64
    direct = orderupto.two_echelon(rho=table.rho, lead_time_2=table.lead_time_2)
    assert table.cost.tolist() == direct.cost.tolist()


@given(st.integers(-9999, 9999), st.integers(1, 999), st.integers(1, 60), st.integers(0, 6))
def test_every_value_of_a_range_is_the_decimal_a_person_would_type(start, step, steps, places):
    typed = [float(Decimal(start + k * step).scaleb(-places)) for k in range(steps + 1)]
    ends = {"from": typed[0], "to": typed[-1]}
    for size in ({"step": float(Decimal(step).scaleb(-places))}, {"count": steps + 1}):
        axis = grid.Spaced("x", Range.model_validate(ends | size))
        assert grid.points([axis], 0, axis.size)["x"].tolist() == typed


def test_log_spacing_hits_round_values(swept):
    table = swept(HEAD + "vary: {lead_time_1: {from: 1, to: 16, count: 5, spacing: log}}")
    assert table.lead_time_1.tolist() == [1, 2, 4, 8, 16]


def test_the_far_end_of_a_huge_grid_needs_no_grid(read):
    sweep = read(
        HEAD
        + "vary: {sigma: {from: 1, to: 1e5, step: 1}, lead_time_1: {from: 1, to: 1e4, step: 1}}"
    )
    last = grid.points(sweep.factors, sweep.size - 1, sweep.size)
    assert (sweep.size, last["sigma"][0], last["lead_time_1"][0]) == (10**9, 1e5, 1e4)
    assert sweep.chunks <= 2000


SOBOL = (
    HEAD
    + """
sobol:
  points: 64
  ranges: {rho: {from: 0, to: 0.8}, lead_time_2: {from: 1, to: 4}}
"""
)


def test_a_sobol_sample_is_balanced_and_follows_the_seed(swept):
    table = swept(SOBOL)
    assert np.histogram(table.rho, bins=8, range=(0, 0.8))[0].tolist() == [8] * 8
    assert table.lead_time_2.value_counts().to_dict() == dict.fromkeys((1, 2, 3, 4), 16)
    assert not swept(SOBOL, seed=2).rho.equals(table.rho)


@pytest.mark.parametrize(
    "text",
    [
        SOBOL + "cases: [{label: a}, {label: b, sigma: -1}, {gain: 1}]",
        "model: smoothed-forecast\nvary: {rho: [-0.5, 0, 1, 0.9], adjustment_time: [1, null]}",
        "model: simulate\nfixed: {periods: 50, trajectories: 1}\n"
        "vary: {ar: [[2], [0.5], []], lag: [0, 1.5, 2]}",
    ],
    ids=["sobol and cases", "optimised", "simulated"],
)
def test_the_table_does_not_depend_on_the_chunks(text, read, swept, tmp_path):
    whole, sweep = swept(text), read(text + "\nchunk_size: 7")
    chunks = [tmp_path / f"{index}.parquet" for index in range(sweep.chunks)]
    for index, chunk in enumerate(chunks):
        write_points(sweep, sweep.chunk(index), chunk)
    merge_chunks(sweep, chunks, tmp_path / "merged.parquet")
    assert len(chunks) > 1 and whole.status.nunique() > 1
    assert pq.read_table(tmp_path / "merged.parquet").equals(
        pq.read_table(tmp_path / "table.parquet")
    )


@pytest.mark.parametrize("model", MODELS)
def test_every_model_can_be_swept_and_drawn(model, swept, tmp_path):
    name = "holding_cost" if model in ("min-max", "quick-response") else "sigma"
    table = swept(f"model: {model}\nvary: {{{name}: [1.5, -1, 3]}}")
    assert [status[:7] for status in table.status] == ["ok", "invalid", "ok"]
    with style.styled():
        assert len(quick_look(tmp_path / "table.parquet").axes[0].lines[0].get_xdata()) == 2


def test_one_retailers_input_can_vary(swept):
    table = swept("model: quick-response\nvary: {retailers.1.sd: [800, 1600, -1]}")
    retailers = json.loads(table.retailers[1])
    assert [each["sd"] for each in retailers] == [600, 1600, 900]
    assert table.cost[1] == orderupto.quick_response(retailers=retailers).cost > table.cost[0]
    assert table["retailers.1.sd"][2] == -1 and "retailers.1.sd: -1" in table.status[2]


def test_a_path_can_reach_into_a_list_that_a_case_sets(swept):
    table = swept("model: chain\ncases: [{gains: [1, 1]}]\nvary: {gains.0: [0.5, 1.5]}")
    assert [list(gains) for gains in table.gains] == [[0.5, 1], [1.5, 1]]


@pytest.mark.parametrize(
    "sections",
    [
        "vary: {retailers.*.sd: [100], retailers.0.sd: [900]}",
        "vary: {retailers.0.sd: [900], retailers.*.sd: [100]}",
        "fixed: {retailers.0.sd: 900}\nvary: {retailers.*.sd: [100]}",
        "fixed: {retailers.0.sd: 900, retailers.*.sd: 100}",
    ],
)
def test_of_two_paths_that_overlap_the_narrower_wins(swept, sections):
    table = swept(f"model: quick-response\n{sections}")
    assert [each["sd"] for each in json.loads(table.retailers[0])] == [900, 100, 100]


def test_a_path_replaces_the_default_form(swept):
    table = swept("model: min-max\nvary: {demand.poisson: [5]}")
    assert table.cost[0] == orderupto.min_max(demand={"poisson": 5}).cost
    table = swept("model: chain\nvary: {forecast.exponential: [0.2]}")
    assert list(table.bullwhip[0]) == list(orderupto.chain(forecast={"exponential": 0.2}).bullwhip)


def test_a_sobol_sample_of_a_nested_whole_number_is_whole(swept):
    table = swept("model: chain\nsobol: {points: 4, ranges: {lead_times.0: {from: 1, to: 4}}}")
    assert sorted(table["lead_times.0"]) == [1, 2, 3, 4] and set(table.status) == {"ok"}


def test_a_null_sheet_or_label_is_one_left_out(swept, tmp_path):
    pd.DataFrame({"rho": [0.5]}).to_excel(tmp_path / "cases.xlsx", index=False)
    assert swept(HEAD + "cases: {file: cases.xlsx, sheet: null}").rho.tolist() == [0.5]
    assert swept(HEAD + "cases: [{label: null}, {label: 0}]").label.tolist() == ["", "0"]


def test_labels_stay_as_typed(swept):
    table = swept(HEAD + "cases: [{label: 1.10}, {label: 007}, {label: 1e3}, {rho: 0}]")
    assert table.label.tolist() == ["1.10", "007", "1e3", ""]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fixed: {ma: [0,5]}", "decimal comma"),
        ("vary: {ma: [[0,3], [0,5]]}", "decimal comma"),
        ("vary: {ar: [0.3, 0.5]}", "ar: 0.3 is not allowed"),
        ("vary: {ar.0: [0.3, 0.5]}", "give the whole input as well"),
    ],
)
def test_a_mistyped_list_gets_a_message(read, text, message):
    with pytest.raises(InputError, match=message):
        read("model: chain\n" + text)


def test_a_failed_point_keeps_its_row_and_is_counted(swept, tmp_path, monkeypatch):
    def fails_at_half(function, low, high, rho, *arguments):
        if (rho == 0.5).any():
            raise ConvergenceError("lost")
        return root(function, low, high, rho, *arguments)

    root = lagged_demand_module.root
    monkeypatch.setattr(lagged_demand_module, "root", fails_at_half)
    table = swept("model: lagged-demand\nfixed: {gain: 2}\nvary: {rho: [0, 0.5, 1, 0.7]}")
    assert table.cost.isna().tolist() == [False, True, True, False]
    assert table.status[1] == "not converged: lost" and (table.gain == 2).all()
    assert "4 points: 2 ok, 1 invalid, 1 not converged" in str(
        summarise(tmp_path / "table.parquet")
    )


def test_the_metadata_says_what_made_the_table(swept, tmp_path):
    swept(SOBOL, seed=7)
    metadata = json.loads(pq.read_schema(tmp_path / "table.parquet").metadata[b"orderupto"])
    assert (metadata["format_version"], metadata["seed"]) == (1, 7)
    assert metadata["sweep"]["sobol"]["points"] == 64
    assert metadata["versions"]["numpy"] == np.__version__


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_file_reads_the_same_however_it_was_saved(swept, encoding, line_end):
    text = HEAD + "vary:\n  sigma: [1e-3, 1E2, .5, 010]\t# spellings\n  lead_time_1: [1,2]\n"
    table = swept(text.replace("\n", line_end), encoding=encoding)
    assert table.sigma.unique().tolist() == [0.001, 100, 0.5, 10] and len(table) == 8


@pytest.mark.parametrize(
    "cases",
    [
        "label,rho,gain\n007,0.5,\nNA,-0.25,1\n",
        "\ufeffLabel;Rho;gain\r\n007;0,5;\r\nNA;-0,25;1\r\n",
    ],
)
def test_a_csv_of_cases(swept, tmp_path, cases):
    (tmp_path / "my cases.csv").write_bytes(cases.encode())
    table = swept(HEAD + "cases: my cases.csv")
    assert (table.label.tolist(), table.rho.tolist()) == (["007", "NA"], [0.5, -0.25])
    assert table.gain.tolist() == [orderupto.two_echelon(rho=0.5).gain, 1]


@pytest.mark.parametrize(
    ("cases", "message"),
    [
        ("rho,sigma\n0.5,1\n0.6,\n", "line 3: the cell of 'sigma' is empty"),
        ("rho,sigma\n0.5,1\nhigh,1\n", "line 3: rho: 'high' is not a number"),
        ("sigma\n1.125\n2.250\n", "with {file: ..., decimal: point} or"),
        ("roh,sigma\n0.5,1\n", "Did you mean 'rho'"),
    ],
)
def test_a_bad_csv_of_cases_names_the_cell(read, tmp_path, cases, message):
    (tmp_path / "cases.csv").write_text(cases)
    with pytest.raises(InputError, match=f"cases.csv.*{message}"):
        read(HEAD + "cases: cases.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("vary: {rho: [0.1]}\nvary: {sigma: [1]}", "line 3: the key 'vary' is repeated"),
        ("varry: {rho: [0.1]}", "Did you mean 'vary'"),
        ("vary: {leadtime_1: [1]}", "Did you mean 'lead_time_1'"),
        ("vary: {rho: {from: 0, to: 0.5, stepp: 0.1}}", "Did you mean 'step'"),
        ("vary: {rho: []}", "rho: an empty list"),
        ("vary: {rho: 0.5}", "put a single value under 'fixed'"),
        ("fixed: {rho: [0.1, 0.2]}", "put it under 'vary'"),
        ("vary: {rho: {from: 0.9, to: 0, step: 0.1}}", "runs backward"),
        ("vary: {rho: {from: 0, to: 0.9, step: 0}}", "rho.step: 0 is not allowed"),
        ("vary: {rho: {from: 0, to: 0.9, count: 0}}", "rho.count: 0 is not allowed"),
        ("vary: {rho: {from: 0, to: 0.5, step: 0.2}}", "write 'to: 0.4'"),
        ("vary: {sigma: {from: 0, to: 1, count: 3, spacing: log}}", "'from' must be above 0"),
        ("fixed:\n  rho: 0,5", "decimal comma"),
        ("fixed: {rho: 0,5}", "decimal comma"),
        ("vary: {rho: [0,5, 0,7]}", "decimal comma"),
        ("vary: {rho: [0,5; 0,7]}", "not a number"),
        ("vary: {sigma: [1,5]}", "decimal comma"),
        ("vary: {sigma: [1,5,2,5]}", "decimal comma"),
        ("vary: {sigma: [1,5,2]}", "decimal comma"),
        ("cases: [{rho: [0.1, [0.2]]}]", "is not a number"),
        ("vary: {sigma: [1,000]}", "thousands mark"),
        ("vary: {rho: {from: 0,1, to: 0,9, step: 0,1}}", "decimal comma"),
        ("vary: {rho: [0.1 0.2]}", "'0.1 0.2' is not a number"),
        ("vary: {rho: [0.1, .nan]}", "rho: nan is not allowed"),
        ("vary: {sigma: [true]}", "True is not a number"),
        ("fixed: {rho:0.5}", "needs a space after the colon"),
        ("vary:\n\trho: [0.1]", "indent with spaces"),
        ("fixed: {rho: 1}", "fixed: rho: 1 is not allowed"),
        ("fixed: {rho: 0.1}\nvary: {rho: [0.2]}", "given in two sections"),
        ("vary: {sigma: {from: 1, to: 1e12, step: 1}}", "the limit is 1,000,000,000"),
        ("vary: {sigma: {from: 1, to: 1e300, step: 1e-300}}", "the limit is 1,000,000,000"),
        ("vary: {sigma: {from: 1, to: 2, count: 1e300}}", "equal to 1000000000"),
        (
            "vary: {sigma: {from: 1, to: 2, count: 1e6}, rho: {from: 0, to: 0.5, count: 1e6}}",
            "1,000,000 × 1,000,000 points; the limit is 1,000,000,000",
        ),
        ("vary: {sigma: {from: 1, to: 1e6, step: 1}}\nchunk_size: 1", "at least 100"),
    ],
)
def test_a_bad_sweep_file_gets_a_message(read, text, message):
    with pytest.raises(InputError, match=r"sweep\.yaml: ") as refusal:
        read(HEAD + text)
    assert message in str(refusal.value)


def test_each_echelon_has_a_plain_column_beside_the_list(swept):
    table = swept("model: chain\nvary: {lead_times: [[2], [0], [2, 3]]}")
    assert list(table.filter(like="bullwhip")) == ["bullwhip", "bullwhip.0", "bullwhip.1"]
    direct = orderupto.chain(lead_times=[2, 3]).stock_sd
    assert table[["stock_sd.0", "stock_sd.1"]].iloc[2].tolist() == direct.tolist()
    assert table["stock_sd.1"].isna().tolist() == [True, True, False]


def test_a_simulations_figure_has_cost_fill_rate_each_echelon_and_error_bars(swept, tmp_path):
    fixed = "{lead_times: [1, 2], holding_cost: 1, periods: 20, replications: 4}"
    table = swept(f"model: simulate\nfixed: {fixed}\nvary: {{sigma: [1, 2]}}")
    with style.styled():
        panels = {axes.get_ylabel(): axes for axes in quick_look(tmp_path / "table.parquet").axes}
    assert list(panels) == ["cost", "fill_rate", "stock_sd", "bullwhip", "total_stock_sd"]
    (_, low), (_, high) = panels["stock_sd"].collections[1].get_segments()[1]
    assert (low + high) / 2 == pytest.approx(table["stock_sd.1"][1])
    assert high - low == pytest.approx(2 * 1.96 * table["stock_sd_se.1"][1])


def test_one_echelons_stock_is_drawn_once(swept, tmp_path):
    swept("model: simulate\nfixed: {lead_times: [1], periods: 20, replications: 4}")
    with style.styled():
        panels = [axes.get_ylabel() for axes in quick_look(tmp_path / "table.parquet").axes]
    assert panels == ["fill_rate", "stock_sd", "bullwhip"]
