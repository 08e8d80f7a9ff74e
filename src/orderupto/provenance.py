"""Which code made a result: package versions and the commit."""

import json
import platform
import subprocess
import tomllib
from functools import cache
from importlib import metadata
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_PACKAGES = ("numpy", "scipy", "numba", "pandas", "pyarrow", "matplotlib", "snakemake")


def workflow_home() -> Path:
    """The folder that holds the Snakefile: inside an installed package, or the checkout."""
    bundled = PACKAGE / "bundled"
    return bundled if bundled.is_dir() else PACKAGE.parents[1]


def sweep_rules() -> str:
    """Return the path of the sweep rules, for the `snakefile:` of a Snakemake `module`.

    Returns
    -------
    str

    Examples
    --------
    >>> sweep_rules().endswith("sweeps.smk")
    True
    """
    return str(workflow_home() / "workflow" / "rules" / "sweeps.smk")


def version() -> str:
    """A clone's version is in its own file, since the clone need not be installed."""
    if (project := workflow_home() / "pyproject.toml").is_file():
        return str(tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"])
    return metadata.version("orderupto")


@cache
def package_versions() -> dict[str, str]:
    ours = {"python": platform.python_version(), "orderupto": version()}
    return ours | {name: metadata.version(name) for name in _PACKAGES}


def commit() -> str:
    if (workflow_home() / ".git").exists():
        describe = ["git", "describe", "--always", "--abbrev=12", "--dirty= with local changes"]
        try:
            return subprocess.check_output(
                describe, cwd=workflow_home(), text=True, stderr=subprocess.DEVNULL
            ).strip()
        except (OSError, subprocess.CalledProcessError):
            return "unknown"
    origin = json.loads(metadata.distribution("orderupto").read_text("direct_url.json") or "{}")
    return str(origin.get("vcs_info", {}).get("commit_id", "unknown"))[:12]
