"""The report, as one offline page, as Markdown, and in short for the summary of a CI job."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from orderupto.display.pages import png_address, render
from orderupto.files.atomic import write_text
from orderupto.replication.chapters import Chapter
from orderupto.replication.checks import FAMILY_RISK
from orderupto.replication.sampling import PAPER_RISK, WIDEST_USEFUL
from orderupto.replication.tally import OWN_SEVERITIES, OWN_VERDICTS, SEVERITIES, VERDICTS

SUMMARY_FIGURE = ("summary", "optima")  # its folder among the figures, and its name


def write_report(
    chapters: Sequence[Chapter], provenance: Mapping[str, object], folder: Path, *, own: bool
) -> None:
    """Write `report.html`, `report.md` and `summary.md` beside the folder `figures`.

    With `own`, the one chapter is a user's own paper.
    """
    papers = [chapter for chapter in chapters if not chapter.paper.second_hand]
    for name in ("report.html", "report.md", "summary.md"):
        page = render(
            f"replication/templates/{name}",
            as_typed=own,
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
            paper_risk=PAPER_RISK,
            widest_useful=WIDEST_USEFUL,
            provenance=provenance,
            embed=lambda path: png_address((folder / path).read_bytes()),
        )
        write_text(folder / name, page)
