"""Run Snakemake on the workflow that ships with the package, from any folder."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import IO
from urllib.parse import quote

from platformdirs import user_cache_path

from orderupto.errors import InputError
from orderupto.pipeline.layout import Layout
from orderupto.pipeline.snakemake_main import WAIT_VARIABLE
from orderupto.provenance import workflow_home

# Set for a Snakemake whose caller prints the closing summary itself.
CALLED_BY_COMMAND = "ORDERUPTO_COMMAND"
_LOOKING = re.compile(
    r"-[pqrF]*n[pqrF]*|--(dry-?run|.*graph|dag|.*summary|li(st|nt).*|report|help).*"
)
_GO_ON = "The same command goes on from here."


def snakemake_command(out: Path, paths: Mapping[str, Path], arguments: Sequence[str]) -> list[str]:
    """Snakemake works inside `out`, so no character of that path can upset a rule.

    `paths` are the settings that name a user's sweep file or paper.
    """
    settings = ["out=."]
    for key, path in paths.items():  # encoded, because Snakemake reads each setting as YAML
        settings.append(f"{key}={quote(os.fsencode(path.absolute()))}")
    arguments = [part for word in arguments for part in re.split(r"(?<=^--config)=", word)]
    for word in arguments:
        if word.startswith(("out=", "sweep=", "own_paper=")):
            raise InputError(
                f"--config {word} is not allowed; use --out, --paper or orderupto sweep FILE"
            )
    # Snakemake keeps only the last --config, so ours joins the user's.
    given = [index for index, word in enumerate(arguments) if word in ("--config", "-C")]
    if given:
        arguments[given[-1] + 1 : given[-1] + 1] = settings
    home = workflow_home()
    # Named in full, or a folder `default` or `profiles` beside the user would take its place.
    profile = ["--workflow-profile", str(home / "profiles" / "default" / "config.yaml")]
    place = ["--snakefile", str(home / "Snakefile"), "--directory", str(out.absolute())]
    # On one machine --jobs counts only where --cores is absent.
    cores = (
        [] if any(word.startswith(("-j", "--jobs")) for word in arguments) else ["--cores", "all"]
    )
    ours = ["--config", *settings, *cores, *profile, *place]
    return [sys.executable, "-P", "-m", "orderupto.pipeline.snakemake_main", *ours, *arguments]


def slurm_profile() -> list[str]:
    if find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputError('--slurm needs the Slurm plugin; in a checkout, pip install ".[slurm]"')
    return ["--profile", str(workflow_home() / "workflow" / "profiles" / "slurm")]


def only_looks(arguments: Sequence[str]) -> bool:
    """Whether these arguments make Snakemake describe a run and not do it."""
    return any(_LOOKING.fullmatch(word) for word in arguments)


def run_showing_everything(command: Sequence[str], environment: dict[str, str]) -> int:
    with subprocess.Popen(command, env=environment) as snakemake:
        _forward_signals(snakemake)
    return snakemake.returncode


@dataclass(frozen=True)
class WaitingSnakemake:
    process: subprocess.Popen[bytes]
    output: IO[bytes]


@contextmanager
def started_early(
    command: Sequence[str], environment: dict[str, str]
) -> Iterator[WaitingSnakemake]:
    """Snakemake makes its imports meanwhile, and does nothing else before `run_with_progress`."""
    waiting = environment | {WAIT_VARIABLE: "1"}
    with (
        tempfile.TemporaryFile() as output,
        subprocess.Popen(
            command, env=waiting, stdin=subprocess.PIPE, stdout=output, stderr=output
        ) as process,
    ):
        try:
            yield WaitingSnakemake(process, output)
        finally:
            if process.stdin and not process.stdin.closed:  # it was never told to go on
                process.kill()


def run_with_progress(
    waiting: WaitingSnakemake,
    variables: dict[str, str],
    layout: Layout,
    progress: Callable[[int, int], None],
) -> tuple[int, str]:
    """The exit status and the cause of a failure. Both it and the progress come from jobs' logs."""
    layout.job_count.unlink(missing_ok=True)
    earlier, snakemake = _logs(layout), waiting.process
    signals, shown = _forward_signals(snakemake), 0.0
    assert snakemake.stdin is not None
    with suppress(BrokenPipeError), snakemake.stdin:  # if it has failed, its output says why
        snakemake.stdin.write(json.dumps(variables).encode() + b"\n")
    while snakemake.poll() is None:
        time.sleep(0.02)
        if time.monotonic() > shown + 0.5 and layout.job_count.exists():
            done = [size for _, _, size in _logs(layout) - earlier if size]
            progress(len(done), int(layout.job_count.read_text()))
            shown = time.monotonic()
    waiting.output.seek(0)
    printed = waiting.output.read().decode(errors="replace").rstrip()
    if signals:
        return snakemake.returncode, f"Interrupted. {_GO_ON}"
    texts = [log.read_text(encoding="utf-8") for log, _, _ in sorted(_logs(layout) - earlier)]
    errors = [text.rstrip().rpartition("\n")[0] for text in texts if ": failed after " in text]
    if "" in texts:
        errors.append(f"Error: a job was killed, perhaps for lack of memory. {_GO_ON}")
    return snakemake.returncode, "\n".join(dict.fromkeys(errors)) or printed


def _logs(layout: Layout) -> set[tuple[Path, int, int]]:
    """Each log, when it was written, and its size."""
    found = set()
    for log in layout.log("any").parent.rglob("*.log"):
        with suppress(FileNotFoundError):  # Snakemake removes the log of a job that it starts
            found.add((log, log.stat().st_mtime_ns, log.stat().st_size))
    return found


def environment_for(layout: Layout) -> dict[str, str]:
    """Snakemake, matplotlib and numba keep caches in the home, which may be read-only."""
    environment = os.environ | {CALLED_BY_COMMAND: "1"}
    try:
        cache = user_cache_path("snakemake", ensure_exists=True)
        tempfile.TemporaryFile(dir=cache).close()
    except OSError:
        own = str(layout.work.absolute() / "cache")
        environment |= {"XDG_CACHE_HOME": own, "MPLCONFIGDIR": os.getenv("MPLCONFIGDIR", own)}
    return environment


def _forward_signals(snakemake: subprocess.Popen[bytes]) -> list[int]:
    """Outlive Snakemake while it cancels its jobs. The list collects the signals that come."""
    received = []

    def forward(number: int, _: object) -> None:
        received.append(number)
        # A terminal sends Ctrl-C to Snakemake by itself, and Windows lets nobody else send it.
        if number == signal.SIGTERM or not sys.stdin.isatty():
            snakemake.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)

    signal.signal(signal.SIGTERM, forward)
    signal.signal(signal.SIGINT, forward)
    return received
