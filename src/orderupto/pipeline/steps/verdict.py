"""The last step: fail the run on a mismatch, now that the report is written."""

from orderupto.errors import RunError
from orderupto.files.atomic import write_text
from orderupto.pipeline.plan import Plan
from orderupto.replication.tally import read_tally


def verify(plan: Plan) -> None:
    mismatches = read_tally(plan.layout.comparison("csv")).mismatches
    if mismatches:
        count = f"{len(mismatches)} mismatch{'es' * (len(mismatches) > 1)}"
        papers = "paper" if plan.own_paper else "papers"
        raise RunError("\n  ".join([f"{count} with the {papers}:", *mismatches]))
    write_text(plan.layout.verified, "")
