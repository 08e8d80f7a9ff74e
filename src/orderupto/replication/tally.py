"""The verdict counts and the mismatches of a comparison, for the terminal."""

import csv
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from orderupto.replication.sampling import TOO_WIDE

VERDICTS = {
    "match": "within half a unit of the last printed digit; for an equation or claim, it holds",
    "rounding": "off in the last digits, for a cause that the pipeline checks",
    "erratum": "our copy of the paper is wrong, and a second method confirms our value",
    "fitted": "used to infer an input that our copy lacks, so it is no evidence",
    "mismatch": "anything else: the run fails",
}
SEVERITIES = {
    "conclusion": "a conclusion of the paper is wrong, or needs a condition",
    "number": "a number or a side remark is wrong, and no conclusion changes",
    "misprint": "a slip in print; the paper's results follow the right form",
    "copy": "probably a fault of our copy, which was converted from PDF",
}
# Of a user's own paper, where neither the copy nor the values are ours.
OWN_VERDICTS = VERDICTS | {
    "match": "within half a unit of the last printed digit, or of the interval of a simulated "
    "number; for an equation or claim, it holds",
    "erratum": "the paper is wrong, and a second method confirms the computed value",
    "fitted": "used to infer an input that the paper omits, so it is no evidence",
}
OWN_SEVERITIES = SEVERITIES | {"copy": "probably a fault of the copy that the values come from"}


@dataclass(frozen=True)
class Tally:
    counts: dict[str, Counter[str]]
    mismatches: list[str]
    severities: dict[tuple[str, str], str]  # of each finding, by its paper and title
    too_wide: list[str]  # the simulated cells whose match proves nothing

    def table(self, second_hand: Collection[str]) -> str:
        """As in the report, second-hand sources stand apart from the total."""
        rows = {name: counts for name, counts in self.counts.items() if name not in second_hand}
        if len(rows) > 1:
            rows["total"] = sum(rows.values(), Counter())
        for name in sorted(self.counts.keys() & second_hand):
            rows[f"{name}, second-hand"] = self.counts[name]
        width = max(map(len, rows))
        lines = [" " * width + "".join(f"{verdict:>10}" for verdict in VERDICTS)]
        for paper, counts in rows.items():
            lines.append(paper.ljust(width) + "".join(f"{counts[v]:>10}" for v in VERDICTS))
        if findings := Counter(self.severities.values()):
            graded = ", ".join(f"{findings[each]} {each}" for each in SEVERITIES if findings[each])
            lines.append(f"The errata as findings, by severity: {graded}.")
        return "\n".join(lines)

    @property
    def warnings(self) -> list[str]:
        if not self.too_wide:
            return []
        cells = f"{len(self.too_wide)} simulated cell{'s' * (len(self.too_wide) > 1)}"
        return [
            f"Warning: for {cells}, {TOO_WIDE} (first in {self.too_wide[0]}); "
            "simulate more periods or replications"
        ]

    def failure(self) -> str:
        """The last thing that a run with a mismatch prints. It is empty for any other run."""
        if not self.mismatches:
            return ""
        count = f"{len(self.mismatches)} mismatch{'es' * (len(self.mismatches) > 1)}"
        papers = "papers" if len(self.counts) > 1 else "paper"
        return "\n  ".join([f"{count} with the {papers}:", *self.mismatches])


def read_tally(comparison: Path) -> Tally:
    tally = Tally({}, [], {}, [])
    with comparison.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            place = ", ".join(filter(None, map(row.get, ("paper", "item", "row", "column"))))
            tally.counts.setdefault(row["paper"], Counter())[row["verdict"]] += 1
            if row.get("severity"):
                tally.severities[row["paper"], row["note"]] = row["severity"]
            if row["verdict"] == "match" and row["note"] == TOO_WIDE:
                tally.too_wide.append(place)
            if row["verdict"] == "mismatch":
                evidence = _values(row) if row["kind"] == "number" else row["found"]
                cause = f"{row['note']} ({evidence})" if evidence else row["note"]
                tally.mismatches.append(f"{place}: {cause}")
    return tally


def _values(row: Mapping[str, str]) -> str:
    def shown(column: str, digits: int) -> str:
        return f"{float(row[column]):.{digits}g}" if row[column] else "nothing"

    values = f"published {shown('published', 10)}, computed {shown('reproduced', 10)}"
    if row.get("interval_low"):
        values += f", interval {shown('interval_low', 6)} to {shown('interval_high', 6)}"
    return values
