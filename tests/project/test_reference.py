"""The committed snapshot and the README's headline are those of a fresh run."""

import os
import re

import pandas as pd
import pytest
from PIL import Image

from docs.generate import SNAPSHOT, figures_of, readme_with_summary, write_snapshot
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
    fresh = (reproduced.results / "report.md").read_text(encoding="utf-8")
    assert wording(stored) == wording(fresh), STALE
    figures = {SNAPSHOT / name for name in figures_of(SNAPSHOT / "report.md")}
    assert len(figures) == 27 and figures == set(SNAPSHOT.rglob("*.png"))
    assert sum(path.stat().st_size for path in figures) < 1_500_000


def test_the_snapshot_rewrites_only_the_pictures_that_have_changed(tmp_path):
    results, snapshot = tmp_path / "results", tmp_path / "snapshot"
    results.mkdir()
    (results / "comparison.csv").touch()

    def run(*colours, **options):
        (results / "report.md").write_text("\n".join(f"![]({n}.png)" for n in range(len(colours))))
        for number, colour in enumerate(colours):
            Image.new("RGB", (4, 4), colour).save(results / f"{number}.png", **options)
        write_snapshot(results, snapshot)
        written = {path.name for path in snapshot.glob("*.png") if path.stat().st_mtime}
        for path in snapshot.glob("*.png"):
            os.utime(path, (0, 0))
        return written

    assert run("red", "green", "blue") == {"0.png", "1.png", "2.png"}
    assert run("red", "black", dpi=(9, 9)) == {"1.png"}
    assert not (snapshot / "2.png").exists()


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
    assert f"found {len(findings)} discrepancies in our copies: {grave} affect a conclusion" in text
    report = (reproduced.results / "report.md").read_text(encoding="utf-8")
    assert f"and {report.count('misprint, or a fault of our copy')} of the misprints may" in text
