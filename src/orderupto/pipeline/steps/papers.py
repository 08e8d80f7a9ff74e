"""The steps of a paper: infer its missing inputs, check it, and draw its figures."""

import json
from dataclasses import asdict

import pandas as pd

from orderupto.errors import located
from orderupto.files.atomic import write_text
from orderupto.pipeline.plan import Plan, paper_module
from orderupto.provenance import PACKAGE
from orderupto.replication import evidence
from orderupto.replication.audit import audit
from orderupto.replication.checks import InferredInput
from orderupto.replication.first_form import FirstFormCode
from orderupto.replication.published import FirstForm
from orderupto.replication.run import Run
from orderupto.sweeps.own_code import OwnCode


def infer(plan: Plan, paper: str) -> None:
    published = plan.papers[paper]
    inputs = evidence.call(_code(plan, paper), published.infer, published)
    write_text(plan.layout.inferred(paper), json.dumps([asdict(each) for each in inputs], indent=2))


def checks(plan: Plan, paper: str) -> None:
    with located(plan.own_paper.path if plan.own_paper else paper):
        chapter = audit(plan.papers[paper], _code(plan, paper), _run(plan, paper))
    write_text(plan.layout.checks(paper), chapter.to_json())


def figures(plan: Plan, paper: str) -> None:
    from orderupto.display import style

    code, run = _code(plan, paper), _run(plan, paper)
    with located(plan.own_paper.path if plan.own_paper else paper), style.styled():
        for name, figure in evidence.drawn(plan.papers[paper], code, run):
            style.save_figure(figure, *plan.figure_files(paper, name))


def _code(plan: Plan, paper: str) -> OwnCode:
    if plan.own_paper:
        return plan.own_paper.code
    if isinstance(published := plan.papers[paper], FirstForm):
        return FirstFormCode(published, paper_module(paper))
    return OwnCode(PACKAGE.parent.joinpath(*paper_module(paper).split(".")))


def _run(plan: Plan, paper: str) -> Run:
    published, inferred = plan.papers[paper], []
    if published.infers_inputs:
        entries = json.loads(plan.layout.inferred(paper).read_text(encoding="utf-8"))
        inferred = [InferredInput(**entry) for entry in entries]
    tables = {name: pd.read_parquet(plan.layout.sweep(name)) for name in published.sweeps}
    return Run(tables, paper, plan.config.seed, inferred)
