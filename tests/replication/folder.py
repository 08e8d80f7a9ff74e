"""A user's paper, run through the workflow's own steps but in this process."""

from contextlib import closing

import pandas as pd

from orderupto.pipeline.config import Config
from orderupto.pipeline.planning import make_plan, record_plan, with_keys
from orderupto.pipeline.steps import papers, report, sweeps
from tests.checkout import PROJECT


class Folder:
    def __init__(self, path):
        self.path, self.out = path, path / "results"

    def edit(self, old, new, file="paper.yaml"):
        text = (self.path / file).read_text(encoding="utf-8")
        assert old in text
        (self.path / file).write_text(text.replace(old, new, 1), encoding="utf-8")

    def append(self, text, file="paper.yaml"):
        with (self.path / file).open("a", encoding="utf-8") as opened:
            opened.write(text)

    def plan(self):
        config = Config(seed=1, out=str(self.out), own_paper=str(self.path), figure_formats=["png"])
        return with_keys(make_plan(PROJECT, config))

    def run(self):
        plan = self.plan()
        record_plan(plan)
        for name, sweep in plan.sweeps.items():
            plan.keys["sweep", name].store()
            with closing(sweep.code):
                sweeps.table(plan, name, plan.layout.sweep(name))
        with closing(plan.own_paper.code):
            papers.checks(plan, "paper")
            papers.figures(plan, "paper")
        report.compare(plan)
        report.report(plan)
        self.finished = plan
        return pd.read_parquet(self.out / "comparison.parquet").set_index(["item", "row", "column"])

    def text(self, name):
        return (self.out / name).read_text(encoding="utf-8")
