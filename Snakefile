# sweeps -> Parquet -> figures and comparison -> report. Run with: snakemake --cores all
import os
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A checkout's workflow runs that checkout's code, whatever else is installed.
SOURCE = Path(workflow.basedir, "src")
if SOURCE.is_dir():
    sys.path.insert(0, str(SOURCE))
    INHERITED = filter(None, [os.getenv("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join([str(SOURCE), *INHERITED]))

from orderupto.pipeline import hooks

PLAN = hooks.plan_run(workflow, config)
PATHS = PLAN.layout
JOB = hooks.job_command(PLAN)


envvars:
    hooks.PLAN_VARIABLE,


report: "workflow/report.rst"


include: "workflow/rules/sweeps.smk"
include: "workflow/rules/papers.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        [PATHS.sweep(name) for name in PLAN.own_sweeps],
        [PATHS.quick_look(name) for name in PLAN.own_sweeps],
        [*rules.compare.output, *rules.report.output, PATHS.verified] if PLAN.papers else [],
        PLAN.figures(),


onstart:
    hooks.clear_stale(workflow, PLAN)
    hooks.start_job_server(workflow, PLAN)


onsuccess:
    hooks.finish(PLAN)


onerror:
    hooks.finish(PLAN)
