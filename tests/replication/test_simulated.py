"""Look-ups with `minimise` and `simulated`, against tables whose true values are known."""

import numpy as np
import pandas as pd
import pytest

from orderupto import Evidence, InputError
from orderupto.replication.look_up import looked_up
from orderupto.replication.own_paper import read_own_paper
from orderupto.replication.sampling import TOO_WIDE
from orderupto.replication.tally import read_tally
from orderupto.replication.verdicts import judge
from tests.replication.folder import Folder

BEST = "rows: case, minimise: cost, simulated: true"


@pytest.fixture
def judged(tmp_path):
    def rows(sweep, how, printed, column="cost", second=None, more=""):
        cells = ", ".join(f"{case}: [{value}]" for case, value in enumerate(printed))
        table = f"{{item: T, look_up: {{{how}}}, columns: {{{column}: c}}, rows: {{{cells}}}}}"
        (tmp_path / "s.yaml").touch()
        (tmp_path / "paper.yaml").write_text(f"title: t\nsweeps: s\ntables: [{table}]\n{more}")
        paper = read_own_paper(tmp_path).published
        if second:
            look_up = paper.tables[0].look_up.model_copy(update={"second_method": "f"})
            paper.tables[0] = paper.tables[0].model_copy(update={"look_up": look_up})
        cells = looked_up(paper, lambda _: sweep, lambda _: lambda point: {column: second})
        return list(judge("paper", paper, cells))

    return rows


def levels(costs, error=0.01, status="ok"):
    table = {"case": 0, "level": range(len(costs)), "cost": costs, "cost_se": error}
    return pd.DataFrame(table | {"status": status})


