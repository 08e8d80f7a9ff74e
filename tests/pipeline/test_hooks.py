"""The pipeline where its surroundings let it down."""

import atexit
import errno
import fcntl
import signal
from types import SimpleNamespace

import pytest

from orderupto import InputError
from orderupto.pipeline import hooks, locks
from orderupto.pipeline.plan import freeze


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_without_system_locks_a_left_marker_is_named_and_not_waited_for(
    code, tmp_path, monkeypatch
):
    def unsupported(*_):
        raise OSError(code, "not supported")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    monkeypatch.setattr(atexit, "register", lambda release: release())
    locks.hold_until_exit(tmp_path / "run.lock")
    assert not (tmp_path / "run.running").exists()
    (tmp_path / "run.running").write_text("4242\nanother-node\n")
    with pytest.raises(InputError, match=r"run\.running: .* delete this file"):
        locks.hold_until_exit(tmp_path / "run.lock")


def test_a_cluster_job_reads_the_plan_and_no_configuration(tmp_path, monkeypatch):
    freeze("the plan", tmp_path / "plan.pickle")
    monkeypatch.setenv(hooks.PLAN_VARIABLE, str(tmp_path / "plan.pickle"))
    job = SimpleNamespace(is_main_process=False, basedir=tmp_path / "no config here")
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    assert hooks.plan_run(job, {}).plan == "the plan"


def test_a_snakemake_that_lacks_an_attribute_is_refused_by_name(capsys, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    with pytest.raises(SystemExit, match="2"):
        hooks.plan_run(SimpleNamespace(), {})
    assert "is_main_process" in capsys.readouterr().err
