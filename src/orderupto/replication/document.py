"""The report, as one offline page and as Markdown."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from orderupto.display.pages import png_address, render
from orderupto.files.atomic import write_text
from orderupto.provenance import PACKAGE
from orderupto.replication.chapters import Chapter
from orderupto.replication.checks import FAMILY_RISK
from orderupto.replication.tally import OWN_SEVERITIES, OWN_VERDICTS, SEVERITIES, VERDICTS

SUMMARY_FIGURE = ("summary", "optima")  # its folder among the figures, and its name


def write_report(
    chapters: Sequence[Chapter], provenance: Mapping[str, object], folder: Path, *, own: bool
) -> None:
    """Write `report.html` and `report.md` beside the folder `figures`.

    With `own`, the one chapter is a user's own paper.
    """
    papers = [chapter for chapter in chapters if not chapter.paper.second_hand]
    for name in ("report.html", "report.md"):
        page = (_render_as_typed if own else render)(
            f"replication/templates/{name}",
            own=chapters[0] if own else None,
            title=chapters[0].paper.title if own else "Order-up-to papers, reproduced",
            chapters=chapters,
            papers=papers,
            others=[chapter for chapter in chapters if chapter.paper.second_hand],
            extended=[chapter for chapter in chapters if chapter.findings or chapter.own_checks],
            totals=sum((chapter.counts for chapter in papers), Counter()),
            findings=sum((chapter.severities for chapter in papers), Counter()),
            grave=[
                (chapter, difference)
                for chapter in papers
                for difference in chapter.differences
                if difference.grade == "conclusion"
            ],
            additions=[
                (chapter, number, finding)
                for chapter in chapters
                for number, finding in enumerate(chapter.findings, start=1)
                if finding.headline
            ],
            summary_figure=any(chapter.policy_costs for chapter in chapters)
            and "figures/{}/{}.png".format(*SUMMARY_FIGURE),
            mismatches=[row for each in chapters for row in each.rows if row.verdict == "mismatch"],
            verdicts=OWN_VERDICTS if own else VERDICTS,
            severities=OWN_SEVERITIES if own else SEVERITIES,
            family_risk=FAMILY_RISK,
            provenance=provenance,
            embed=lambda path: png_address((folder / path).read_bytes()),
        )
        write_text(folder / name, page)


def _render_as_typed(template: str, **values: Any) -> str:
    return _literal_environment().get_template(template).render(values)


@cache
def _literal_environment() -> Environment:
    """A user's text holds no markup, so the filters that typeset ours leave it as it is."""
    environment = Environment(
        loader=FileSystemLoader(PACKAGE),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(prose=str, typeset=str, markdown=_literal_markdown)
    return environment


def _literal_markdown(text: object) -> str:
    r"""One line of Markdown that shows as `text`. The template escapes `|` where it matters.

    >>> print(_literal_markdown("1. <b>$5</b> for\n *lead_time*"))
    1\. \<b\>\$5\</b\> for \*lead_time\*
    """
    line = " ".join(str(text).split())
    line = re.sub(r"[\\`*\[\]<>#$&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", line)
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+](?!\d)))", r"\1\\", line)
