"""`orderupto sweep` as a user runs it: killed, repeated, and twice at once."""

import os
import shutil
import signal
import subprocess
import time

import numpy as np
import pandas as pd
import psutil
import pytest

from orderupto import lagged_demand
from tests.checkout import ORDERUPTO, run, wait_until_ended

pytestmark = pytest.mark.workflow

# Its last chunk waits while the file `hold` is there, so that a run can be stopped half way.
HELD_MODEL = """
import os, time
from orderupto import lagged_demand

def held(rho, lag):
    while rho > 0.55 and os.path.exists("hold"):
        time.sleep(0.02)
    return {"cost": lagged_demand(rho=rho, lag=lag).cost}
"""
SWEEP = """
model: mine.py:held
fixed: {{lag: {lag}}}
vary: {{rho: {{from: -0.9, to: 1, step: 0.1}}}}
chunk_size: {chunk_size}
"""
COMMAND = [*ORDERUPTO, "sweep", "my sweep.yaml", "--out", "out {dir}"]


def write(folder, lag, chunk_size=5):
    (folder / "mine.py").write_text(HELD_MODEL)
    (folder / "my sweep.yaml").write_text(SWEEP.format(lag=lag, chunk_size=chunk_size))


def start(folder, lag):
    write(folder, lag)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen(
        [*COMMAND, "--", "--cores", "2"], cwd=folder, start_new_session=True, **quiet
    )


def kill_half_way(folder, lag):
    """The chunk that was finished first."""
    (folder / "hold").touch()
    process, deadline = start(folder, lag), time.monotonic() + 300
    while len(chunks := list(folder.rglob("[0-9].parquet"))) < 3:
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    (folder / "hold").unlink()
    assert not (folder / "out {dir}/sweeps/my sweep.parquet").exists()
    return min(chunks, key=lambda chunk: chunk.stat().st_mtime).stem


def assert_right(folder, lag):
    table = pd.read_parquet(folder / "out {dir}/sweeps/my sweep.parquet")
    rho = np.arange(-9, 10) / 10
    assert table.cost[:-1].tolist() == pytest.approx(lagged_demand(rho=rho, lag=lag).cost)
    assert table.status.iloc[-1].startswith("invalid: rho: 1 is not allowed")


def test_a_killed_sweep_goes_on_from_its_finished_chunks(tmp_path):
    finished_chunk = kill_half_way(tmp_path, lag=1)
    log = next(tmp_path.rglob(f"*-{finished_chunk}.log"))
    written = log.stat().st_mtime_ns
    again = run(COMMAND, tmp_path)
    assert again.returncode == 0, again.stdout
    assert "20 points: 19 ok, 1 invalid" in again.stdout
    assert log.stat().st_mtime_ns == written
    assert_right(tmp_path, lag=1)
    assert (tmp_path / "out {dir}/sweeps/my sweep.png").exists()


def test_a_changed_file_mixes_in_no_old_chunk_even_with_two_runs_at_once(tmp_path):
    kill_half_way(tmp_path, lag=1)
    runs = [start(tmp_path, lag=2), subprocess.Popen(COMMAND, cwd=tmp_path)]
    assert [each.wait(timeout=300) for each in runs] == [0, 0]
    assert_right(tmp_path, lag=2)


def test_a_dry_run_tells_points_and_jobs(tmp_path):
    write(tmp_path, lag=1)
    planned = run([*COMMAND, "--", "-n"], tmp_path)
    assert planned.returncode == 0 and "20 points in 4 jobs" in planned.stdout
    assert not list(tmp_path.rglob("*.parquet"))


OWN_MODEL = """
import warnings
import numpy as np
import helper

def cost(x):
    warnings.warn(f"{x} is doubtful")
    return {"cost": x / helper.SCALE, "unseeded": np.random.random()}
"""


