"""Where each file of a run goes. A name may be a Snakemake wildcard, such as `{sweep}`."""

from pathlib import Path


class Layout:
    def __init__(self, out: Path) -> None:
        self.out = out
        self.summary = out / "summary.md"
        self.work = out / ".work"  # the workflow's own notes; deleting them only costs a rerun
        self.plan = self.work / "plan.pickle"
        self.outcomes = self.work / "outcomes"
        self.verified = self.work / "verified"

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

    def cache_key(self, kind: str, step: str, name: str) -> Path:
        return self.work / "keys" / kind / step / name

    def checks(self, paper: str) -> Path:
        return self.work / "checks" / f"{paper}.json"

    def caption(self, paper: str, figure: str) -> Path:
        return self.work / "captions" / paper / f"{figure}.rst"

    def chunks(self, name: str) -> Path:
        return self.work / "sweeps" / name

    def chunk(self, name: str, version: str, index: int | str) -> Path:
        return self.chunks(name) / version / f"{index}.parquet"
