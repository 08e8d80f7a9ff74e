"""The closing lines of a run: what is there, what a user's code printed, and what failed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from orderupto.errors import InputError, RunError
from orderupto.fingerprints import fingerprint
from orderupto.pipeline.layout import Layout
from orderupto.pipeline.plan import Plan, freeze, thaw
from orderupto.replication.tally import read_tally

_SHOWN_LINES, _SHOWN_BYTES = 10, 2000


@contextmanager
def recording_outcome(layout: Layout, log: Path, is_own_code: bool) -> Iterator[None]:
    """In a file, because the job may run on another machine."""
    error = None
    try:
        yield
    except (InputError, RunError, OSError) as caught:
        error = caught
    with log.open("a+b") as file:
        size = file.tell() if is_own_code else 0
        file.seek(max(size - _SHOWN_BYTES, 0))
        end = ("…" * (size > _SHOWN_BYTES) + file.read(size).decode(errors="replace")).splitlines()
        file.write(f"Error: {error}\n".encode(errors="replace") if error else b"")
    freeze((log, size, end, error), layout.outcomes / fingerprint(str(log)))
    if error:
        raise error


def closing_lines(plan: Plan, folder: Path = Path()) -> tuple[list[str], list[Exception]]:
    """The lines, and the errors of failed jobs. `folder` is the one in which Snakemake worked."""
    out = folder / plan.layout.out
    outcomes = sorted(map(thaw, Layout(out).outcomes.glob("[!.]*")), key=lambda each: each[0])
    lines = []
    if logs := [folder / log for log, size, _, _ in outcomes if size]:
        printed = sum(size for _, size, _, _ in outcomes)
        lines += [f"Your code printed {printed:,} bytes to {os.path.commonpath(logs)}, ending:"]
        lines += [f"  {line}" for _, _, end, _ in outcomes for line in end][-_SHOWN_LINES:]
    errors = {str(error): error for _, _, _, error in outcomes if error}
    return [*lines, *_results(plan, Layout(out))], list(errors.values())


def _results(plan: Plan, layout: Layout) -> Iterator[str]:
    from orderupto.sweeps.summary import OK, summarise

    def is_fresh(step: str, name: str, output: Path) -> bool:
        key = replace(plan.keys[step, name], path=layout.cache_key("stored", step, name))
        return key.is_stored() and output.exists()

    # Our own papers go where the models warn on purpose, so their sweeps are left out.
    for name in plan.sweeps if plan.own_paper else plan.own_sweeps:
        if is_fresh("sweep", name, layout.sweep(name)):
            summary = summarise(layout.sweep(name))
            if not plan.own_paper or summary.counts[OK] < summary.counts.total():
                yield f"{name}: {summary}"
            yield from (f"Warning: {message}" for message in summary.warnings.values())
            if not plan.own_paper:
                yield f"Table:  {layout.sweep(name)}"
            if is_fresh("quick_look", name, layout.quick_look(name)):
                yield f"Figure: {layout.quick_look(name)}"
    last_steps = {"compare": layout.comparison("csv"), "report": layout.report("html")}
    if plan.papers and all(is_fresh(step, "all", output) for step, output in last_steps.items()):
        tally = read_tally(layout.comparison("csv"))
        yield tally.table([name for name, paper in plan.papers.items() if paper.second_hand])
        yield from tally.warnings
        yield f"Report: {layout.report('html')}"
