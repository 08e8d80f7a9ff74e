"""The wheel carries the workflow, and runs from any folder without writing to itself."""

import sys
import sysconfig
import venv
from pathlib import Path

import pandas as pd
import pytest

from tests.checkout import PROJECT, run
from tests.workflow.recipe import write_workflow

pytestmark = pytest.mark.workflow


def contents(folder):
    files = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {path: path.stat().st_mtime_ns for path in files if path.is_file()}


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    built = run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], PROJECT
    )
    assert built.returncode == 0, built.stdout
    home, work = tmp_path / "an environment", tmp_path / "some work"
    venv.create(home, symlinks=True)
    python = home / "bin" / "python"
    install = ["install", "--no-deps", "--no-index", *tmp_path.glob("*.whl")]
    installed = run([sys.executable, "-m", "pip", "--python", python, *install], tmp_path)
    assert installed.returncode == 0, installed.stdout
    # The dependencies are borrowed. A path file does not bring the editable checkout along.
    packages = next(home.glob("lib/*/site-packages"))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    work.mkdir()
    origin = run([python, "-c", "import orderupto; print(orderupto.__file__)"], work)
    assert Path(origin.stdout.strip()).is_relative_to(home)

    before, command = contents(home), home / "bin" / "orderupto"
    paper = run([command, "reproduce", "--", "--config", "papers=zheng-federgruen-1991"], work)
    assert paper.returncode == 0, paper.stdout
    assert set(pd.read_csv(work / "results/comparison.csv").verdict) == {"match"}

    # A user's paper and model, into the folder that holds the report of one of ours.
    assert run([command, "new-paper", "my paper"], work).returncode == 0
    check = [command, "reproduce", "--paper", "my paper"]
    report, file = work / "results/report.md", work / "my paper/paper.yaml"
    file.write_text(file.read_text(encoding="utf-8").replace("113.1", "113.2"), encoding="utf-8")
    differing = run([*check, "--", "--cores", "2"], work)  # with Snakemake's own log
    assert differing.returncode == 1 and "Error in rule verify" in differing.stdout
    assert "Table 2, 100, 32" in differing.stdout.splitlines()[-1], differing.stdout
    assert pd.read_csv(work / "results/comparison.csv").verdict.tolist().count("match") == 16
    assert "Zheng" not in report.read_text(encoding="utf-8")
    file.write_text(file.read_text(encoding="utf-8").replace("200:", "201:"), encoding="utf-8")
    refused = run(check, work)
    assert refused.returncode == 2 and "no row of the sweep with demand = 201" in refused.stdout
    assert "Traceback" not in refused.stdout and not report.exists()

    write_workflow(work)
    imported = run([python, "-m", "snakemake", "--cores", "1", "--force-use-threads"], work)
    assert imported.returncode == 0 and (work / "cheapest.csv").exists(), imported.stdout
    assert contents(home) == before
