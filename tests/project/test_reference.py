"""The committed snapshot and the README's headline are those of a fresh run."""

import re

import pandas as pd
import pytest

from docs.generate import SNAPSHOT, readme_figures, readme_with_summary, snapshot_report
from tests.checkout import PROJECT

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("full run")]
STALE = "results/reference/ is stale: run `make reference`"


def test_the_reference_comparison_is_that_of_a_fresh_run(reproduced):
    stored, fresh = (pd.read_csv(at / "comparison.csv") for at in (SNAPSHOT, reproduced.results))
    labels = ["paper", "item", "row", "column", "kind", "verdict", "note", "statement", "domain"]
    labels.append("severity")
    pd.testing.assert_frame_equal(stored[labels], fresh[labels], obj=STALE)
    # An equation that holds shows its worst point, and rounding noise decides which that is.
    steady = (stored.kind != "equation") | (stored.verdict != "match")
    values = ["published", "reproduced", "tolerance"]
    pd.testing.assert_frame_equal(stored[steady][values], fresh[steady][values], rtol=1e-6)


def test_the_reference_report_is_that_of_a_fresh_run(reproduced):
    def wording(report):
        """Without the versions, or the late digits that differ between processors."""
        return re.sub(r"(\.\d{2})\d+", r"\1", report.rpartition("\nseed ")[0]).splitlines()

    stored = (SNAPSHOT / "report.md").read_text(encoding="utf-8")
    assert len(wording(stored)) > 1000
    assert wording(stored) == wording(snapshot_report(reproduced.results)), STALE
    for figure in readme_figures():
        assert (SNAPSHOT / figure).is_file() and (reproduced.results / figure).is_file()


def test_the_readmes_findings_and_counts_are_those_of_a_fresh_run(reproduced):
    readme = (PROJECT / "README.md").read_text(encoding="utf-8")
    assert readme == readme_with_summary(reproduced.results), "run `make reference`"
    rows = reproduced.comparison().query("paper != 'zheng-federgruen-1991'")
    verdicts = ("match", "rounding", "erratum", "fitted", "mismatch")
    counts = ", ".join(f"{(rows.verdict == verdict).sum()} {verdict}" for verdict in verdicts)
    findings = rows.query("verdict == 'erratum'").drop_duplicates(["paper", "note"])
    grave = (findings.severity == "conclusion").sum()
    text = " ".join(readme.split())
    assert f"{len(rows)} checks of {rows.paper.nunique()} papers: {counts}." in text
    assert f"found {len(findings)} errors: {grave} change a conclusion" in text
