"""What the Snakefile calls: plan the run, clear the way for it, and sum it up."""

import atexit
import os
import shlex
import shutil
import subprocess
import sys
import threading
from collections.abc import Mapping
from operator import attrgetter
from pathlib import Path
from typing import Any, NoReturn

from orderupto.errors import InputError
from orderupto.files.atomic import write_text
from orderupto.pipeline import job_server
from orderupto.pipeline.config import read_config
from orderupto.pipeline.earlier_tables import keep_other_table
from orderupto.pipeline.job_client import SERVER_VARIABLE
from orderupto.pipeline.launch import CALLED_BY_COMMAND
from orderupto.pipeline.locks import hold_until_exit
from orderupto.pipeline.plan import Plan, thaw
from orderupto.pipeline.planning import make_plan, record_plan, with_keys
from orderupto.pipeline.summary import closing_lines

# How the jobs on a cluster, which read the Snakefile again, find the plan.
PLAN_VARIABLE = "ORDERUPTO_PLAN"
_JOBS_WORTH_A_SERVER = 4


def plan_run(workflow: Any, overrides: Mapping[str, Any]) -> Plan:
    if not _internal(workflow, "is_main_process"):
        os.environ.pop(SERVER_VARIABLE, None)  # a cluster's job must run where it was sent
        return thaw(Path(os.environ[PLAN_VARIABLE]))
    try:
        home = Path(workflow.basedir)
        plan, sweeps = make_plan(home, read_config(home, overrides))
        os.environ[PLAN_VARIABLE] = str(plan.layout.plan)
        if _internal(workflow, "output_settings.dryrun"):
            atexit.register(print, plan, file=sys.stderr)  # after Snakemake's list of jobs
            return with_keys(plan, "dry-run")
        hold_until_exit(plan.layout.work / "workflow.lock")
        plan = with_keys(plan, "pending")
        record_plan(plan, sweeps)
    except InputError as error:
        _refuse(error)
    return plan


def _internal(workflow: Any, name: str) -> Any:
    """What Snakemake offers a Snakefile by no public name."""
    try:
        return attrgetter(name)(workflow)
    except AttributeError:
        _refuse(f"this Snakemake lacks workflow.{name}; install one that has it, such as 9.27.1")


def _refuse(reason: object) -> NoReturn:
    print(f"Error: {reason}", file=sys.stderr)
    sys.exit(2)


def job_command(plan: Plan) -> str:
    """The start of every rule's shell command, with this interpreter and not the PATH's."""
    words = [sys.executable, "-P", "-m", "orderupto.pipeline.job_client", str(plan.layout.plan)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def clear_stale(workflow: Any, plan: Plan) -> None:
    """Remove now what this run will replace, so that a failure leaves nothing looking fresh."""
    if _internal(workflow, "touch"):
        _refuse("--touch is not allowed, since it would make stale results look fresh")
    jobs = list(_internal(workflow, "dag.needrun_jobs")())
    write_text(plan.layout.job_count, str(sum(bool(job.output) for job in jobs)))
    outputs = {Path(output) for job in jobs for output in job.output}
    _keep_other_tables(plan, outputs)
    for output in outputs:
        output.unlink(missing_ok=True)
    inputs = {Path(each) for job in jobs for each in job.input}
    for key in plan.keys.values():
        if key.trigger in inputs:
            key.store()
    for name, sweep in plan.sweeps.items():
        current = plan.layout.frozen_sweep(name, sweep.fingerprint).parent
        for version in current.parent.iterdir():
            if version != current:
                shutil.rmtree(version, ignore_errors=True)
        table = plan.layout.sweep(name)
        for scratch in [*current.glob(".*.partial"), *table.parent.glob(".*.partial")]:
            scratch.unlink(missing_ok=True)


def _keep_other_tables(plan: Plan, outputs: set[Path]) -> None:
    layout, notices = plan.layout, []
    for name, planned in plan.sweeps.items():
        if layout.sweep(name) in outputs:
            sweep = thaw(layout.frozen_sweep(name, planned.fingerprint))
            notices.append(keep_other_table(sweep, layout))
    if any(notices):
        write_text(layout.notices, "\n".join(filter(None, notices)))


def start_job_server(workflow: Any, plan: Plan) -> None:
    """`orderupto sweep` has started one already, before Snakemake itself."""
    jobs = sum(bool(job.output) for job in _internal(workflow, "dag.needrun_jobs")())
    if jobs >= _JOBS_WORTH_A_SERVER and _internal(workflow, "local_exec"):
        modules = sorted({module for sweep in plan.sweeps.values() for module in sweep.modules})
        os.environ.update(job_server.start(modules, os.environ, papers=bool(plan.papers)))


def finish(plan: Plan) -> None:
    # Snakemake's scheduler leaves timers behind, which would hold up its exit for a second.
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()
    if CALLED_BY_COMMAND not in os.environ:
        print(*closing_lines(plan, plan.layout), sep="\n")
