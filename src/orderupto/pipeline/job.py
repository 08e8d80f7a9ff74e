"""One Snakemake job: a step of the plan, and its log."""

import sys
import time
import traceback
from importlib import import_module
from pathlib import Path

from orderupto.errors import InputError, RunError
from orderupto.pipeline.plan import thaw


def main(plan: str, log: str, step: str, *arguments: str) -> int:
    """A failure goes to the terminal as well as to the log."""
    module, _, function = step.partition(".")
    start, failure = time.perf_counter(), ""
    Path(log).write_text("")  # it stays empty if the job is killed
    try:
        steps = import_module(f"orderupto.pipeline.steps.{module}")
        getattr(steps, function)(thaw(Path(plan)), *arguments)
    except (InputError, RunError, OSError) as error:
        failure = f"Error: {error}\n"
    except Exception:
        failure = traceback.format_exc()
    sys.stderr.write(failure)
    outcome = f"{'failed' if failure else 'done'} after {time.perf_counter() - start:.1f} s"
    Path(log).write_text(f"{failure}{' '.join([step, *arguments])}: {outcome}\n", encoding="utf-8")
    return 1 if failure else 0
