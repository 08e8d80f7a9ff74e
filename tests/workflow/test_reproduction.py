"""The real DAG, in temporary folders."""

import re
import shutil

import pandas as pd
import pytest

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("full run")]

PAPER = "disney-grubbstrom-2004"
ONE_PAPER = ("--cores", "2", "--config", f"papers={PAPER}")
LAST_STEPS = {"compare", "report", "verify"}


@pytest.fixture
def checkout(reproduced, tmp_path):
    return reproduced.copy(tmp_path / "a checkout")


def test_every_printed_number_has_a_row_and_none_is_a_mismatch(reproduced):
    comparison = reproduced.comparison()
    tables = comparison[(comparison.kind == "number") & comparison.item.str.startswith("Table")]
    cells = tables.groupby("paper").size()
    assert (cells["hosoda-disney-2006"], cells[PAPER], cells["hsu-lee-2011"]) == (342, 17, 110)
    assert set(comparison.verdict) == {"match", "rounding", "erratum", "fitted"}
    assert (comparison.verdict == "fitted").sum() == 5
    assert not comparison.duplicated(["paper", "item", "row", "column"]).any()
    assert comparison[["published", "reproduced", "tolerance"]].notna().all(axis=None)


def test_the_audit_covers_all_five_papers_with_a_second_method(reproduced):
    comparison = reproduced.comparison()
    audited = comparison[comparison.kind != "number"].groupby(["kind", "paper"]).size()
    assert len(audited["equation"]) == len(audited["claim"]) == 5
    assert audited["equation"].sum() >= 15 and audited["claim"].sum() >= 35
    confirmed = comparison[(comparison.kind == "number") | (comparison.verdict == "erratum")]
    assert confirmed.second_value.notna().all()


def test_the_run_ends_with_the_counts_and_the_report(reproduced):
    output = (reproduced.folder / "output.txt").read_text()
    assert "mismatch" in output and "Report: results/report.html" in output
    figures = reproduced.results / "figures"
    assert {p.with_suffix(".pdf") for p in figures.rglob("*.png")} == set(figures.rglob("*.pdf"))


def test_every_numbered_equation_is_a_check(reproduced):
    numbered = {
        PAPER: 17,
        "hosoda-disney-2006": 8,
        "hosoda-disney-2012": 17,
        "hsu-lee-2011": 13,
        "mileff-nehez-2005": 7,
    }
    comparison = reproduced.comparison()
    for paper, count in numbered.items():
        items = " ".join(comparison.item[comparison.paper == paper])
        checked = set()
        for first, word, last in re.findall(r"Eqs?\.? (\d+)(?: (and|to) (\d+))?", items):
            ends = int(first), int(last or first)
            checked.update(range(*ends) if word == "to" else (), ends)
        assert checked == set(range(1, count + 1)), paper


def test_an_erratum_has_a_severity_and_nothing_else_has(reproduced):
    comparison = reproduced.comparison()
    assert (comparison.severity != "").equals(comparison.verdict == "erratum")
    assert set(comparison.severity) == {"", "conclusion", "number", "misprint", "copy"}


def test_a_second_run_does_nothing(reproduced):
    assert reproduced.would_make() == set()


def test_an_edit_reruns_only_what_depends_on_it_even_without_snakemakes_notes(checkout):
    checkout.edit("src/orderupto/models/smoothed_forecast/variances.py", '"""', '"""Edited. ')
    checkout.edit("config/sweeps/hosoda-disney-2006-paths.yaml", "periods: 60", "periods: 61")
    checkout.edit("config/published/hsu-lee-2011.yaml", "0.32%", "3.2%")
    checkout.edit("config/published/mileff-nehez-2005.yaml", "from 200 runs", "from 300 runs")
    sweeps = {f"sweep/{PAPER}", f"sweep/{PAPER}-surface", "sweep/hosoda-disney-2006-paths"}
    edited = (PAPER, "hosoda-disney-2006", "mileff-nehez-2005")
    paper_steps = {f"{step}/{paper}" for step in ("checks", "figures") for paper in edited}
    assert checkout.would_make() == sweeps | paper_steps | {"checks/hsu-lee-2011"} | LAST_STEPS


def test_editing_the_seed_reruns_what_is_random(checkout):
    checkout.edit("config/config.yaml", "seed: 1", "seed: 2")
    jobs = checkout.would_make()
    assert {f"sweep/{PAPER}-paths", f"checks/{PAPER}", "report"} <= jobs
    assert f"sweep/{PAPER}" not in jobs


def test_wrong_values_fail_a_run_on_one_core_which_still_gives_the_same_numbers(
    reproduced, checkout
):
    shutil.rmtree(checkout.results)
    for old, new in (("18.5556", "18.5557"), ("ours: 1.10570", "ours: 1.10571"), ("0.58%", "5.8%")):
        checkout.edit(f"config/published/{PAPER}.yaml", old, new)
    finished = checkout.snakemake("--cores", "1", "--config", f"papers={PAPER}")
    assert finished.returncode == 1 and "3 mismatches" in finished.stdout
    for named in ("Table 1, Pass on orders, Var(NS)", "Table 1, Level scheduling", "Ours, outcome"):
        assert f"{PAPER}, {named}" in finished.stdout
    assert "This run failed" in (checkout.results / "report.html").read_text(encoding="utf-8")

    ours = ["item", "row", "column", "reproduced", "found", "second_value", "simulated"]
    together = reproduced.comparison().query("paper == @PAPER").reset_index(drop=True)
    alone = checkout.comparison().query("column != 'text'")
    pd.testing.assert_frame_equal(alone[ours], together[ours], check_exact=True)


def test_a_failed_job_shows_its_error_and_leaves_no_stale_report(checkout):
    checkout.edit(
        "src/orderupto/models/smoothed_forecast/variances.py",
        "both, either =",
        "both, either = oops,",
    )
    finished = checkout.snakemake(*ONE_PAPER)
    assert finished.returncode == 1 and "NameError: name 'oops'" in finished.stdout
    assert not list(checkout.results.glob("report.*")) + list(checkout.results.glob("comparison.*"))


def test_a_users_file_in_the_config_folder_is_swept_and_a_bad_one_loses_nothing(checkout):
    mine = checkout.folder / "config/sweeps/mine.yaml"
    shutil.copy(mine.with_name("hosoda-disney-2006.yaml"), mine)
    assert checkout.would_make() == {"sweep/mine", "quick_look/mine"}
    checkout.edit(mine, "rho:", "roh:")
    finished = checkout.snakemake("--cores", "1")
    assert finished.returncode == 2
    assert "Did you mean 'rho'" in finished.stdout and "Traceback" not in finished.stdout
    assert (checkout.results / "report.html").exists()


def test_snakemakes_own_report_has_the_captions(reproduced, tmp_path):
    finished = reproduced.snakemake("--report", tmp_path / "workflow.html")
    assert finished.returncode == 0, finished.stdout
    assert "calms the orders" in (tmp_path / "workflow.html").read_text(encoding="utf-8")


def test_snakemakes_linter_finds_nothing(checkout):
    linted = checkout.snakemake("--lint")
    assert linted.returncode == 0 and "good condition" in linted.stdout, linted.stdout
