"""Check one paper: gather its evidence and judge it. Our own papers are also held to pins."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from orderupto.errors import ModelWarning
from orderupto.replication import evidence
from orderupto.replication.chapters import Chapter
from orderupto.replication.checks import OURS, Check, Finding, PolicyCosts, Quoted
from orderupto.replication.printed import BLANK, gives
from orderupto.replication.published import Pinned, Published
from orderupto.replication.quotes import misquoted
from orderupto.replication.run import Run
from orderupto.replication.verdicts import Row, judge
from orderupto.sweeps.own_code import OwnCode


def audit(paper: Published, code: OwnCode, run: Run) -> Chapter:
    with warnings.catch_warnings():
        if paper.pinned:  # our checks go where the models warn, such as to negative demand
            warnings.simplefilter("ignore", ModelWarning)
        given = evidence.gathered(paper, code, run)
    findings = [each for each in given if isinstance(each, Finding)]
    checks = [each for each in given if isinstance(each, Check)]
    checks += [check for finding in findings for check in finding.checks]
    costs = next((each for each in given if isinstance(each, PolicyCosts)), None)
    chapter = Chapter(
        run.paper,
        paper,
        list(judge(run.paper, paper, checks)),
        [replace(finding, checks=()) for finding in findings],
        run.inferred,
        costs,
    )
    quoted = next((each for each in given if isinstance(each, Quoted)), None)
    objections = list(moved_costs(paper.policy_costs or (), costs))
    if quoted or paper.pinned:
        objections += misquoted_passages(paper, quoted.values if quoted else {})
    if paper.pinned:
        objections += moved_verdicts(paper.pinned, chapter)
    failed = [
        Row(run.paper, OURS, row, column, "claim", 1.0, 0.0, 0.0, "mismatch", note)
        for row, column, note in objections
    ]
    return replace(chapter, rows=[*chapter.rows, *failed])


Objections = Iterator[tuple[str, str, str]]  # the row, the column and the note of a mismatch


def misquoted_passages(paper: Published, quoted: Mapping[str, Sequence[float]]) -> Objections:
    """Each passage of prose whose numbers are not the `quoted` values of the run."""
    passages = paper.passages()
    for name in {**passages, **quoted}:
        if objection := misquoted(passages.get(name, ""), quoted.get(name, ())):
            yield name, "text", objection


def moved_costs(pins: Sequence[str], costs: PolicyCosts | None) -> Objections:
    """Each bar of the summary figure that has moved from its pinned value."""
    policies = costs.policies if costs else ()
    if len(pins) != len(policies):
        yield "policy_costs", "pin", f"it pins {len(pins)} costs, but the run gives {len(policies)}"
        return
    for policy, pin in zip(policies, pins, strict=True):
        cost = policy.cost
        agrees = pin == BLANK if cost is None else pin != BLANK and gives(cost, pin)
        if not agrees:
            yield policy.label, "cost", f"our value is pinned at {pin}, but came out as {cost}"


def moved_verdicts(pinned: Pinned, chapter: Chapter) -> Objections:
    """Each judgement of a paper that is not the pinned one."""
    pins = dict(pinned.differences)
    found = {each.title: each.grade or each.verdict for each in chapter.paper.differences}
    found |= dict.fromkeys(chapter.paper.perhaps_copy, "misprint or copy")
    if not chapter.counts["mismatch"]:  # or both would be "Not as expected", which is no news
        pins |= {"standing": pinned.standing, "replicates": pinned.replicates}
        found |= {"standing": chapter.standing, "replicates": chapter.status}
    for name in pins | found:
        if pins.get(name) != found.get(name):
            was, now = (f"'{each[name]}'" if name in each else "absent" for each in (pins, found))
            yield (
                name,
                "pin",
                f"it is {now}, but {was} under 'pinned'; if that is meant, pin it too",
            )
