"""The steps of a paper: infer its missing inputs, check it, and draw its figures."""

import json
from dataclasses import asdict
from importlib import import_module

from orderupto.errors import RunError
from orderupto.files.atomic import write_text
from orderupto.papers.run import Run
from orderupto.pipeline.plan import Plan, paper_module
from orderupto.replication.checks import InferredInput
from orderupto.replication.verdicts import judge


def infer(plan: Plan, paper: str) -> None:
    inputs = import_module(paper_module(paper)).infer(plan.papers[paper])
    write_text(plan.layout.inferred(paper), json.dumps([asdict(each) for each in inputs], indent=2))


def checks(plan: Plan, paper: str) -> None:
    module, run = import_module(paper_module(paper)), _run(plan, paper)
    findings = module.findings(run) if hasattr(module, "findings") else ()
    content = {
        "rows": [asdict(row) for row in judge(paper, plan.papers[paper], module.checks(run))],
        "findings": [asdict(finding) for finding in findings],
        "inferred": [asdict(each) for each in run.inferred],
    }
    write_text(plan.layout.checks(paper), json.dumps(content))


def figures(plan: Plan, paper: str) -> None:
    from orderupto.display import style

    listed, drawn = [figure.name for figure in plan.papers[paper].figures], []
    with style.styled():
        for name, figure in import_module(paper_module(paper) + ".figures").figures(
            _run(plan, paper)
        ):
            style.save_figure(figure, *plan.figure_files(paper, name))
            drawn.append(name)
    if sorted(drawn) != sorted(listed):
        raise RunError(f"{paper}: its module draws {drawn}, but its published file lists {listed}")


def _run(plan: Plan, paper: str) -> Run:
    inferred = []
    if plan.papers[paper].infers_inputs:
        entries = json.loads(plan.layout.inferred(paper).read_text(encoding="utf-8"))
        inferred = [InferredInput(**entry) for entry in entries]
    return Run(paper, plan.layout.out, plan.config.seed, inferred)
