"""The steps of a paper: infer its missing inputs, check it, and draw its figures."""

import json
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict, replace
from functools import partial
from importlib import import_module

import pandas as pd

from orderupto.errors import InputError, ModelWarning, RunError, located
from orderupto.files.atomic import write_text
from orderupto.papers.run import Run
from orderupto.pipeline.plan import Plan, paper_module
from orderupto.replication import own_evidence
from orderupto.replication.checks import Finding, InferredInput, PolicyCosts
from orderupto.replication.look_up import looked_up
from orderupto.replication.own_paper import OwnPaper
from orderupto.replication.quotes import misquoted
from orderupto.replication.verdicts import Row, judge, judge_policy_costs, judge_prose


def infer(plan: Plan, paper: str) -> None:
    inputs = import_module(paper_module(paper)).infer(plan.papers[paper])
    write_text(plan.layout.inferred(paper), json.dumps([asdict(each) for each in inputs], indent=2))


def checks(plan: Plan, paper: str) -> None:
    if own := plan.own_paper:
        with _refusing_bad_input(plan, own):
            evidence = own_evidence.checks(own, _sweeps(plan, paper))
            _write_checks(plan, paper, list(judge(paper, own.published, evidence)))
    else:
        _check_ours(plan, paper)


def _check_ours(plan: Plan, paper: str) -> None:
    module, run = import_module(paper_module(paper)), _run(plan, paper)
    published = plan.papers[paper]
    # An audit goes where the models warn on purpose, such as to negative demand.
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        findings = list(module.findings(run)) if hasattr(module, "findings") else []
        evidence = [
            *looked_up(published, run.table, partial(getattr, module)),
            *(module.checks(run) if hasattr(module, "checks") else ()),
            *(check for each in findings for check in each.checks),
        ]
        quoted = module.quoted(run) if hasattr(module, "quoted") else None
        costs = module.policy_costs(run) if published.policy_costs else None
    rows = list(judge(paper, published, evidence))
    if quoted is not None:
        rows += judge_prose(paper, published, quoted)
    if costs and published.policy_costs:
        rows += judge_policy_costs(paper, published.policy_costs, costs)
    _write_checks(plan, paper, rows, findings, run.inferred, costs)


def _write_checks(
    plan: Plan,
    paper: str,
    rows: Sequence[Row],
    findings: Sequence[Finding] = (),
    inferred: Sequence[InferredInput] = (),
    costs: PolicyCosts | None = None,
) -> None:
    content = {
        "rows": [asdict(row) for row in rows],
        "findings": [asdict(replace(finding, checks=())) for finding in findings],
        "inferred": [asdict(each) for each in inferred],
        "policy_costs": costs and asdict(costs),
    }
    write_text(plan.layout.checks(paper), json.dumps(content, default=float))


def figures(plan: Plan, paper: str) -> None:
    from orderupto.display import style

    if own := plan.own_paper:
        with _refusing_bad_input(plan, own), style.styled():
            for name, drawing in own_evidence.figures(own, _sweeps(plan, paper)):
                style.save_figure(drawing, *plan.figure_files(paper, name))
    else:
        _draw_ours(plan, paper)


def _draw_ours(plan: Plan, paper: str) -> None:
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


@contextmanager
def _refusing_bad_input(plan: Plan, own: OwnPaper) -> Iterator[None]:
    """Snakemake has one exit status for all failed jobs, so a file tells the command the kind."""
    try:
        with located(own.path), closing(own.code):
            yield
    except InputError:
        write_text(plan.layout.refused, "")
        raise


def _sweeps(plan: Plan, paper: str) -> dict[str, pd.DataFrame]:
    return {name: pd.read_parquet(plan.layout.sweep(name)) for name in plan.papers[paper].sweeps}


def _run(plan: Plan, paper: str) -> Run:
    inferred = []
    if plan.papers[paper].infers_inputs:
        entries = json.loads(plan.layout.inferred(paper).read_text(encoding="utf-8"))
        inferred = [InferredInput(**entry) for entry in entries]
    return Run(paper, plan.layout.out, plan.config.seed, inferred)
