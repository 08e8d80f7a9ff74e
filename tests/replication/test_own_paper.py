"""A user's own paper, through the workflow's own steps but in this process."""

import re
import shutil
import sys

import pandas as pd
import pytest
import yaml

from orderupto import InputError
from orderupto.errors import RunError
from orderupto.pipeline.steps.report import verify
from orderupto.replication.look_up import looked_up
from orderupto.replication.new_paper import write_example
from orderupto.replication.own_paper import read_own_paper
from tests.checkout import PROJECT, run
from tests.replication.folder import Folder

ERRATUM = """
differences:
  - title: A slip
    verdict: erratum
    cause: Two digits changed places.
    pins: [{item: %s, row: 100, column: %s, printed: %s, ours: %s}]
"""


@pytest.fixture
def example(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)  # so that the path is put back, whatever a job adds
    write_example(tmp_path / "a paper")
    return Folder(tmp_path / "a paper")


@pytest.fixture
def paper(example):
    """Without the figure, which is the slow part."""
    text = (example.path / "paper.yaml").read_text(encoding="utf-8")
    example.edit(text[text.index("figures:") :], "")
    return example


def test_the_example_matches_and_its_report_says_nothing_of_our_papers(example):
    rows = example.run()
    verify(example.finished)
    assert len(rows) == 17 and set(rows.verdict) == {"match"}
    assert rows.reproduced["Table 2", "100", "32"] == pytest.approx(80 * 2**0.5)
    assert "no second method for 9 of the 15 numbers, in Table 2" in example.text("report.html")
    assert example.text("report.html").count("<img") == 1
    assert not re.search(r"(?i)\b(our|ours|we computed|pdf|papers)\b", example.text("report.md"))


def test_the_manuals_table_needs_yaml_alone(tmp_path):
    page = (PROJECT / "docs/extending.md").read_text(encoding="utf-8")
    for name, content in re.findall(r"as `(\S+)`:\n\n```yaml\n(.*?)```", page, re.S):
        (tmp_path / name).write_text(content, encoding="utf-8")
    assert Folder(tmp_path).run().verdict.tolist() == ["match"] * 6


def test_a_paper_of_format_1_gives_its_stored_comparison(tmp_path):
    shutil.copytree(PROJECT / "tests/fixtures/format-1/paper", tmp_path / "paper")
    folder = Folder(tmp_path / "paper")
    folder.run()
    stored, fresh = (pd.read_csv(at / "comparison.csv") for at in (folder.path, folder.out))
    pd.testing.assert_frame_equal(fresh.iloc[:, : stored.shape[1]], stored, rtol=1e-6)
    assert set(stored.verdict) == {"match", "erratum", "rounding", "fitted"}
    assert "**Stands, with a caveat.**" in folder.text("report.md")


def test_the_summary_for_ci_has_the_tally_and_each_mismatch(paper):
    paper.run()
    assert ": no mismatch\n" in paper.text("summary.md")
    assert "| 17 | 0 | 0 | 0 | 0 |" in paper.text("summary.md")
    paper.edit("56.57", "56.75")
    paper.run()
    assert "| Table 1, 100, cost | 56.75 | 56.5685 | it differs" in paper.text("summary.md")
    assert "| 16 | 0 | 0 | 0 | 1 |" in paper.text("summary.md")


def test_our_workflow_and_a_users_fit_githubs_schema_and_report_alike(example):
    files = [PROJECT / ".github/workflows/ci.yml", example.path / ".github/workflows/reproduce.yml"]
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "github-workflows"]
    checked = run([*command, *files], PROJECT)
    assert checked.returncode == 0, checked.stdout
    ours, theirs = (yaml.safe_load(file.read_text())["jobs"]["reproduce"] for file in files)
    assert ours["steps"][-2:] == theirs["steps"][-2:]
    assert [step["if"] for step in ours["steps"][-2:]] == ["always()"] * 2


def test_new_paper_writes_nothing_if_one_name_is_taken(tmp_path):
    (tmp_path / "model.py").write_text("mine")
    with pytest.raises(InputError, match=r"already has model\.py"):
        write_example(tmp_path)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"model.py": "mine"}


