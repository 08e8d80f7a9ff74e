"""A job runs a user's code as Python itself would, and says how it ended."""

import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from multiprocessing import forkserver
from pathlib import Path

import pandas as pd
import pytest

from orderupto.errors import RunError
from orderupto.pipeline import planning
from orderupto.pipeline.config import Config
from orderupto.pipeline.hooks import WorkflowRun
from orderupto.pipeline.jobs import Jobs
from orderupto.pipeline.summary import closing_lines
from tests.checkout import ORDERUPTO, PROJECT, run, wait_until_ended

pytestmark = [pytest.mark.workflow, pytest.mark.skipif(os.name != "posix", reason="uses signals")]


@pytest.fixture
def swept(tmp_path, monkeypatch):
    """Plan a sweep of `mine.py:f`, and do its jobs as the rules would."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delitem(sys.modules, "mine", raising=False)  # another test may have imported one

    def swept(code, cores=1):
        Path("mine.py").write_text(code)
        Path("s.yaml").write_text("model: mine.py:f\nvary: {x: [1, 2, 3]}")
        started = WorkflowRun({})
        plan = started.read(Config(seed=1, sweeps=["s.yaml"]))
        started.plan = plan = planning.with_keys(plan, cores)
        plan.keys["sweep", "s"].store()
        for chunk in plan.chunks("s"):
            names, log = ("s", chunk.parent.name, chunk.stem), f"results/{chunk.stem}.log"
            started.step("sweeps.chunk", *names, chunk, log=log, threads=1)
        started.step("sweeps.table", "s", plan.layout.sweep("s"), log="results/s.log", threads=1)
        return pd.read_parquet("results/sweeps/s.parquet"), closing_lines(plan)[0]

    return swept


ENDS_NORMALLY = """
import atexit, enum, pathlib
LOG, CALLS = open("calls.txt", "w"), []
atexit.register(lambda: pathlib.Path("count.txt").write_text(str(len(CALLS))))
Mode = enum.Enum("Mode", "FAST")

def f(x, mode=Mode.FAST, scale=lambda x: 2 * x):
    CALLS.append(x)
    LOG.write(f"{x}\\n")
    return {"y": scale(x), "module": __name__, "is_fast": mode is Mode.FAST}
"""


def test_open_files_are_flushed_and_exit_handlers_run(swept):
    table, _ = swept(ENDS_NORMALLY, cores=2)  # its log is opened with "w", so this is one job
    assert Path("calls.txt").read_text() == "1\n2\n3\n" and Path("count.txt").read_text() == "3"
    assert table.y.tolist() == [2, 4, 6] and set(table.module) == {"mine"} and table.is_fast.all()
    assert "mine" not in sys.modules  # the planner was a process of its own too


def test_merging_the_chunks_does_not_load_the_users_file_again(swept):
    table, _ = swept(ENDS_NORMALLY.replace('"w"', '"a"'), cores=2)
    assert table.y.tolist() == [2, 4, 6] and Path("calls.txt").read_text() == "1\n2\n3\n"
    assert Path("count.txt").read_text() == "1"  # from the last chunk; the merge would write 0


POOLS = """
import multiprocessing, subprocess
from concurrent.futures import ProcessPoolExecutor

POOL = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))  # and never shut down

def square(x):
    return x * x

def f(x):
    return {"y": POOL.submit(square, x).result(), "left": subprocess.Popen(["sleep", "600"]).pid}
"""


def test_a_spawn_pool_works_and_nothing_is_left_running(swept):
    table, _ = swept(POOLS)
    assert table.y.tolist() == [1, 4, 9]
    wait_until_ended(table.left)


@pytest.mark.parametrize(
    ("crash", "ending"),
    [
        ("ctypes.string_at(0)", "was ended by SIGSEGV (Segmentation fault"),
        ("os._exit(0)", "exited abruptly with status 0"),
    ],
)
def test_a_crash_names_its_signal_and_its_point(swept, crash, ending):
    with pytest.raises(RunError) as failure:
        swept(f"import ctypes, os\ndef f(x):\n    return {{'y': {crash} if x == 2 else 1}}")
    assert ending in str(failure.value) and "memory" not in str(failure.value)
    assert str(failure.value).endswith("at row 1 of the sweep s, where x = 2")
    assert not Path("results/sweeps/s.parquet").exists()


def test_what_a_model_prints_goes_straight_to_its_log_and_the_end_is_shown(swept):
    code = """
import os
def f(x):
    print("a" * 999_997, x)
    return {"on_disk": os.path.getsize("results/s.log")}
"""
    table, lines = swept(code)
    assert table.on_disk.tolist() == [1_000_000, 2_000_000, 3_000_000]
    assert lines[0] == "Your code printed 3,000,000 bytes to results/s.log, ending:"
    assert lines[1].endswith("aaa 3") and len(lines[1]) < 3000


COMPILED = """
import numba
LOG = open("calls.txt", "a")

@numba.njit(cache=True)
def double(x):
    return 2 * x

def f(x):
    LOG.write("called\\n")
    return {"y": double(x)}
"""


def test_solve_leaves_a_numba_cache_that_the_users_own_import_can_read(tmp_path):
    (tmp_path / "mine.py").write_text(COMPILED)
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    solved = run([*ORDERUPTO, "solve", "mine.py:f", "x=2"], tmp_path, env=environment)
    assert solved.returncode == 0 and list(tmp_path.glob("__pycache__/*.nbi")), solved.stdout
    assert (tmp_path / "calls.txt").read_text() == "called\n"
    script = "import mine; print(mine.double(21), len(mine.double.stats.cache_hits))"
    assert run([sys.executable, "-c", script], tmp_path, env=environment).stdout == "42 1\n"


def test_a_full_disk_gets_one_message(tmp_path):
    import resource

    def allow_no_byte():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    sweep = [*ORDERUPTO, "sweep", PROJECT / "examples/lead-times.yaml"]
    refused = run(sweep, tmp_path, preexec_fn=allow_no_byte)
    assert refused.returncode == 2 and len(refused.stdout.splitlines()) == 1, refused.stdout
    assert refused.stdout.startswith("Error: results: cannot be written")


def test_forked_jobs_that_start_and_end_side_by_side_keep_their_exit_status(monkeypatch):
    def read_slowly(descriptor, read=forkserver.read_signed):
        time.sleep(0.01)  # so that two threads that both see a status both try to read it
        return read(descriptor)

    monkeypatch.setattr(forkserver, "read_signed", read_slowly)
    jobs = Jobs()
    jobs.preload(["orderupto.pipeline.jobs"])
    with ThreadPoolExecutor(4) as pool:
        calls = [pool.submit(jobs.call, "jobs:_ending", n, fresh=False) for n in range(120)]
    assert [call.result().split()[-1] for call in calls] == list(map(str, range(120)))
