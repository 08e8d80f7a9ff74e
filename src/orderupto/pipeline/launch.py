"""Run Snakemake in this process, on the workflow that ships with the package."""

import gc
import logging
import os
import tempfile
from collections.abc import Sequence
from contextlib import chdir
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_path

from orderupto.errors import InputError
from orderupto.files.yaml_reader import read_yaml
from orderupto.provenance import workflow_home


def run_snakemake(out: Path, arguments: Sequence[str]) -> int:
    """Snakemake works inside `out`, so that no character of that path can upset a rule."""
    try:  # Snakemake, matplotlib and numba keep caches in the home folder, which may be read-only
        tempfile.TemporaryFile(dir=user_cache_path("snakemake", ensure_exists=True)).close()
    except OSError:
        os.environ["XDG_CACHE_HOME"] = cache = str(out.absolute() / ".work" / "cache")
        os.environ.setdefault("MPLCONFIGDIR", cache)
    if paths := os.getenv("PYTHONPATH"):  # the jobs start in another folder
        os.environ["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, paths.split(os.pathsep)))
    gc.disable()  # imports leave no garbage, and looking for it would take a fifth of their time
    from snakemake import cli

    gc.freeze()
    gc.enable()
    logging.raiseExceptions = False  # a log that cannot be written is not worth a traceback
    home = workflow_home()
    profile = read_yaml(home / "profiles" / "default" / "config.yaml")
    ours = [f"--{key}" if value is True else f"--{key}={value}" for key, value in profile.items()]
    # On one machine, --jobs counts only where --cores is absent.
    if not any(word.startswith(("-j", "--jobs")) for word in arguments):
        ours += ["--cores", "all"]
    ours += ["--workflow-profile", "none", "--snakefile", str(home / "Snakefile")]
    try:
        with chdir(Path.cwd()):
            cli.main([*ours, "--directory", str(out.absolute()), *arguments])
    except SystemExit as ended:
        return int(ended.code or 0)
    return 0


def slurm_profile() -> list[str]:
    if find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputError('--slurm needs the Slurm plugin; in a checkout, pip install ".[slurm]"')
    return ["--profile", str(workflow_home() / "workflow" / "profiles" / "slurm")]
