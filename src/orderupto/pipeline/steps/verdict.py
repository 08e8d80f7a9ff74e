"""The last step: fail the run on a mismatch, now that the report is written."""

from orderupto.errors import RunError
from orderupto.files.atomic import write_text
from orderupto.pipeline.plan import Plan
from orderupto.replication.tally import read_tally


def verify(plan: Plan) -> None:
    if failure := read_tally(plan.layout.comparison("csv")).failure():
        raise RunError(failure)
    write_text(plan.layout.verified, "")
