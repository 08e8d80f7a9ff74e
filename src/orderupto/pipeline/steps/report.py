"""The steps that gather all papers: the comparison, the report and the run's verdict."""

from orderupto.errors import RunError
from orderupto.files.atomic import replacing, write_text
from orderupto.pipeline.plan import Plan
from orderupto.provenance import commit, package_versions
from orderupto.replication.chapters import Chapter
from orderupto.replication.checks import MAX_RANDOM_COMPARISONS
from orderupto.replication.document import SUMMARY_FIGURE, write_report
from orderupto.replication.tally import read_tally


def compare(plan: Plan) -> None:
    import pandas as pd

    from orderupto.files.spreadsheet import write_csv

    table = pd.DataFrame([row for chapter in _chapters(plan) for row in chapter.rows])
    # Half of the allowance is left for the random comparisons inside equations and claims.
    if table.simulated.count() > MAX_RANDOM_COMPARISONS / 2:
        raise RunError(f"a run may have at most {MAX_RANDOM_COMPARISONS // 2:,} simulated cells")
    with replacing(plan.layout.comparison("parquet")) as scratch:
        table.to_parquet(scratch, index=False)
    if plan.own_paper:  # a user's text must not run as a formula in a spreadsheet
        write_csv(table, plan.layout.comparison("csv"))
    else:
        write_text(plan.layout.comparison("csv"), table.to_csv(index=False, lineterminator="\n"))


def report(plan: Plan) -> None:
    own = plan.own_paper is not None
    # In a user's report, our commit would pass for that of their files.
    provenance = {"seed": plan.config.seed, **({} if own else {"commit": commit()})}
    chapters = _chapters(plan)
    if costs := {each.paper.label: each.policy_costs for each in chapters if each.policy_costs}:
        from orderupto.display import style
        from orderupto.replication.summary_figure import summary_figure

        with style.styled():
            style.save_figure(summary_figure(costs), *plan.figure_files(*SUMMARY_FIGURE))
    write_report(chapters, provenance | package_versions(), plan.layout.out, own=own)


def verify(plan: Plan) -> None:
    if failure := read_tally(plan.layout.comparison("csv")).failure():
        raise RunError(failure)
    write_text(plan.layout.verified, "")


def _chapters(plan: Plan) -> list[Chapter]:
    return [
        Chapter.from_json(name, paper, plan.layout.checks(name).read_text(encoding="utf-8"))
        for name, paper in plan.papers.items()
    ]
