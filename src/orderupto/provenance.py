"""Which code made a result: package versions and the commit."""

import json
import platform
import subprocess
from functools import cache
from importlib.metadata import distribution, version
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_PACKAGES = ("orderupto", "numpy", "scipy", "numba", "pandas", "pyarrow", "matplotlib", "snakemake")


def workflow_home() -> Path:
    """The folder that holds the Snakefile: inside an installed package, or the checkout."""
    bundled = PACKAGE / "bundled"
    return bundled if bundled.is_dir() else PACKAGE.parents[1]


@cache
def package_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def commit() -> str:
    if (workflow_home() / ".git").exists():
        describe = ["git", "describe", "--always", "--abbrev=12", "--dirty= with local changes"]
        try:
            return subprocess.check_output(
                describe, cwd=workflow_home(), text=True, stderr=subprocess.DEVNULL
            ).strip()
        except (OSError, subprocess.CalledProcessError):
            return "unknown"
    origin = json.loads(distribution("orderupto").read_text("direct_url.json") or "{}")
    return str(origin.get("vcs_info", {}).get("commit_id", "unknown"))[:12]
