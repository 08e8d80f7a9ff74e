"""What the rules call: plan the run, clear the way for it, and run each step."""

import atexit
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import chdir, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from orderupto.errors import InputError, RunError
from orderupto.pipeline import planning
from orderupto.pipeline.config import Config, read_config
from orderupto.pipeline.jobs import Jobs
from orderupto.pipeline.locks import hold_until_exit
from orderupto.pipeline.plan import Plan, thaw
from orderupto.pipeline.summary import closing_lines, recording_outcome
from orderupto.provenance import workflow_home
from orderupto.sweeps.own_code import OwnCodeNeeded, without_own_code

# A job on a cluster reads the Snakefile again. This tells it where the plan is.
PLAN_VARIABLE = "ORDERUPTO_PLAN"


class WorkflowRun:
    """One run of Snakemake. `settings` are those of the `orderupto` command, if that started it."""

    current: "WorkflowRun | None" = None
    progress: Callable[[int, int], None] | None = None  # if set, it replaces Snakemake's own log
    workflow: Any = None
    checked: Plan | None = None  # the plan that the command made before Snakemake started
    is_executed = False

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.settings, self.jobs = settings, Jobs()
        self.notices: list[str] = []
        self.errors: list[str] = []
        self._known_jobs: set[Any] = set()

    def read(self, config: Config) -> Plan:
        """Planning may load a user's code, which never happens in Snakemake's own process."""
        with suppress(OwnCodeNeeded), without_own_code():
            return planning.make_plan(workflow_home(), config)
        return self.jobs.call("planning:make_plan", workflow_home(), config)

    def step(self, step: str, *words: object, log: str, threads: int) -> None:
        """Call a function of `pipeline/steps/` with the plan and these wildcards and paths."""
        names = list(map(str, words))
        fresh, function = self.plan.runs_own_code(step, *names), f"steps.{step.replace('.', ':')}"
        with recording_outcome(self.plan.layout, Path(log), is_own_code=fresh):
            self.jobs.call(function, self.plan, *names, log=str(log), fresh=fresh, threads=threads)

    def begin(self, workflow: Any, overrides: Mapping[str, Any]) -> None:
        self.workflow, self.overrides = workflow, dict(overrides)
        with suppress(ValueError):  # only the main thread may handle signals
            signal.signal(signal.SIGINT, self.jobs.interrupt)
        if not workflow.is_main_process:
            self.plan: Plan = thaw(Path(os.environ[PLAN_VARIABLE]))
            return
        plan = self._first_plan(workflow, overrides)
        os.environ[PLAN_VARIABLE] = str(plan.layout.plan)
        cores = workflow.resource_settings.nodes or workflow.resource_settings.cores or 1
        if workflow.output_settings.dryrun:
            self.plan = planning.with_keys(plan, cores)
            atexit.register(print, self.plan, file=sys.stderr)  # after Snakemake's list of jobs
        else:
            hold_until_exit(plan.layout.work / "workflow.lock")
            self.plan = planning.with_keys(plan, cores)
            planning.record_plan(self.plan)
            (logger := logging.getLogger("snakemake.logging")).filters = [self._hear]
            for handler in logger.handlers:
                if self.progress and not isinstance(handler, logging.FileHandler):
                    handler.setLevel(logging.CRITICAL)

    def _first_plan(self, workflow: Any, overrides: Mapping[str, Any]) -> Plan:
        self.is_imported = not Path(workflow.basedir).samefile(workflow_home())
        config = read_config(workflow_home(), overrides, self.settings, self.is_imported)
        if self.checked and not overrides:  # so a user's file is not imported once more
            return replace(self.checked, config=config, named_out=config.out)
        out = workflow.modifier.path_modifier.replace_prefix(f"{Path(config.out)}/")
        return replace(self.read(config.model_copy(update={"out": out})), named_out=config.out)

    def _hear(self, record: Any) -> bool:
        """Follow Snakemake's structured log events. A module's `onstart` would never be called."""
        event = getattr(record, "event", None)
        self.is_executed |= event == "workflow_started"
        if record.levelno >= logging.ERROR:
            self.errors.append(record.getMessage())
        elif event in ("run_info", "job_started"):  # a checkpoint may add jobs at any time
            self._prepare(set(self.workflow.dag.needrun_jobs()) - self._known_jobs)
        elif event == "progress" and record.done == record.total:
            for thread in threading.enumerate():  # the scheduler's timers would delay the exit
                if isinstance(thread, threading.Timer):
                    thread.cancel()
        elif event == "progress" and self.progress:
            self.progress(record.done, record.total)
        return True

    def _prepare(self, jobs: set[Any]) -> None:
        self._known_jobs |= jobs
        keys = {key.trigger: key for key in self.plan.keys.values()}
        ours = {job: keys[path] for job in jobs for path in map(Path, job.input) if path in keys}
        if not ours:
            return
        if self.workflow.touch:
            _refuse("--touch is not allowed, since it would make stale results look fresh")
        outputs = {Path(output) for job in ours for output in job.output}
        self.notices += planning.clear_stale(self.plan, set(ours.values()), outputs)
        if self.workflow.local_exec and self.workflow.execution_settings.use_threads:
            self.jobs.preload(self.plan.modules())
        if not self.is_imported:
            signal.signal(signal.SIGTERM, self.jobs.interrupt)  # Snakemake would wait for its jobs
        if not self.settings:
            atexit.unregister(self._print_closing_lines)
            atexit.register(self._print_closing_lines, Path.cwd())

    def _print_closing_lines(self, folder: Path) -> None:
        with chdir(folder):
            lines, errors = closing_lines(self.plan)
        print(*self.notices, *lines, *(f"Error: {error}" for error in errors), sep="\n")


def plan_run(workflow: Any, overrides: Mapping[str, Any]) -> WorkflowRun:
    """Snakemake reads a module once for each `use rule`, and all of those share one run."""
    if (run := WorkflowRun.current) is None or run.workflow not in (None, workflow):
        run = WorkflowRun.current = WorkflowRun({})
    try:
        if run.workflow is None:
            run.begin(workflow, overrides)
        elif run.overrides != overrides:
            raise InputError("only one module may use these rules; list all sweep files in it")
    except (InputError, RunError, OSError) as error:
        _refuse(error)
    except AttributeError as error:  # Snakemake's manual promises few attributes of `workflow`
        _refuse(f"{error}; this Snakemake may be too new, so try version 9.27.1")
    return run


def _refuse(reason: object) -> NoReturn:
    print(f"Error: {reason}", file=sys.stderr)
    sys.exit(2)
