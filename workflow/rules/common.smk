# Read the configuration and plan the run. The rules use these names:
#   RUN.step("sweeps.table", ...)  calls `table` in orderupto/pipeline/steps/sweeps.py
#   PLAN.key_file(...)             a file that is renewed when a step's YAML or code has changed
#   PATHS                          the place of each output
import os
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A clone's rules run that clone's code, whether or not it is installed.
SOURCE = Path(str(workflow.current_basedir)).resolve().parents[1] / "src"
if SOURCE.is_dir() and "orderupto" not in sys.modules:
    sys.path.insert(0, str(SOURCE))
    INHERITED = filter(None, [os.getenv("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join([str(SOURCE), *INHERITED]))

from orderupto.pipeline import hooks

RUN = hooks.plan_run(workflow, config)
PLAN = RUN.plan.without_prefix()
PATHS = PLAN.layout


envvars:
    hooks.PLAN_VARIABLE,
