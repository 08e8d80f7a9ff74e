"""Run Snakemake on the workflow that ships with the package, from any folder."""

import os
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote

from orderupto.errors import InputError
from orderupto.pipeline.layout import Layout
from orderupto.provenance import workflow_home

# Set for a Snakemake whose caller prints the closing summary itself.
CALLED_BY_COMMAND = "ORDERUPTO_COMMAND"
_LOOKING = re.compile(
    r"-[pqrF]*n[pqrF]*|--(dry-?run|.*graph|dag|.*summary|li(st|nt).*|report|help).*"
)
_INTERRUPTED = "Terminating processes on user request"
_GO_ON = "The same command goes on from here."
_PROGRESS = re.compile(r"(\d+) of (\d+) steps \(.*\) done|total\s+(\d+)")


def snakemake_command(out: Path, sweep: Path | None, arguments: Sequence[str]) -> list[str]:
    """Snakemake works inside `out`, so no character of that path can upset a rule."""
    settings = ["out=."]
    if sweep:  # encoded, because Snakemake reads each setting as YAML
        settings.append(f"sweep={quote(os.fsencode(sweep.absolute()))}")
    arguments = [part for word in arguments for part in re.split(r"(?<=^--config)=", word)]
    for word in arguments:
        if word.startswith(("out=", "sweep=")):
            raise InputError(
                f"--config {word} is not allowed; use --out DIR, or orderupto sweep FILE"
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
    return [sys.executable, "-m", "snakemake", *ours, *arguments]


def slurm_profile() -> list[str]:
    if find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputError('--slurm needs the Slurm plugin; in a checkout, pip install ".[slurm]"')
    return ["--profile", str(workflow_home() / "workflow" / "profiles" / "slurm")]


def only_looks(arguments: Sequence[str]) -> bool:
    """Whether these arguments make Snakemake describe a run and not do it."""
    return any(_LOOKING.fullmatch(word) for word in arguments)


def cause_of_failure(output: str, layout: Layout, since: float) -> str:
    """The failed jobs' own errors, or all of Snakemake's output if no job is to blame."""
    logs = [log for log in layout.log("any").parent.rglob("*.log") if log.stat().st_mtime >= since]
    texts = [log.read_text(encoding="utf-8").rstrip() for log in sorted(logs)]
    errors = [text.rpartition("\n")[0] for text in texts if ": failed after " in text]
    if _INTERRUPTED in output:
        return f"Interrupted. {_GO_ON}"
    if re.search(r"SIGKILL|exit status 137", output):
        errors.append(f"Error: a job was killed, perhaps for lack of memory. {_GO_ON}")
    return "\n".join(dict.fromkeys(errors)) or output.rstrip()


def run_showing_everything(command: Sequence[str]) -> int:
    with subprocess.Popen(command, env=_environment()) as snakemake:
        _forward_signals(snakemake)
    return snakemake.returncode


def run_with_progress(
    command: Sequence[str], progress: Callable[[int, int], None]
) -> tuple[int, str]:
    """The exit status, and all that Snakemake and its jobs printed."""
    lines = []
    with subprocess.Popen(
        command,
        env=_environment() | {"PYTHONIOENCODING": "utf-8"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as snakemake:
        _forward_signals(snakemake)
        for line in snakemake.stdout or ():
            lines.append(line)
            if step := _PROGRESS.fullmatch(line.strip()):
                progress(int(step[1] or 0), int(step[2] or step[3]))
            elif line.startswith("Waiting for another run"):
                sys.stderr.write(line)
    return snakemake.returncode, "".join(lines)


def _environment() -> dict[str, str]:
    return os.environ | {CALLED_BY_COMMAND: "1"}


def _forward_signals(snakemake: subprocess.Popen[str] | subprocess.Popen[bytes]) -> None:
    """Outlive Snakemake while it cancels its jobs. A terminal sends it Ctrl-C by itself."""
    signal.signal(signal.SIGTERM, lambda *_: snakemake.send_signal(signal.SIGINT))
    signal.signal(
        signal.SIGINT, lambda *_: sys.stdin.isatty() or snakemake.send_signal(signal.SIGINT)
    )