def test_only_a_second_method_makes_an_erratum(paper):
    paper.edit("56.57", "56.75")
    paper.append(ERRATUM % ("Table 1", "cost", "56.75", "56.569"))
    assert paper.run().verdict["Table 1", "100", "cost"] == "erratum"
    assert "1 known error" in paper.text("report.md")

    paper.edit("      second_method: checks.py:by_search  # optional\n", "")
    row = paper.run().loc["Table 1", "100", "cost"]
    assert row.verdict == "mismatch" and "no second method" in row.note
    for name in ("report.md", "report.html"):
        assert "has no second method" in paper.text(name)
        assert "known error" not in paper.text(name) and "A slip" not in paper.text(name)
    with pytest.raises(RunError, match="1 mismatch with the paper:"):
        verify(paper.finished)


def test_a_wrong_model_fails_on_the_second_method_even_where_it_gives_the_printed_digits(paper):
    paper.edit("holding_cost * quantity", "holding_cost * quantity + 1e-5", "model.py")
    verdicts = paper.run().verdict
    assert verdicts["Table 1", "50", "cost"] == "mismatch"
    assert verdicts["Table 2", "50", "8"] == "match"


def test_a_cell_of_the_users_takes_the_place_of_its_look_up(paper):
    paper.edit("56.6,", "56.5,")
    paper.append(ERRATUM.replace("erratum", "rounding") % ("Table 2", "8", "56.5", "56.57"))
    paper.edit("checks.py:checks", "cut.py:cut")
    code = "def cut(sweeps): yield Cell('Table 2', '100', '8', 3200**0.5, as_rounded=56.5)"
    paper.append(f"from orderupto import Cell\n{code}", "cut.py")
    assert paper.run().verdict["Table 2", "100", "8"] == "rounding"


SWEEP = pd.DataFrame(
    {
        "label": ["a", "a", "b", "b"],
        "rho": [0.1 + 0.2, -1e-17, 0.3, -0.5],
        "shared": [True, True, False, False],
        "limit": [None, 1, 2, 3],
        "cost": [1.0, 2.0, 3.0, None],
        "saving": [0.1, 0.2, 0.3, None],
        "stock": [[1, 2]] * 4,
        "status": ["ok", "ok", "ok", "invalid: too low"],
    }
)


def look_up(folder, how, column, row):
    table = f"{{item: T, look_up: {how}, columns: {{'{column}': c}}, rows: {{'{row}': [1]}}}}"
    (folder / "s.yaml").touch()
    (folder / "paper.yaml").write_text(f"title: t\nsweeps: s\ntables: [{table}]", encoding="utf-8")
    (cell,) = looked_up(read_own_paper(folder).published, lambda _: SWEEP, None)
    return cell


@pytest.mark.parametrize(
    ("how", "column", "row", "value"),
    [
        ("{rows: rho, where: {label: a}}", "cost", "0.30", 1),
        ("{rows: rho}", "cost", "0", 2),
        ("{rows: [rho, shared]}", "cost", "0.3, false", 3),
        ("{rows: output, columns: limit}", "2", "saving", 0.3),
        ("{rows: rho, columns: [output, label], scale: {saving: 100}}", "saving, b", "0.3", 30),
        ("{where: {limit: null}, output: cost}", "any", "any", 1),
    ],
)
def test_a_table_of_any_shape_is_looked_up(tmp_path, how, column, row, value):
    assert look_up(tmp_path, how, column, row).value == pytest.approx(value)


def test_a_point_that_failed_is_a_mismatch_with_its_reason(tmp_path):
    assert "invalid: too low" in look_up(tmp_path, "{rows: rho}", "cost", "−0.5").objection


