"""Run by `make test-slurm`, which starts a one-node Slurm around it."""

import subprocess
import sys
import time

import pandas as pd
import pytest

import orderupto
from tests.checkout import ORDERUPTO, run
from tests.workflow.recipe import write_workflow

pytestmark = pytest.mark.slurm

SWEEP = """
model: simulate
fixed: {lead_times: [2, 3], periods: 200}
cases: [{ar: [0.5]}, {ar: [1.5]}]
sobol: {points: 6, ranges: {sigma: {from: 1, to: 2}}}
chunk_size: 4
resources: {mem_mb: 800, runtime: 5}
"""
# The test cluster keeps no accounts, and quick polling disturbs nobody there.
ONE_NODE = [
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
    *("--latency-wait", "5"),
]


def test_slurm_and_the_laptop_give_identical_tables(tmp_path):
    (tmp_path / "my sweep.yaml").write_text(SWEEP)
    sweep = [*ORDERUPTO, "sweep", "my sweep.yaml", "--out"]
    assert run([*sweep, "here"], tmp_path).returncode == 0
    submitted = run([*sweep, "on slurm", "--slurm", "--", *ONE_NODE], tmp_path)
    assert submitted.returncode == 0, submitted.stdout
    assert submitted.stdout.count("has been submitted with SLURM jobid") == 5
    assert "800M" in run(["squeue", "--states=all", "--format=%m"], tmp_path).stdout
    here, there = (
        pd.read_parquet(tmp_path / out / "sweeps/my sweep.parquet") for out in ("here", "on slurm")
    )
    assert (here.status == "ok").sum() == 6
    pd.testing.assert_frame_equal(here, there, check_exact=True)


def test_a_failed_cluster_job_shows_its_error(tmp_path):
    (tmp_path / "bad.yaml").write_text("model: lagged-demand\nvary: {rho: [1, 2]}")
    submitted = run([*ORDERUPTO, "sweep", "bad.yaml", "--slurm", "--", *ONE_NODE], tmp_path)
    assert submitted.returncode == 1 and "rho: 1 is not allowed" in submitted.stdout


OWN_MODEL = """
import os
import numpy as np
from helper import SCALE

def draw(x, seed):
    # The jobs that come after this one must still run what was planned.
    if "SLURM_JOB_ID" in os.environ:
        open("own.yaml", "w").write("no longer a sweep")
    value = SCALE * np.random.default_rng(seed).random() / x
    return {"value": value, "job": os.getenv("SLURM_JOB_ID"), "plan": os.getenv("ORDERUPTO_PLAN")}
"""


def test_an_own_model_runs_on_slurm_from_the_plan(tmp_path):
    folder = tmp_path / "my idea"
    folder.mkdir()
    (folder / "mine.py").write_text(OWN_MODEL)
    (folder / "helper.py").write_text("SCALE = 3")
    (folder / "own.yaml").write_text("model: mine.py:draw\nvary: {x: [0, 1, 2, 4]}\nchunk_size: 2")
    with pytest.warns(orderupto.ModelWarning, match="1 failed"):
        here = orderupto.sweep(folder / "own.yaml")
    submitted = run([*ORDERUPTO, "sweep", "my idea/own.yaml", "--slurm", "--", *ONE_NODE], tmp_path)
    assert submitted.returncode == 0, submitted.stdout
    there = pd.read_parquet(tmp_path / "results/sweeps/own.parquet")
    assert there.job.nunique() == 2 and set(there.plan.dropna()) == {".work/plan.pickle"}
    assert (folder / "own.yaml").read_text() == "no longer a sweep"
    columns = ["x", "seed", "value", "status"]
    pd.testing.assert_frame_equal(here[columns], there[columns], check_exact=True)


def test_the_module_recipe_runs_on_slurm(tmp_path):
    write_workflow(tmp_path)
    cluster = ["--executor", "slurm", "--jobs", "4", *ONE_NODE]
    submitted = run([sys.executable, "-m", "snakemake", *cluster], tmp_path)
    assert submitted.returncode == 0, submitted.stdout
    assert submitted.stdout.count("has been submitted with SLURM jobid") == 4
    assert pd.read_csv(tmp_path / "cheapest.csv").demand.tolist() == [2]


def test_sigterm_cancels_the_submitted_job(tmp_path):
    model = "import time\ndef f():\n    open('started', 'w')\n    time.sleep(600)"
    (tmp_path / "mine.py").write_text(model)
    (tmp_path / "stuck.yaml").write_text("model: mine.py:f")
    command = [*ORDERUPTO, "sweep", "stuck.yaml", "--slurm", "--", *ONE_NODE]
    process = subprocess.Popen(command, cwd=tmp_path)
    while not (tmp_path / "started").exists():
        assert process.poll() is None
        time.sleep(0.1)
    process.terminate()
    assert process.wait(timeout=120) == 1
    assert not run(["squeue", "--noheader", "--states=running"], tmp_path).stdout
