"""Deliberate faults, each put into the tables of a finished run. Each must become a mismatch."""

import pytest

from orderupto.models import best_linear as linear_model
from orderupto.papers import disney_grubbstrom_2004, hsu_lee_2011
from orderupto.papers.hosoda_disney_2006 import figures, sharing
from orderupto.papers.hosoda_disney_2012 import optima, results
from orderupto.papers.run import Run
from orderupto.replication.published import read_published
from orderupto.replication.quotes import misquoted
from orderupto.replication.verdicts import judge, judge_prose
from tests.checkout import PROJECT

pytestmark = [
    pytest.mark.workflow,
    pytest.mark.xdist_group("full run"),
    pytest.mark.filterwarnings("ignore::orderupto.ModelWarning"),
]


@pytest.fixture
def run_of(reproduced):
    """A run keeps the tables that it has read, so a test can change them in place."""
    return lambda paper: Run(paper, reproduced.results, seed=1)


def published(run):
    return read_published(PROJECT / f"config/published/{run.paper}.yaml")


def failing(run, checks):
    rows = judge(run.paper, published(run), checks)
    return {row.row for row in rows if row.verdict == "mismatch" and row.item == "Ours"}


def test_a_linear_policy_that_is_priced_right_but_is_not_the_best(run_of, monkeypatch):
    run, imbalance = run_of("hosoda-disney-2012"), linear_model._imbalance
    monkeypatch.setattr(
        linear_model, "_imbalance", lambda gain, ratio, *rest: imbalance(gain, 1.1 * ratio, *rest)
    )
    table = run.sweep("best")
    inputs = {name: table[name].to_numpy() for name in ("rho", "regular_cost", "holding_cost")}
    for name, values in linear_model.best_linear(**inputs).to_dict().items():
        table[name] = values
    assert failing(run, optima._linear_policy(run).checks) == {"no linear rule is cheaper"}


def test_a_scaled_deviation_behind_a_figure(run_of):
    run = run_of("hosoda-disney-2012")
    run.sweep("plane")["stock_sd"] *= 1.01
    assert failing(run, results.claims(run)) == {"Fig. 7"}


def test_an_optimum_that_no_policy_reaches(run_of):
    run = run_of("disney-grubbstrom-2004")
    run.sweep("optimum")["avoidable_cost"] *= 0.99
    (finding,) = disney_grubbstrom_2004.findings(run)
    assert failing(run, finding.checks) == {"no policy is cheaper"}


def test_a_figure_drawn_at_another_rho_than_its_caption_says(run_of):
    run = run_of("hosoda-disney-2006")
    run.sweep("paths")["ar"] = [[0.5], [0.5]]
    caption = next(each.caption for each in published(run).figures if each.name == "fig4")
    assert misquoted(caption, figures._paths(run)[1]) == "the text says 0.7, but the run gives 0.5"


def test_a_looser_threshold_for_the_value_of_sharing(run_of, monkeypatch):
    run, error = run_of("hosoda-disney-2006"), sharing._error_by_factoring
    monkeypatch.setattr(sharing, "_error_by_factoring", lambda *given: error(*given) - 1e-6)
    assert failing(run, sharing.claims(run)) == {"where orders hide demand"}


def test_a_wrong_number_in_an_erratum(run_of, tmp_path):
    run, edited = run_of("hsu-lee-2011"), tmp_path / "paper.yaml"
    text = (PROJECT / "config/published/hsu-lee-2011.yaml").read_text(encoding="utf-8")
    edited.write_text(text.replace("23.5 less", "2350 less"), encoding="utf-8")
    (row,) = judge_prose(run.paper, read_published(edited), hsu_lee_2011.quoted(run))
    assert row.verdict == "mismatch" and "says 2350, but the run gives 23.5" in row.note
