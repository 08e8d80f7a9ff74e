"""The closing lines of a run: what is there, and where."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from orderupto.pipeline.layout import Layout
from orderupto.pipeline.plan import Plan
from orderupto.replication.tally import read_tally


def closing_lines(plan: Plan, layout: Layout) -> Iterator[str]:
    """`layout` is the plan's, as seen from the folder that the reader is in."""

    def is_fresh(step: str, name: str, output: Path) -> bool:
        key = plan.keys[step, name]
        path = layout.out / key.path.relative_to(plan.layout.out)
        return replace(key, path=path).is_stored() and output.exists()

    if layout.notices.exists():
        yield layout.notices.read_text(encoding="utf-8")
    for name in plan.own_sweeps:
        if is_fresh("sweep", name, layout.sweep(name)):
            from orderupto.sweeps.summary import summarise

            summary = summarise(layout.sweep(name))
            yield f"{name}: {summary}"
            yield from (f"Warning: {message}" for message in summary.warnings.values())
            yield f"Table:  {layout.sweep(name)}"
            if is_fresh("quick_look", name, layout.quick_look(name)):
                yield f"Figure: {layout.quick_look(name)}"
    for name in plan.sweeps if plan.own_paper else ():
        if is_fresh("sweep", name, layout.sweep(name)):
            yield from _doubts(name, layout.sweep(name))
    last_steps = {"compare": layout.comparison("csv"), "report": layout.report("html")}
    if plan.papers and all(is_fresh(step, "all", output) for step, output in last_steps.items()):
        second_hand = [name for name, paper in plan.papers.items() if paper.second_hand]
        yield read_tally(layout.comparison("csv")).table(second_hand)
        yield f"Report: {layout.report('html')}"


def _doubts(name: str, table: Path) -> Iterator[str]:
    """Our own papers go where the models warn on purpose. A user's may not mean to."""
    from orderupto.sweeps.summary import OK, summarise

    summary = summarise(table)
    if summary.counts[OK] < summary.counts.total():
        yield f"{name}: {summary}"
    yield from (f"Warning: {message}" for message in summary.warnings.values())
