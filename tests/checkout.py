"""A copy of the project in a temporary folder, where tests may edit files and run the real DAG."""

import re
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import psutil

PROJECT = Path(__file__).parents[1]
ORDERUPTO = [sys.executable, "-m", "orderupto"]


def run(command, folder, **options):
    return subprocess.run(
        [str(word) for word in command],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=900,
        **options,
    )


def wait_until_ended(pids):
    deadline = time.monotonic() + 30
    for pid in pids:
        with suppress(psutil.NoSuchProcess):
            while (process := psutil.Process(pid)).status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline, f"{process.cmdline()} still runs"
                time.sleep(0.05)


@dataclass(frozen=True)
class Checkout:
    folder: Path

    @classmethod
    def copy_of_project(cls, folder):
        for part in ("src", "workflow", "config", "profiles"):
            shutil.copytree(PROJECT / part, folder / part)
        shutil.copy2(PROJECT / "Snakefile", folder)
        return cls(folder)

    def copy(self, folder):
        """With its results and their times, but without `.snakemake/`."""
        shutil.copytree(self.folder, folder, ignore=shutil.ignore_patterns(".snakemake"))
        return Checkout(folder)

    @property
    def results(self):
        return self.folder / "results"

    def comparison(self):
        return pd.read_parquet(self.results / "comparison.parquet")

    def edit(self, file, old, new):
        path = self.folder / file
        text = path.read_text(encoding="utf-8")
        assert old in text, f"{file} no longer holds {old!r}"
        path.write_text(text.replace(old, new, 1), encoding="utf-8")

    def snakemake(self, *arguments):
        return run([sys.executable, "-m", "snakemake", *arguments], self.folder)

    def would_make(self):
        """The logs of the jobs that a run would do, such as `sweep/NAME` or `report`."""
        planned = self.snakemake("--dry-run")
        assert planned.returncode == 0, planned.stdout
        return set(re.findall(r"log: results/logs/(.+)\.log", planned.stdout))
