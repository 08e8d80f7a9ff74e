"""Where each file of a run goes. A name may be a Snakemake wildcard, such as `{sweep}`."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Layout:
    out: Path

    def sweep(self, name: str) -> Path:
        return self.out / "sweeps" / f"{name}.parquet"

    def quick_look(self, name: str) -> Path:
        return self.out / "sweeps" / f"{name}.png"

    def figure(self, paper: str, name: str, suffix: str) -> Path:
        return self.out / "figures" / paper / f"{name}.{suffix}"

    def inferred(self, paper: str) -> Path:
        return self.out / "inferred" / f"{paper}.json"

    def comparison(self, suffix: str) -> Path:
        return self.out / f"comparison.{suffix}"

    def report(self, suffix: str) -> Path:
        return self.out / f"report.{suffix}"

    def log(self, job: str) -> Path:
        return self.out / "logs" / f"{job}.log"

    @property
    def work(self) -> Path:
        """The workflow's own notes. Deleting them costs a rerun and nothing else."""
        return self.out / ".work"

    @property
    def plan(self) -> Path:
        return self.work / "plan.pickle"

    @property
    def job_count(self) -> Path:
        return self.work / "job-count"

    @property
    def notices(self) -> Path:
        """What the closing lines must tell of this run, besides its results."""
        return self.work / "notices"

    @property
    def refused(self) -> Path:
        """There when a job of this run has found a user's paper to be bad input."""
        return self.work / "refused"

    @property
    def verified(self) -> Path:
        return self.work / "verified"

    def cache_key(self, kind: str, step: str, name: str) -> Path:
        return self.work / "keys" / kind / step / name

    def checks(self, paper: str) -> Path:
        return self.work / "checks" / f"{paper}.json"

    def caption(self, paper: str, figure: str) -> Path:
        return self.work / "captions" / paper / f"{figure}.rst"

    def frozen_sweep(self, name: str, fingerprint: str) -> Path:
        """Chunks lie beside the sweep that they were made from, so two versions never mix."""
        return self.work / "sweeps" / name / fingerprint / "sweep.pickle"

    def chunk(self, name: str, fingerprint: str, index: int | str) -> Path:
        return self.frozen_sweep(name, fingerprint).with_name(f"{index}.parquet")
