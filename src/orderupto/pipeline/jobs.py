"""Call a function in a process of its own, which cannot outlive the run that started it."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from multiprocessing import connection, forkserver
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory
from typing import Any, NoReturn

from orderupto import whereabouts
from orderupto.errors import InputError, RunError

THREAD_VARIABLES = [f"{each}_NUM_THREADS" for each in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")]
# A shell waits for the lifeline to close, and then kills the job with all that the job started.
# A thread could not do this while compiled code holds Python's interpreter lock.
_WATCHDOG = "exec 3<&0; { read -r line <&3; kill -KILL 0; } &"
# `Process.start` polls all other children, and could take an exit status from a waiting thread.
_ONE_THREAD = threading.Lock()


class Jobs:
    """The jobs of one run. They hold a pipe, the lifeline, and end when its other end closes."""

    def __init__(self) -> None:
        self._lifeline, self._our_end = multiprocessing.Pipe(duplex=False)
        self._can_fork = self.are_stopped = False

    def preload(self, modules: list[str]) -> None:
        """Start Python's fork server, which imports these modules once for all of our own steps."""
        if sys.platform == "linux":  # elsewhere it is not safe to fork after these imports
            from unittest.mock import patch

            settings = dict.fromkeys(["PYTHONSAFEPATH", *THREAD_VARIABLES], "1")
            settings["ORDERUPTO_PRELOAD"] = " ".join(modules)
            with patch.dict(os.environ, settings), suppress(OSError):
                forkserver.set_forkserver_preload(["orderupto.pipeline.preload"])
                forkserver.ensure_running()
                self._can_fork = True

    def interrupt(self, *_: object) -> NoReturn:
        self.are_stopped = True
        self._our_end.close()
        raise KeyboardInterrupt  # Snakemake then cancels the jobs that it sent to a cluster

    def call(
        self,
        function: str,
        *values: Any,
        log: str = os.devnull,
        fresh: bool = True,
        threads: int = 1,
    ) -> Any:
        """A user's code needs a `fresh` interpreter, because a fork skips Python's shutdown."""
        with TemporaryDirectory(prefix="orderupto-") as folder:
            Path(folder, "call").write_bytes(pickle.dumps((function, values)))
            status = self._wait([folder, log, str(threads)], fresh)
            if self.are_stopped:
                raise KeyboardInterrupt
            if status or not Path(folder, "result").exists():
                place = whereabouts.last(Path(folder, "place")) or f"in the step {function}"
                raise RunError(f"a job {_ending(status)} {place}")
            result = pickle.loads(Path(folder, "result").read_bytes())
        if isinstance(result, Exception):
            raise result
        return result

    def _wait(self, words: list[str], fresh: bool) -> int:
        process: Any
        if self._can_fork and not fresh:
            context = multiprocessing.get_context("forkserver")
            process = context.Process(target=_work, args=[self._lifeline, *words])
            with _ONE_THREAD:
                process.start()
            connection.wait([process.sentinel])
            with _ONE_THREAD:
                process.join()
            status = process.exitcode
        else:
            stdin = self._lifeline.fileno() if os.name == "posix" else subprocess.DEVNULL
            process = subprocess.Popen([sys.executable, "-P", "-m", __name__, *words], stdin=stdin)
            status = process.wait()
        with suppress(OSError, AttributeError):  # Windows has no process groups
            os.killpg(process.pid, signal.SIGKILL)  # the watchdog, and whatever the job left behind
        return status


def _ending(status: int) -> str:
    if status >= 0:
        return f"exited abruptly with status {status}"
    name = next((each.name for each in signal.Signals if each == -status), f"signal {-status}")
    meaning = "often a lack of memory" if name == "SIGKILL" else signal.strsignal(-status)
    return f"was ended by {name} ({meaning})"


def _work(lifeline: Any, folder: str, log: str, threads: str) -> None:
    """This runs in the job's process. All that it prints goes to the log."""
    with Path(log).open("ab") as output, Path(os.devnull).open() as no_input:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
        if os.name == "posix":
            os.setsid()
            subprocess.run(["/bin/sh", "-c", _WATCHDOG], stdin=lifeline, check=True)
        os.dup2(no_input.fileno(), 0)
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, threads))
    whereabouts.record_in(Path(folder, "place"))
    try:
        function, values = pickle.loads(Path(folder, "call").read_bytes())
        result = resolve_name(f"orderupto.pipeline.{function}")(*values)
    except (InputError, RunError, OSError) as error:
        result = error
    except Exception:
        result = RunError(traceback.format_exc().rstrip())
    Path(folder, "result").write_bytes(pickle.dumps(result))
    whereabouts.note("while Python shut down, after its work")


if __name__ == "__main__":
    _work(sys.stdin, *sys.argv[1:])
