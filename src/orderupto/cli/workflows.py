"""`orderupto reproduce`, `orderupto new-paper` and `orderupto sweep`."""

import atexit
import gc
import shlex
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Annotated

import typer

from orderupto.errors import InputError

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
    _run(out, {"own_paper": paper} if paper else {}, extra or [], slurm)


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
    for name, purpose in FILES.items():
        say(f"  {name:<12}{purpose}")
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
    _run(out, {"sweep": file}, extra or [], slurm)


def _run(out: Path, paths: dict[str, Path], extra: list[str], slurm: bool) -> None:
    from orderupto.cli.terminal import progress_bar, say
    from orderupto.files.atomic import make_folder
    from orderupto.pipeline import job_server, launch
    from orderupto.pipeline.layout import Layout
    from orderupto.pipeline.locks import hold_until_exit, wait_for

    profile = launch.slurm_profile() if slurm else []
    layout = Layout(out)
    command = launch.snakemake_command(out, paths, [*profile, *extra])
    environment = launch.environment_for(layout)
    with nullcontext() if extra else launch.started_early(command, environment) as waiting:
        # A bad file is refused before anything is written.
        modules = _checked(paths["sweep"]) if "sweep" in paths else None
        if "own_paper" in paths:
            modules = _checked_paper(paths["own_paper"], out)
        if launch.only_looks(extra):
            make_folder(out)
            raise typer.Exit(launch.run_showing_everything(command, environment))
        hold_until_exit(layout.work / "command.lock")
        # That of a plain `snakemake`, or of one that outlived a kill.
        wait_for(layout.work / "workflow.lock")
        earlier_plan, server = _identity(layout.plan), {}
        if modules is not None and not slurm:
            server = job_server.start(modules, environment, papers=False)
        if waiting is None:
            status = launch.run_showing_everything(command, environment | server)
        else:
            with progress_bar("Jobs") as progress:
                status, cause = launch.run_with_progress(waiting, server, layout, progress)
            if status:
                say(cause, stderr=True)
    is_planned = _identity(layout.plan) != earlier_plan
    if status and is_planned and layout.refused.exists():
        status = 2
    if status != 2 and is_planned:
        from orderupto.pipeline.plan import thaw
        from orderupto.pipeline.summary import closing_lines

        for line in closing_lines(thaw(layout.plan), layout):
            say(line)
    atexit.register(gc.freeze)  # or Python spends a tenth of a second on garbage as it ends
    raise typer.Exit(status if status in (0, 2) else 1)


def _checked(sweep_file: Path) -> list[str]:
    """The modules of the sweep's model, once its file has been found sound."""
    from orderupto.pipeline.config import read_config
    from orderupto.provenance import workflow_home
    from orderupto.sweeps.own_code import OwnCode
    from orderupto.sweeps.reading import read_sweep

    with closing(OwnCode(sweep_file.parent)) as code:
        return read_sweep(sweep_file, read_config(workflow_home(), {}).seed, code).modules


def _checked_paper(folder: Path, out: Path) -> list[str]:
    """Likewise for a user's paper and all its sweeps."""
    from orderupto.pipeline.layout import Layout
    from orderupto.replication.own_paper import read_own_paper

    if folder.resolve() == out.resolve():
        raise InputError(
            f"--out {out} is the paper's own folder; give another, such as {out / 'results'}"
        )
    try:
        return [each for file in read_own_paper(folder).sweep_files for each in _checked(file)]
    except InputError as error:
        if (report := Layout(out).report("html")).exists():
            raise InputError(
                f"{error}\nNothing was run: {report} is from an earlier run."
            ) from None
        raise


def _identity(path: Path) -> tuple[int, int] | None:
    """What changes when a file is written anew."""
    return (path.stat().st_ino, path.stat().st_mtime_ns) if path.exists() else None
