"""The closing lines of a run: what is there, and where."""

from collections.abc import Iterator

from orderupto.pipeline.layout import Layout
from orderupto.pipeline.plan import Plan
from orderupto.report.tally import read_tally


def closing_lines(plan: Plan, layout: Layout) -> Iterator[str]:
    """`layout` is the plan's, as seen from the folder that the reader is in."""
    for name in plan.own_sweeps:
        if layout.sweep(name).exists():
            from orderupto.sweeps.summary import summarise

            yield f"{name}: {summarise(layout.sweep(name))}"
            yield f"Table:  {layout.sweep(name)}"
            if layout.quick_look(name).exists():
                yield f"Figure: {layout.quick_look(name)}"
    if plan.papers and layout.comparison("csv").exists() and layout.report("html").exists():
        second_hand = [name for name, paper in plan.papers.items() if paper.second_hand]
        yield read_tally(layout.comparison("csv")).table(second_hand)
        yield f"Report: {layout.report('html')}"
