"""What a run consists of: the plain facts that the rules and the jobs read."""

import pickle
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from orderupto.files.atomic import replacing
from orderupto.fingerprints import imported_modules
from orderupto.pipeline.cache_keys import CacheKey
from orderupto.pipeline.config import Config
from orderupto.pipeline.layout import Layout
from orderupto.replication.own_paper import OwnPaper
from orderupto.replication.published import Published
from orderupto.sweeps.sweep import Sweep

_FOR_PAPERS = ["scipy.signal", "matplotlib.backends.backend_pdf"]


@dataclass(frozen=True)
class Plan:
    config: Config
    papers: dict[str, Published]
    sweeps: dict[str, Sweep]
    own_paper: OwnPaper | None = None
    data_version: str = ""  # of the files beside an own paper, if it runs code
    named_out: str = ""  # `config.out` before a module's `prefix` was added
    keys: dict[tuple[str, str], CacheKey] = field(default_factory=dict)

    @property
    def layout(self) -> Layout:
        return Layout(Path(self.config.out))

    def without_prefix(self) -> "Plan":
        """For the rules, to whose paths Snakemake adds a module's `prefix` itself."""
        return replace(self, config=self.config.model_copy(update={"out": self.named_out}))

    @property
    def own_sweeps(self) -> list[str]:
        """The sweeps that belong to no paper."""
        claimed = {name for paper in self.papers.values() for name in paper.sweeps}
        return [name for name in self.sweeps if name not in claimed]

    def key_file(self, step: str, name: str = "all") -> list[Path]:
        """The input that makes a step run again. Empty for a step that this run does not have."""
        return [self.layout.cache_key("inputs", step, name)] if (step, name) in self.keys else []

    def chunks(self, name: str) -> list[Path]:
        """None for a sweep that one job can do whole."""
        sweep = self.sweeps[name]
        indices = range(sweep.chunks if sweep.chunks > 1 else 0)
        return [self.layout.chunk(name, sweep.version, index) for index in indices]

    def tables(self, paper: str) -> list[Path]:
        """The results that a paper's figures and checks read."""
        published = self.papers[paper]
        inferred = [self.layout.inferred(paper)] if published.infers_inputs else []
        return [self.layout.sweep(name) for name in published.sweeps] + inferred

    def figure_files(self, paper: str, figure: str) -> list[Path]:
        # The report embeds the PNG, so there is always one.
        suffixes = dict.fromkeys(["png", *self.config.figure_formats])
        return [self.layout.figure(paper, figure, suffix) for suffix in suffixes]

    def figures(self) -> list[Path]:
        return [
            path
            for name, paper in self.papers.items()
            for figure in paper.figures
            for path in self.figure_files(name, figure.name)
        ]

    def runs_own_code(self, step: str, name: str = "", *_: str) -> bool:
        if step == "sweeps.chunk" or (step == "sweeps.table" and not self.chunks(name)):
            return self.sweeps[name].code.is_used
        return step.startswith("papers.") and self.own_paper is not None

    def modules(self) -> list[str]:
        """What the forked jobs of this run import."""
        ours = [each for s in self.sweeps.values() if not s.code.is_used for each in s.modules]
        names = ["pandas", *imported_modules("orderupto.pipeline.steps.sweeps", *ours)]
        if self.papers and not self.own_paper:
            names += [*_FOR_PAPERS, *imported_modules("orderupto.pipeline.steps.papers")]
        if Path(sys.argv[0]).name == "snakemake":  # each fork repeats that script's imports
            names.append("snakemake.cli")
        return names

    def __str__(self) -> str:
        return "\n".join(
            f"Sweep {name}: {sweep.size:,} points in {sweep.chunks:,} "
            + ("job" if sweep.chunks == 1 else "jobs and a merge")
            + f"\n{sweep.notice}".rstrip()
            for name, sweep in self.sweeps.items()
        )


def paper_module(paper: str) -> str:
    return "orderupto.papers." + paper.replace("-", "_")


def freeze(value: object, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(pickle.dumps(value))


def thaw(path: Path) -> Any:
    return pickle.loads(path.read_bytes())