@pytest.mark.parametrize(
    ("how", "column", "row", "message"),
    [
        ("{rows: rho}", "cost", "0.3", "T, row 0.3, column cost: finds 2 rows.*differ in label"),
        ("{rows: rho}", "cost", "0.301", "finds no row of the sweep with rho = 0.301"),
        ("{rows: rho}", "cost", "high", "rho: 'high' is not a number"),
        ("{rows: roh}", "cost", "0", "Did you mean 'rho'"),
        ("{rows: rho}", "cots", "0", "Did you mean 'cost'"),
        ("{rows: rho, scale: {savign: 100}}", "cost", "0", "Did you mean 'saving'"),
        ("{rows: rho}", "stock", "0", "stock.0"),
        ("{rows: rho}", "label", "0", "label: 'a' is not a number"),
        ("{rows: stock}", "cost", "1", "holds lists"),
        ("{rows: [rho, label]}", "cost", "0", "it must give rho, label"),
        ("{rows: rho, columns: label}", "a", "0", "does not say which output"),
        ("{rows: rho, where: {rho: 0}}", "cost", "0", "'rho' is given 2 times"),
        ("{rows: rho, sweep: other}", "cost", "0", "unknown sweep 'other'"),
    ],
)
def test_a_look_up_that_has_no_one_answer_is_refused(tmp_path, how, column, row, message):
    with pytest.raises(InputError, match=message):
        look_up(tmp_path, how, column, row)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("claims:", "cliams:", "Did you mean 'claims'"),
        ("[lots]", "[lost]", "Did you mean 'lots'"),
        ("56.57", "56.57%", r"tables.0.rows.100.1: '56.57%' is not allowed"),
        ("checks.py:checks", "checks.py:check", "Did you mean 'checks'"),
        ("name: fig1", "name: ../fig1", "figures.0.name"),
        ("item: Table 2", "item: Ours", "reserved"),
    ],
)
def test_a_bad_file_is_refused_before_anything_is_written(example, old, new, message):
    example.edit(old, new)
    with pytest.raises(InputError, match=rf"paper\.yaml: .*{message}"):
        example.plan()
    assert not example.out.exists()


def test_a_paper_that_checks_nothing_is_refused(tmp_path):
    (tmp_path / "paper.yaml").write_text("title: t")
    with pytest.raises(InputError, match="has nothing to check"):
        read_own_paper(tmp_path)


@pytest.mark.parametrize(
    ("body", "error", "message"),
    [
        ("return []", InputError, "gave no check"),
        ("yield True", InputError, "it must yield Cell, Equation or Claim"),
        ("yield Claim('a', 'b', '', '', [False])", InputError, "one True or False"),
        ("yield Cell('Table 1', 50, 'cost', 1)", InputError, "row: 50 is not allowed"),
        ("yield Equation('a', 'b', '', '', '', [], [])", InputError, "at least one"),
        ("yield Equation('a', 'b', '', '', '', 1, 2, tolerance=1e999)", InputError, "finite"),
        ("return [Claim('a', 'b', '', '', True)] * 2", InputError, "two checks stand at a, b"),
        ("yield 1 / 0", RunError, r'(?s)bad\.py", line 2.*ZeroDivisionError'),
    ],
)
def test_evidence_that_cannot_be_judged_stops_the_run(paper, body, error, message):
    paper.edit("checks.py:checks", "bad.py:f")
    paper.append(f"from orderupto import Cell, Claim, Equation\ndef f(sweeps): {body}", "bad.py")
    with pytest.raises(error, match=message):
        paper.run()


def test_each_file_reruns_what_may_depend_on_it(example):
    def changed_by(text, file):
        before = example.plan().keys
        example.append(text, file)
        after = example.plan().keys
        steps = {key[0] for key in after if after[key].value != before[key].value}
        return steps - {"quick_look", "compare"}

    everything = {"sweep", "checks", "figures", "report"}
    (example.path / "data").mkdir()
    (example.path / "data/loop").symlink_to(example.path)
    assert changed_by("not_checked: [Table 3]\n", "paper.yaml") == {"checks", "report"}
    assert changed_by("# edited\n", "checks.py") == everything - {"sweep"}
    assert changed_by("# edited\n", "model.py") == everything
    assert changed_by("1, 2\n", "data/prices.csv") == everything
    assert changed_by("done\n", "slurm-1.out") == changed_by("x", "results/report.md") == set()


def test_a_users_text_stays_text(paper):
    typed = r"=1 <b>$5 or $\text{<i>}$</b> [a](b) *x_1* `y` | z"
    for old in ('"An example: how much to order at a time"', "Table 2", "K = 32", "Demand"):
        paper.edit(old, f"'{typed}'")
    paper.edit("113.1", "113.2")
    paper.edit('"numerical search"', repr(typed), "checks.py")
    paper.append(f"citation: '{typed}'\nnot_checked: ['{typed}']\n")
    paper.run()
    page, text = paper.text("report.html"), paper.text("report.md")
    assert page.count(typed.replace("<", "&lt;").replace(">", "&gt;")) == 10
    assert not re.search("<(b|i|math|code|sub)>", page)
    assert text.count(r"=1 \<b\>\$5 or \$\\text{\<i\>}\$\</b\> \[a\](b) \*x_1\* \`y\` ") >= 8
    assert "<b>" not in text and "[a](b)" not in text
    assert ",'=1" in paper.text("comparison.csv") and ",=1" not in paper.text("comparison.csv")
