"""Deliberate faults, each put into the tables of a finished run. Each must become a mismatch."""

import re
from contextlib import closing

import pandas as pd
import pytest

from orderupto import InputError
from orderupto.models import best_linear as linear_model
from orderupto.papers import sums
from orderupto.papers.disney_grubbstrom_2004 import beyond
from orderupto.papers.hosoda_disney_2006 import figures, prose, sharing
from orderupto.papers.hosoda_disney_2012 import optima, results
from orderupto.papers.hsu_lee_2011.beyond import costs_by_party
from orderupto.replication.audit import audit, misquoted_passages, moved_verdicts
from orderupto.replication.chapters import Chapter
from orderupto.replication.published import read_published
from orderupto.replication.quotes import misquoted
from orderupto.replication.run import Run
from orderupto.replication.verdicts import Row, judge
from orderupto.sweeps.own_code import OwnCode
from tests.checkout import PROJECT

pytestmark = [
    pytest.mark.workflow,
    pytest.mark.xdist_group("full run"),
    pytest.mark.filterwarnings("ignore::orderupto.ModelWarning"),
]


@pytest.fixture
def run_of(reproduced):
    """A fresh run, whose tables a test can change in place."""

    def run(paper):
        files = (reproduced.results / "sweeps").glob(f"{paper}*.parquet")
        return Run({file.stem: pd.read_parquet(file) for file in files}, paper, seed=1)

    return run


def published(run):
    return read_published(PROJECT / f"config/published/{run.paper}.yaml")


@pytest.fixture
def edited(tmp_path):
    def paper(name, old, new):
        text = (PROJECT / f"config/published/{name}.yaml").read_text(encoding="utf-8")
        assert old in text
        (tmp_path / "paper.yaml").write_text(text.replace(old, new), encoding="utf-8")
        return read_published(tmp_path / "paper.yaml")

    return paper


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
    (finding,) = beyond.findings(run)
    assert failing(run, finding.checks) == {"no policy is cheaper"}


def test_a_figure_drawn_at_another_rho_than_its_caption_says(run_of):
    run = run_of("hosoda-disney-2006")
    run.sweep("paths")["ar"] = [[0.5], [0.5]]
    caption = next(each.caption for each in published(run).figures if each.name == "fig4")
    assert misquoted(caption, figures.fig4(run)[1]) == "the text says 0.7, but the run gives 0.5"


def test_a_looser_threshold_for_the_value_of_sharing(run_of, monkeypatch):
    run, error = run_of("hosoda-disney-2006"), sharing._error_by_factoring
    monkeypatch.setattr(sharing, "_error_by_factoring", lambda *given: error(*given) - 1e-6)
    assert failing(run, sharing.claims(run)) == {"where orders hide demand"}


def test_a_wrong_number_in_a_conclusion_even_if_its_quotation_has_it_too(run_of, edited):
    paper = edited("hosoda-disney-2006", "over 10%", "over 30%")
    objections = list(misquoted_passages(paper, prose.quoted(run_of("hosoda-disney-2006"))))
    assert [name for name, _, _ in objections] == ["claims", "conclusion"]
    assert objections[1][2] == "the text says 30, but the run gives 10"


@pytest.mark.parametrize(
    ("old", "new", "moved"),
    [
        ("severity: conclusion", "severity: misprint", {"The rule is best", "standing"}),
        ("severity: number", "severity: copy", {"The example's sh"}),
        ("verdict: erratum\n    severity: number", "verdict: fitted", {"The example's sh"}),
        ("standing: Does not stand", "standing: Stands", {"standing"}),
        ("For a single week its", "For two weeks its", {"outcome"}),
        ("3.6% less in", "3.6% less, or a third, in", {"outcome"}),
        ("60.77", "60.78", {"(s, S) for a sin"}),
    ],
)
def test_a_judgement_that_changes_without_its_pin(run_of, edited, old, new, moved):
    name = "mileff-nehez-2005"
    with closing(OwnCode(PROJECT / "src/orderupto/papers/mileff_nehez_2005")) as code:
        rows = audit(edited(name, old, new), code, run_of(name)).rows
    assert {row.row[:16] for row in rows if row.verdict == "mismatch"} == moved


def test_a_doubt_about_our_copy_that_is_dropped_without_its_pin(edited):
    paper = edited("hsu-lee-2011", ", Eq. A.1 has the wrong deviation]", "]")
    failed_run = Chapter("", paper, [Row("", "", "", "", "claim", 1, 0, 0, "mismatch")], [], [])
    moved = [name for name, _, _ in moved_verdicts(paper.pinned, failed_run)]
    assert moved == ["Eq. A.1 has the wrong deviation"]


@pytest.mark.parametrize(
    ("old", "new"), [("ours: 19484.867", "ours: 2e4"), ("0.050788", "0.05"), ("[19598", "[2.0e4")]
)
def test_a_pin_that_is_too_coarse_to_hold_its_value(edited, old, new):
    with pytest.raises(InputError, match="too coarse"):
        edited("hsu-lee-2011", old, new)


@pytest.mark.parametrize(
    ("paper", "part", "model", "outputs"),
    [
        ("hsu-lee-2011", "cycle", sums.quick_response, r"cost(_before)?$|costs(_before)?$|saving"),
        ("disney-grubbstrom-2004", "", sums.smoothed_forecast, "cost$|on_hand|backlog$|overtime$"),
        ("disney-grubbstrom-2004", "optimum", sums.best_policy, "^cost$|y_cost|overtime$"),
        ("hosoda-disney-2012", "optimum", sums.best_policy, "able_cost|y_cost|overtime$|capac"),
        ("hosoda-disney-2012", "", sums.lagged_demand, "^cost$|able_cost|y_cost|tion_cost"),
        ("hosoda-disney-2012", "best", sums.best_linear, "^cost$|target|safety"),
        ("hosoda-disney-2006", "curves", sums.two_echelon, "^cost$|stock_sd"),
        ("mileff-nehez-2005", "", sums.min_max, "^cost$|excess"),
        ("mileff-nehez-2005", "weeks", sums.simulate, "^cost$|stock_sd$|on_hand$|ordering$"),
    ],
)
def test_a_part_that_no_longer_adds_up(run_of, paper, part, model, outputs):
    run = run_of(paper)
    inputs = {"setup_cost", "holding_cost", "common_order_cost", "printed_cost"}
    names = [name for name in run.sweep(part) if re.search(outputs, name) and name not in inputs]
    options = {"idle_is_paid": paper.endswith("2012")} if model is sums.best_policy else {}
    assert len(names) >= 2 and not failing(run, sums.parts_add_up(run, model, part, **options))
    for name in names:
        faulty = run.private_copy()
        faulty.sweep(part)[name] *= 1.0001
        assert failing(faulty, sums.parts_add_up(faulty, model, part, **options)), name


def test_a_cost_that_moves_from_one_party_to_another(run_of):
    run = run_of("hsu-lee-2011")
    run.sweep()["manufacturer_cost"] += 1
    run.sweep()["shared_cost"] -= 1
    assert failing(run, [costs_by_party(run)]) == {"Fig. 4"}
