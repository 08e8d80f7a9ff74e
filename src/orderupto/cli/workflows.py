"""`orderupto reproduce`, `orderupto new-paper` and `orderupto sweep`."""

import atexit
import gc
import shlex
import signal
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from orderupto.errors import InputError

if TYPE_CHECKING:
    from orderupto.pipeline.hooks import WorkflowRun

Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]
Slurm = Annotated[bool, typer.Option("--slurm", help="Submit the jobs with the Slurm profile.")]
Extra = Annotated[
    list[str] | None,
    typer.Argument(metavar="[-- SNAKEMAKE ARGS]", help="Passed on to Snakemake."),
]


def reproduce(
    extra: Extra = None,
    out: Out = Path("results"),
    slurm: Slurm = False,
    paper: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Your own paper, in place of the five.")
    ] = None,
) -> None:
    """Reproduce the papers: sweeps, figures, comparison and report.

    \b
    Examples:
      orderupto reproduce
      orderupto reproduce --out one -- --config papers=hosoda-disney-2006
      orderupto reproduce --paper my-paper
    """
    _run(out, None, paper, extra or [], slurm)


def new_paper(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Folder for the paper's files.")],
) -> None:
    """Start checking a paper of your own, from a small working example.

    \b
    Examples:
      orderupto new-paper my-paper
      orderupto reproduce --paper my-paper
    """
    from orderupto.cli.terminal import say
    from orderupto.replication.new_paper import FILES, write_example

    write_example(folder)
    say(f"Wrote in {folder}:")
    width = max(map(len, FILES)) + 2
    for name, purpose in FILES.items():
        say(f"  {name:<{width}}{purpose}")
    say(f"Check it with: orderupto reproduce --paper {shlex.quote(str(folder))}")


def sweep(
    file: Annotated[Path, typer.Argument(metavar="FILE.yaml", help="The sweep file.")],
    extra: Extra = None,
    out: Out = Path("results"),
    slurm: Slurm = False,
) -> None:
    """Run a model over a grid of inputs, into Parquet.

    An interrupted sweep goes on where it stopped when the command is given again.

    \b
    Examples:
      orderupto sweep examples/lead-times.yaml
      orderupto sweep examples/lead-times.yaml -- --dry-run
    """
    _run(out, file, None, extra or [], slurm)


def _run(out: Path, file: Path | None, paper: Path | None, extra: list[str], slurm: bool) -> None:
    from orderupto.cli.terminal import progress_bar, say
    from orderupto.files.atomic import require_room
    from orderupto.pipeline import launch
    from orderupto.pipeline.hooks import WorkflowRun
    from orderupto.pipeline.summary import closing_lines

    arguments = [*(launch.slurm_profile() if slurm else []), *extra]
    # Snakemake works inside `out`, so it needs absolute paths.
    run = WorkflowRun.current = WorkflowRun(
        _settings(Path(), file and file.absolute(), paper and paper.absolute())
    )
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, run.jobs.interrupt)
    status, errors = 1, list[Exception]()
    with suppress(KeyboardInterrupt):
        if file or paper:
            _check_first(run, out, file, paper)
        require_room(out)
        with nullcontext() if extra else progress_bar("Jobs") as run.progress:
            status = launch.run_snakemake(out, arguments)
    if run.is_executed and status != 2:
        lines, errors = closing_lines(run.plan, out)
        for line in [*run.notices, *lines]:
            say(line)
    if run.jobs.are_stopped:
        say("Interrupted. The same command goes on from here.", stderr=True)
    elif errors:
        say("\n".join(f"Error: {error}" for error in errors), stderr=True)
    elif status and not extra and run.errors:  # no job has failed, so Snakemake knows the cause
        say("\n".join(run.errors), stderr=True)
    atexit.register(gc.freeze)  # or Python spends a tenth of a second on garbage as it ends
    raise typer.Exit(2 if any(isinstance(error, InputError) for error in errors) else status)


def _settings(out: Path, file: Path | None, paper: Path | None) -> dict[str, Any]:
    return {"out": str(out), "sweeps": file and [str(file)], "own_paper": paper and str(paper)}


def _check_first(run: "WorkflowRun", out: Path, file: Path | None, paper: Path | None) -> None:
    """Refuse a bad file before Snakemake writes anything into the output folder."""
    from orderupto.pipeline.config import read_config
    from orderupto.pipeline.layout import Layout
    from orderupto.provenance import workflow_home

    if paper and paper.resolve() == out.resolve():
        raise InputError(
            f"--out {out} is the paper's own folder; give another, such as {out / 'results'}"
        )
    try:
        run.checked = run.read(read_config(workflow_home(), {}, _settings(out, file, paper)))
    except InputError as error:
        if paper and (report := Layout(out).report("html")).exists():
            raise InputError(
                f"{error}\nNothing was run: {report} is from an earlier run."
            ) from None
        raise
