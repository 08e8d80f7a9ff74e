"""The whole workflow from an empty folder, beside its own dry run, and the time to `--help`."""

import sys
import tempfile
from pathlib import Path

from benchmarks.measurement import Measurement, Usage, best_usage, usage_of


def workflow(*arguments: str) -> Usage:
    """The quickest of some runs, each in an empty folder. The first fills the compiler's cache."""
    snakemake = [sys.executable, "-m", "snakemake", "--snakefile", Path("Snakefile").absolute()]

    def run() -> Usage:
        with tempfile.TemporaryDirectory() as folder:
            return usage_of([*snakemake, "--directory", folder, *arguments])

    return best_usage(run)


def measure(peers_python: Path) -> list[Measurement]:
    full, dry = workflow("--cores", "2"), workflow("--dry-run").seconds
    command = Path(sys.executable).with_name("orderupto")
    helps = best_usage(lambda: usage_of([command, "--help"])).seconds
    return [
        Measurement(
            "All papers on two cores: time over `snakemake -n`",
            full.seconds / dry,
            "×",
            f"{full.seconds:.1f} s against {dry:.1f} s; {full.processor_seconds:.0f} s of CPU time",
            at_most=15,
        ),
        Measurement(
            "All papers: memory of the largest job", full.peak_megabytes, "MB", "peak", at_most=1000
        ),
        Measurement("`orderupto --help`", helps, "s", "the whole command", at_most=0.5),
    ]
