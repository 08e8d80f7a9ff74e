"""A paper that was added to a clone by the first release's manual still runs, unchanged."""

import shutil

import pytest

from orderupto import InputError
from orderupto.replication.published import read_published
from tests.checkout import PROJECT, Checkout

STORED = PROJECT / "tests/fixtures/format-1/in-clone"


@pytest.mark.workflow
def test_it_runs_and_its_prose_is_still_guarded(tmp_path):
    clone = Checkout.copy_of_project(tmp_path)
    shutil.copy(STORED / "published.yaml", tmp_path / "config/published/added.yaml")
    shutil.copy(STORED / "sweep.yaml", tmp_path / "config/sweeps/added.yaml")
    shutil.copytree(STORED / "added", tmp_path / "src/orderupto/papers/added")
    clone.edit("config/published/added.yaml", "start at 2.311", "start at 2.312")
    finished = clone.snakemake("--cores", "1", "--config", "papers=added")
    assert "1 mismatch with the paper" in finished.stdout, finished.stdout
    assert "outcome, text: the text says 2.312, but the run gives 2.31102" in finished.stdout
    assert list(clone.comparison().verdict) == ["match", "erratum", "match", "mismatch"]
    report = (clone.results / "report.md").read_text(encoding="utf-8")
    for shown in ("**Cost (ours).**", "The lead time is 2.", "figures/summary/optima.png"):
        assert shown in report


def test_a_paper_that_names_its_functions_cannot_drop_its_pins(tmp_path):
    text = (PROJECT / "config/published/mileff-nehez-2005.yaml").read_text(encoding="utf-8")
    (tmp_path / "paper.yaml").write_text(text.partition("\npinned:")[0], encoding="utf-8")
    with pytest.raises(InputError, match="the key 'pinned' is missing"):
        read_published(tmp_path / "paper.yaml")
