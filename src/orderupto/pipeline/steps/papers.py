"""The steps of a paper: infer its missing inputs, check it, and draw its figures."""

import json
import warnings
from dataclasses import asdict, replace
from importlib import import_module

from orderupto.errors import ModelWarning, RunError
from orderupto.files.atomic import write_text
from orderupto.papers.run import Run
from orderupto.pipeline.plan import Plan, paper_module
from orderupto.replication.checks import InferredInput
from orderupto.replication.quotes import misquoted
from orderupto.replication.verdicts import judge, judge_policy_costs, judge_prose


def infer(plan: Plan, paper: str) -> None:
    inputs = import_module(paper_module(paper)).infer(plan.papers[paper])
    write_text(plan.layout.inferred(paper), json.dumps([asdict(each) for each in inputs], indent=2))


def checks(plan: Plan, paper: str) -> None:
    module, run = import_module(paper_module(paper)), _run(plan, paper)
    published = plan.papers[paper]
    # An audit goes where the models warn on purpose, such as to negative demand.
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        findings = list(module.findings(run)) if hasattr(module, "findings") else []
        evidence = [*module.checks(run), *(check for each in findings for check in each.checks)]
        quoted = module.quoted(run) if hasattr(module, "quoted") else None
        costs = module.policy_costs(run) if published.policy_costs else None
    rows = list(judge(paper, published, evidence))
    if quoted is not None:
        rows += judge_prose(paper, published, quoted)
    if costs and published.policy_costs:
        rows += judge_policy_costs(paper, published.policy_costs, costs)
    content = {
        "rows": [asdict(row) for row in rows],
        "findings": [asdict(replace(finding, checks=())) for finding in findings],
        "inferred": [asdict(each) for each in run.inferred],
        "policy_costs": costs and asdict(costs),
    }
    write_text(plan.layout.checks(paper), json.dumps(content))


def figures(plan: Plan, paper: str) -> None:
    from orderupto.display import style

    module = import_module(paper_module(paper) + ".figures")
    captions = {figure.name: figure.caption for figure in plan.papers[paper].figures}
    listed, drawn = list(captions), []
    with style.styled():
        for name, figure, *quoted in module.figures(_run(plan, paper)):
            if quoted and name in captions and (objection := misquoted(captions[name], *quoted)):
                raise RunError(f"{paper}, caption of {name}: {objection}")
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
