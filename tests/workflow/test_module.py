"""The sweep rules as a `module` in someone else's Snakefile, with Snakemake's default settings."""

import sys

import pandas as pd
import pytest

from tests.checkout import Checkout, run
from tests.workflow.recipe import MODEL, RECIPE, write_workflow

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


def test_the_rules_of_a_clone_run_its_code_and_refuse_an_unknown_key(tmp_path):
    clone = Checkout.copy_of_project(tmp_path / "a clone")
    clone.edit("src/orderupto/models/best_linear.py", '"""', 'print("the clone")\n"""')
    snakefile = RECIPE.replace("import orderupto\n", "")
    path = repr("a clone/workflow/rules/sweeps.smk")
    write_workflow(tmp_path, snakefile.replace("orderupto.sweep_rules()", path))
    (tmp_path / "lots.yaml").write_text("model: best-linear")
    finished = snakemake(tmp_path, "--cores", "1", "--force-use-threads")
    assert finished.returncode == 0 and "the clone" in finished.stdout, finished.stdout

    (tmp_path / "config.yaml").write_text("orderupto: {sweep: [lots.yaml]}")
    refused = snakemake(tmp_path, "--dry-run")
    assert refused.returncode == 2 and "Did you mean 'sweeps'" in refused.stdout