def noisy(cases, candidates, replications, seed):
    """Every candidate truly costs 5, which is the worst case for the bias of a minimum."""
    runs = np.random.default_rng(seed).normal(5, 0.02, (cases * candidates, replications))
    sweep = levels(runs.mean(axis=1), runs.std(axis=1, ddof=1) / replications**0.5)
    return sweep.assign(case=sweep.index // candidates, replications=replications)


@pytest.mark.parametrize(("candidates", "replications"), [(1, 5), (1, 128), (200, 128)])
def test_48_right_cells_match_together(judged, candidates, replications):
    for seed in range(3):
        rows = judged(noisy(48, candidates, replications, seed), BEST, ["5.0000"] * 48)
        assert {row.verdict for row in rows} == {"match"}


def test_each_of_48_wrong_cells_is_a_mismatch(judged):
    rows = judged(noisy(48, 20, 128, 0), BEST, ["5.02", "4.97"] * 24)
    assert {row.verdict for row in rows} == {"mismatch"}


def test_the_interval_widens_with_the_cells_and_the_candidates(judged):
    (alone,) = judged(levels([5.0]), BEST, ["5.00"])
    assert alone.interval_high == pytest.approx(5 + 0.01 * 3.29053)  # the normal's 0.05% point
    assert alone.tolerance == pytest.approx(0.005 + 0.01 * 3.29053)
    (few,) = judged(levels([5.0]).assign(replications=5), BEST, ["5.00"])
    assert few.interval_high == pytest.approx(5 + 0.01 * 8.6103)  # Student's, at 4 degrees
    sweep = levels([5.0, 6, 7, 8, 9] * 2).assign(case=[0] * 5 + [1] * 5)
    assert judged(sweep, BEST, ["5.00"] * 2)[0].interval_low == pytest.approx(5 - 0.01 * 3.89059)


def test_without_the_key_the_digits_count_and_the_mismatch_points_to_it(judged):
    (row,) = judged(levels([5.01]), "rows: case", ["5.00"])
    assert row.verdict == "mismatch" and "`simulated: true`" in row.note
    (row,) = judged(levels([5.01]).drop(columns="cost_se"), "rows: case", ["5.00"])
    assert row.verdict == "mismatch" and "simulated" not in row.note


@pytest.mark.parametrize("error", ["0.025", "0.5%"])
def test_the_papers_own_error_counts_even_where_ours_is_exact(judged, error):
    exact, how = levels([5.05]).drop(columns="cost_se"), f"{BEST}, paper_se: {{cost: {error}}}"
    assert judged(exact, how, ["5.00"])[0].verdict == "match"
    assert judged(exact, how, ["4.95"])[0].verdict == "mismatch"


def test_the_best_level_is_any_that_the_simulation_cannot_tell_from_the_best(judged):
    sweep = levels([6, 5.01, 5, 5.5])
    verdicts = [judged(sweep, BEST, [level], "level")[0].verdict for level in "0123"]
    assert verdicts == ["mismatch", "match", "match", "mismatch"]
    assert judged(sweep, "rows: case, minimise: cost", ["1"], "level")[0].verdict == "mismatch"


def test_a_search_skips_invalid_points_but_not_those_that_failed(judged):
    (row,) = judged(levels([None, 5, 6], status=["invalid: s > S", "ok", "ok"]), BEST, ["5.00"])
    assert row.verdict == "match"
    (row,) = judged(levels([6, 5, None], status=["ok", "ok", "failed: oops"]), BEST, ["5.00"])
    assert row.verdict == "mismatch" and "failed: oops" in row.note
    assert "wider range" in judged(levels([7, 6]), BEST, ["5.00"])[0].note


def test_an_unsettled_row_spoils_a_search_only_if_it_seems_the_best(judged):
    def sweep(cost):
        return levels([cost, 5, 6], [np.inf, 0.01, 0.01], ["unsettled: it drifts", "ok", "ok"])

    assert judged(sweep(9), BEST, ["5.00"])[0].verdict == "match"
    assert "includes unsettled rows (1)" in judged(sweep(9), BEST, ["4.00"])[0].note
    (row,) = judged(sweep(4), BEST, ["4.00"])
    assert row.verdict == "mismatch" and "it drifts" in row.note


def test_a_second_method_and_a_pin_are_held_to_the_interval(judged):
    pin = "pins: [{item: T, row: 0, column: cost, printed: 5.50, ours: %s}]"
    known = f"differences: [{{title: t, verdict: erratum, cause: c, {pin}}}]"
    for second, ours, verdict in ((5, 5, "erratum"), (5.1, 5, "mismatch"), (5, 5.1, "mismatch")):
        other = Evidence.exact("chain", second)
        (row,) = judged(levels([5.02]), BEST, ["5.50"], second=other, more=known % f"{ours:.3f}")
        assert row.verdict == verdict


@pytest.mark.parametrize(
    ("sweep", "how", "message"),
    [
        (levels([5]).drop(columns="cost_se"), BEST, "no standard error, such as cost_se"),
        (levels([5], None), BEST, "cost_se is empty.*two replications"),
        (levels([5], np.inf), BEST, "cost_se is inf"),
        (levels([5, None]), BEST, "minimise: cost is empty"),
        (levels([5, 6]), "rows: case", "take the best by 'minimise'"),
        (levels([5]), "rows: case, minimise: cots", "Did you mean 'cost'"),
        (levels([5]), "rows: case, paper_se: {cost: 1}", "only with `simulated: true`"),
        (levels([5]), f"{BEST}, paper_se: {{cost: -1}}", "such as 0.02"),
    ],
)
def test_a_look_up_that_cannot_be_judged_is_refused(judged, sweep, how, message):
    with pytest.raises(InputError, match=message):
        judged(sweep, how, ["5.00"])


def test_the_report_shows_each_interval_and_says_which_is_too_wide(tmp_path):
    (tmp_path / "s.yaml").write_text(
        "model: simulate\nfixed: {lead_times: [4], replications: 16}\nvary: {periods: [20, 20000]}"
    )
    (tmp_path / "paper.yaml").write_text(
        "title: t\nsweeps: s\ntables: [{item: T, look_up: {rows: periods, simulated: true},"
        " columns: {stock_sd.0: sd}, rows: {20: [2.000], 20000: [2.000]}}]"
    )
    folder = Folder(tmp_path)
    rows = folder.run()
    assert rows.verdict.tolist() == ["match"] * 2 and rows.note.tolist() == [TOO_WIDE, ""]
    for name in ("report.md", "report.html"):
        assert f"({rows.interval_low.iloc[1]:.4f} to " in folder.text(name)
        assert TOO_WIDE in folder.text(name) and "Everything matches" not in folder.text(name)
    assert TOO_WIDE in read_tally(folder.out / "comparison.csv").warnings[0]
