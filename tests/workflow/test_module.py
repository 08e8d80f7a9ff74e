"""The sweep rules as a `module` in someone else's Snakefile, with Snakemake's default settings."""

import sys

import pandas as pd
import pytest

from orderupto import InputError
from orderupto.pipeline.config import read_config
from tests.checkout import PROJECT, Checkout, run
from tests.workflow.recipe import MODEL, write_workflow

pytestmark = pytest.mark.workflow


def snakemake(folder, *arguments):
    return run([sys.executable, "-m", "snakemake", *arguments], folder)


def test_the_recipe_feeds_a_users_rule_and_reruns_only_after_an_edit(tmp_path):
    write_workflow(tmp_path)
    finished = snakemake(tmp_path, "--cores", "2")
    assert finished.returncode == 0 and "lots: 2 points: 2 ok" in finished.stdout, finished.stdout
    assert pd.read_csv(tmp_path / "cheapest.csv").demand.tolist() == [2]
    assert "Nothing to be done" in snakemake(tmp_path, "--cores", "1").stdout

    # The old table is removed by a run that fails, and its successor must still reach the rule.
    (tmp_path / "mine.py").write_text(MODEL.replace("- 2", "- 1 / 0"))
    assert snakemake(tmp_path, "--cores", "1", "--force-use-threads").returncode == 1
    assert not (tmp_path / "results/sweeps/lots.parquet").exists()
    assert "rule cheapest" in snakemake(tmp_path, "--dry-run").stdout


ADAPTED = """
rule all:
    input: "part one/tables/lots.parquet", "drawn/lots.png"

module sweeps:
    snakefile: "a clone/workflow/rules/sweeps.smk"
    config: {"sweeps": ["lots.yaml"]}
    prefix: "part one"

use rule sweep_chunk from sweeps as points

use rule sweep from sweeps as table with:
    output: "part one/tables/{sweep}.parquet"
    log: "my logs/{sweep}.out", "my logs/{sweep}.err"

use rule quick_look from sweeps as figure with:
    input: "part one/tables/{sweep}.parquet"
    output: "drawn/{sweep}.png"
"""


def test_the_rules_of_a_clone_run_its_code_with_a_prefix_and_paths_of_the_users(tmp_path):
    clone = Checkout.copy_of_project(tmp_path / "a clone")
    clone.edit("src/orderupto/models/best_linear.py", '"""', 'print("the clone")\n"""')
    write_workflow(tmp_path, ADAPTED)
    (tmp_path / "lots.yaml").write_text("model: best-linear\nvary: {lag: [0, 1]}\nchunk_size: 1")
    (older := tmp_path / "part one/results/sweeps/lots.parquet").parent.mkdir(parents=True)
    older.touch()
    finished = snakemake(tmp_path, "--cores", "1", "--force-use-threads")
    assert finished.returncode == 0 and "the clone" in finished.stdout, finished.stdout
    assert pd.read_parquet(tmp_path / "part one/tables/lots.parquet").lag.tolist() == [0, 1]
    assert (tmp_path / "drawn/lots.png").exists() and (tmp_path / "my logs/lots.out").exists()
    assert not older.exists() and not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    "config", [{}, {"sweep": ["a.yaml"]}, {"sweeps": ["a.yaml"], "samples": 3}, {"orderupto": {}}]
)
def test_a_module_that_is_not_given_its_own_section_is_told_how(config):
    with pytest.raises(InputError, match=r"orderupto: {sweeps: \[FILE.yaml\]}"):
        read_config(PROJECT, config, {}, is_imported=True)
