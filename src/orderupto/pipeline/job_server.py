"""Import the libraries once for all the jobs of a run on this machine.

Imports take a job two or three seconds. This process makes them while Snakemake starts, and forks
for each job that Snakemake's `job_client` hands it. It decides nothing, and holds no state of a
job. It runs on Linux only, where forking after these imports is safe.
"""

import atexit
import gc
import json
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from orderupto.fingerprints import imported_modules
from orderupto.pipeline.job_client import KILLED, SERVER_VARIABLE, STARTED

_FOR_EVERY_JOB = ["orderupto.pipeline.job", "orderupto.pipeline.steps.sweeps", "pandas"]
_FOR_FIGURES = ["orderupto.sweeps.quick_look", "orderupto.display.style"]
_FOR_PAPERS = ["scipy.optimize", "scipy.stats", "scipy.signal", "matplotlib.backends.backend_pdf"]
# Snakemake sets these for a job, but the libraries read them when they are imported.
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMEXPR_NUM_THREADS")


def start(models: Sequence[str], environment: Mapping[str, str], *, papers: bool) -> dict[str, str]:
    """Start a server for these models' modules. It ends with this process.

    Returns what the jobs need in their environment to find it, which is nothing if it cannot run.
    """
    if sys.platform != "linux" or environment.get(SERVER_VARIABLE) is not None:
        return {}
    later = [*_FOR_FIGURES, *(_FOR_PAPERS if papers else ())]
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        folder = tempfile.mkdtemp(prefix="orderupto-")  # only this user can enter it
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        listener.bind(address := str(Path(folder, "jobs")))
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, json.dumps([listener.fileno(), models, later])],
            env={**environment, **dict.fromkeys(_THREADS, "1")},
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
        )
        atexit.register(_stop, server)
        return {SERVER_VARIABLE: address}
    return {}


def _stop(server: subprocess.Popen[bytes]) -> None:
    server.kill()
    server.communicate()


def _serve(descriptor: int, models: list[str], later: list[str]) -> None:
    """Import what computing needs, and then the rest whenever no job is waiting."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, _collect_finished)
    gc.disable()  # imports leave next to no garbage, and looking for it takes a fifth of their time
    listener = socket.socket(fileno=descriptor)
    for module in [*_FOR_EVERY_JOB, *imported_modules(*models)]:
        import_module(module)
    if compiling := sys.modules.get("orderupto.compiling"):
        compiling.load_compiler()
    while True:
        ready, _, _ = select.select([listener, sys.stdin], [], [], 0 if later else None)
        if sys.stdin in ready:  # closed: the run has ended
            return
        if not ready:
            _prepare(later.pop(0))
            continue
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                listener.close()
                _do_job(connection)


def _prepare(module: str) -> None:
    import_module(module)
    if module == "orderupto.display.style":
        sys.modules[module].load_renderer()


def _collect_finished(*_: object) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _do_job(connection: socket.socket) -> NoReturn:
    """Stand in the client's place: its terminal, folder and environment, and its lifetime."""
    status = KILLED
    try:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for number, descriptor in enumerate(socket.recv_fds(connection, 1, 3)[1]):
            os.dup2(descriptor, number)
            os.close(descriptor)
        request = json.loads(connection.makefile("rb").readline())
        os.chdir(request["folder"])
        os.environ.clear()
        os.environ.update(request["environment"])
        import_module("numpy.random").seed()  # or an unseeded model draws the same in every chunk
        gc.freeze()
        gc.enable()
        connection.sendall(STARTED)
        threading.Thread(target=_end_with_client, args=[connection], daemon=True).start()
        status = sys.modules["orderupto.pipeline.job"].main(*request["arguments"])
        sys.stdout.flush()
        sys.stderr.flush()
        connection.sendall(bytes([status]))
    finally:
        os._exit(status)


def _end_with_client(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.recv(1)
    os._exit(KILLED)


if __name__ == "__main__":
    _serve(*json.loads(sys.argv[1]))
