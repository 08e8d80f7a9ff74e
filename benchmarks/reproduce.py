"""The whole workflow from an empty folder, beside its own dry run, and the time to `--help`."""

import sys
import tempfile
from pathlib import Path

from benchmarks.measurement import Measurement, Usage, usage_of


def workflow(*arguments: str) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        snakemake = [sys.executable, "-m", "snakemake", "--snakefile", Path("Snakefile").absolute()]
        return usage_of([*snakemake, "--directory", folder, *arguments])


def measure(peers_python: Path) -> list[Measurement]:
    workflow("--cores", "2")  # fills the compiler's cache
    full = workflow("--cores", "2")
    dry = min(workflow("--dry-run").seconds for _ in range(3))
    command = Path(sys.executable).with_name("orderupto")
    helps = min(usage_of([command, "--help"]).seconds for _ in range(5))
    return [
        Measurement(
            "All papers on two cores: time over `snakemake -n`",
            full.seconds / dry,
            "×",
            f"{full.seconds:.1f} s against {dry:.1f} s",
            at_most=20,
        ),
        Measurement(
            "All papers: memory of the largest job", full.peak_megabytes, "MB", "peak", at_most=1000
        ),
        Measurement("`orderupto --help`", helps, "s", "the whole command", at_most=0.5),
    ]
