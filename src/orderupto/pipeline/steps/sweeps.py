"""The steps of a sweep."""

from pathlib import Path

from orderupto.errors import RunError
from orderupto.files.atomic import replacing
from orderupto.pipeline.plan import Plan
from orderupto.sweeps.store import merge_chunks, write_points
from orderupto.sweeps.summary import summarise
from orderupto.sweeps.sweep import Sweep


def chunk(plan: Plan, name: str, version: str, index: str, output: str) -> None:
    if (sweep := plan.sweeps[name]).version != version:  # a killed run left this job in a queue
        raise RunError(f"the sweep {name} changed while it ran")
    with replacing(Path(output)) as scratch:
        _compute(sweep, sweep.chunk(int(index)), scratch)


def table(plan: Plan, name: str, output: str) -> None:
    sweep = plan.sweeps[name]
    with replacing(Path(output)) as scratch:
        if chunks := plan.chunks(name):
            sweep.code.check_unchanged()
            merge_chunks(sweep, chunks, scratch)
        else:
            _compute(sweep, range(sweep.size), scratch)
        summary = summarise(scratch)
        if not summary.computed:
            raise RunError(
                f"the sweep {name} has no valid point. {summary}\n{summary.traceback}".rstrip()
            )
        # This job may have outlived a killed run, and the sweep file changed since.
        if not plan.keys["sweep", name].is_stored():
            raise RunError(f"the sweep {name} changed while it ran")


def _compute(sweep: Sweep, points: range, path: Path) -> None:
    """An edit of the user's code, before the job or during it, must not mix two versions."""
    sweep.code.check_unchanged()
    write_points(sweep, points, path)
    sweep.code.check_unchanged()


def quick_look(plan: Plan, table: str, output: str) -> None:
    from orderupto.display import style
    from orderupto.sweeps import quick_look

    with style.styled():
        style.save_figure(quick_look.quick_look(Path(table)), Path(output), dpi=110)