def test_an_own_model_reruns_on_an_edit_and_spares_another_files_table(tmp_path):
    for folder in (tmp_path / "a", tmp_path / "b"):
        folder.mkdir()
        (folder / "s.yaml").write_text("model: mine.py:cost\nvary: {x: [1, 2]}\nchunk_size: 1")
        (folder / "mine.py").write_text(OWN_MODEL)
        (folder / "helper.py").write_text("SCALE = 2")
    first = run([*ORDERUPTO, "sweep", "a/s.yaml"], tmp_path).stdout
    assert first.count("doubtful") == 1 and "Warning: 1 is doubtful (first in row 0)" in first
    assert "kept as sweeps/s-a.parquet" in run([*ORDERUPTO, "sweep", "b/s.yaml"], tmp_path).stdout

    (tmp_path / "b/helper.py").write_text("SCALE = 0")
    failed = run([*ORDERUPTO, "sweep", "b/s.yaml"], tmp_path)
    assert failed.returncode == 1 and "no valid point" in failed.stdout
    assert 'mine.py", line 8, in cost' in failed.stdout and failed.stdout.count("File ") == 1
    assert {path.name for path in tmp_path.glob("results/sweeps/*")} == {"s-a.parquet", "s-a.png"}
    kept = pd.read_parquet(tmp_path / "results/sweeps/s-a.parquet")
    assert kept.cost.tolist() == [0.5, 1] and kept.unseeded.is_unique


def test_awkward_folders_dry_runs_and_copies_never_pass_off_an_old_table(tmp_path):
    folder = tmp_path / "Nehéz #2: 100%41"
    (folder / "default").mkdir(parents=True)  # Snakemake would take this for a profile
    file, command = folder / "s.yaml", [*ORDERUPTO, "sweep", "s.yaml"]
    two, three = (f"model: best-linear\nvary: {{lag: {lags}}}" for lags in ([0, 1], [0, 1, 2]))
    file.write_text(two)
    assert "2 points: 2 ok" in run(command, folder).stdout

    file.write_text(three)
    assert run([*command, "--", "-n"], folder).stdout.endswith("3 points in 1 job\n")
    for arguments in (["typo"], ["--profile", "none-such"], ["--touch"], ["--config", "out=x"]):
        failed = run([*command, "--", *arguments], folder)
        assert failed.returncode and "2 ok" not in failed.stdout
    copy = shutil.copytree(folder, tmp_path / "copy", copy_function=shutil.copy)
    (copy / "results/sweeps/s.parquet").touch()
    assert "3 points: 3 ok" in run(command, copy).stdout

    file.write_text(two)
    assert "Nothing to be done" in run([*command, "--", "-n"], folder).stdout


def test_a_sweep_runs_where_the_home_cannot_be_written(tmp_path):
    write(tmp_path, lag=1, chunk_size=20)
    (tmp_path / "a file").touch()  # even root cannot make a folder below it
    kept = {key: value for key, value in os.environ.items() if not key.startswith("XDG_")}
    finished = run(COMMAND, tmp_path, env=kept | {"HOME": str(tmp_path / "a file/home")})
    assert finished.returncode == 0, finished.stdout
    assert_right(tmp_path, lag=1)


# It never ends, holds the interpreter's lock meanwhile, and has a process of its own.
STUCK_MODEL = """
import ctypes, pathlib, subprocess

def stuck():
    pathlib.Path("pid").write_text(str(subprocess.Popen(["sleep", "600"]).pid))
    pathlib.Path("started").touch()
    ctypes.PyDLL(None).sleep(600)
"""


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_all_that_a_run_started_ends_with_it(tmp_path, number):
    (tmp_path / "mine.py").write_text(STUCK_MODEL)
    (tmp_path / "my sweep.yaml").write_text("model: mine.py:stuck")
    process = subprocess.Popen(
        COMMAND,
        cwd=tmp_path,
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),  # as after `&` in a script
    )
    while not (tmp_path / "started").exists():
        assert process.poll() is None
        time.sleep(0.02)
    started = psutil.Process(process.pid).children(recursive=True)
    assert int((tmp_path / "pid").read_text()) in [each.pid for each in started]
    process.send_signal(number)
    said = process.communicate(timeout=60)[1]
    wait_until_ended(each.pid for each in started)
    if number != signal.SIGKILL:
        assert said.strip() == b"Interrupted. The same command goes on from here."
        assert process.returncode == 1
