"""A job ends in the same way with the job server and without it."""

import os
import signal
import subprocess
import sys

import pytest

from orderupto.pipeline import job_server
from orderupto.pipeline.job_client import SERVER_VARIABLE

pytestmark = [
    pytest.mark.workflow,
    pytest.mark.skipif(sys.platform != "linux", reason="the server runs on Linux only"),
]


@pytest.fixture(scope="module")
def served():
    return job_server.start([], os.environ, papers=False)


def client(folder, environment):
    command = [sys.executable, "-m", "orderupto.pipeline.job_client", "plan", "log", "sweeps.table"]
    return subprocess.Popen(
        command, cwd=folder, env=os.environ | environment, stderr=subprocess.PIPE, text=True
    )


@pytest.mark.parametrize("has_server", [True, False])
def test_a_failure_reaches_the_terminal_and_the_log(has_server, served, tmp_path):
    job = client(tmp_path, served if has_server else {SERVER_VARIABLE: str(tmp_path / "gone")})
    assert "No such file or directory: 'plan'" in job.communicate()[1] and job.returncode == 1
    assert "failed after" in (tmp_path / "log").read_text()


def test_a_served_job_ends_with_its_client(served, tmp_path):
    os.mkfifo(tmp_path / "plan")  # the job waits here for its plan
    job = client(tmp_path, served)
    with (tmp_path / "plan").open("w"):
        job.send_signal(signal.SIGKILL)
        # The served job holds the client's stderr, which closes only once both have ended.
        assert job.communicate(timeout=60)[1] == ""
    assert (tmp_path / "log").read_text() == ""
