"""One paper's part of the report, arranged for the templates."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

from orderupto.replication.checks import OURS, Finding, InferredInput, PolicyCost, PolicyCosts
from orderupto.replication.printed import Key, Table, decimals
from orderupto.replication.published import Difference, FigureEntry, Published
from orderupto.replication.sampling import TOO_WIDE
from orderupto.replication.verdicts import Row

_WIDEST_ROW = 32  # printed characters
_MOST_UNFOLDED = 100  # checks
_FEW_DIFFER = 0.1  # as a share of a table's cells


@dataclass(frozen=True)
class Chapter:
    name: str
    paper: Published
    rows: Sequence[Row]
    findings: Sequence[Finding]
    inferred: Sequence[InferredInput]
    policy_costs: PolicyCosts | None = None

    def to_json(self) -> str:
        """What the run found, without the paper."""
        lists = {name: getattr(self, name) for name in ("rows", "findings", "inferred")}
        content = {name: [asdict(each) for each in records] for name, records in lists.items()}
        costs = self.policy_costs and asdict(self.policy_costs)
        return json.dumps(content | {"policy_costs": costs}, default=float)

    @classmethod
    def from_json(cls, name: str, paper: Published, text: str) -> "Chapter":
        content = json.loads(text)
        if costs := content["policy_costs"]:
            measure = costs.pop("measure")
            costs = PolicyCosts(measure, *(PolicyCost(**entry) for entry in costs.values()))
        rows = [Row(**entry) for entry in content["rows"]]
        findings = [Finding(**entry) for entry in content["findings"]]
        inferred = [InferredInput(**entry) for entry in content["inferred"]]
        return cls(name, paper, rows, findings, inferred, costs)

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(row.verdict for row in self.rows)

    @cached_property
    def severities(self) -> Counter[str]:
        """Findings, not checks: one cause counts once."""
        return Counter(each.grade for each in self.differences if each.grade)

    @property
    def status(self) -> str:
        """How far the paper replicates. A misprint or a fault of our copy does not count."""
        if self.counts["mismatch"]:
            return "Not as expected"
        wrong = self.severities["conclusion"] or self.severities["number"]
        if wrong or self.counts["fitted"]:
            return "Partly"
        return "Fully" if self.of_kind("number") else "In its equations and claims"

    @property
    def standing(self) -> str:
        """Whether the main conclusion stands, from the verdicts of the checks that it rests on."""
        if self.counts["mismatch"]:
            return "Not as expected"
        if self.paper.conclusion is None:
            return f"Replicates {self.status.lower()}"
        grounds = [self._by_key[place.key] for place in self.paper.conclusion.rests_on]
        if any(row.severity in ("conclusion", "number") for row in grounds):
            return "Does not stand"
        if any(row.note == TOO_WIDE for row in grounds):
            return "Not shown either way"
        return "Stands, with a caveat" if self.severities["conclusion"] else "Stands"

    @cached_property
    def differences(self) -> list[Difference]:
        """The listed differences that this run bears out."""
        return [each for each in self.paper.gravest_first() if self.evidence(each)]

    @property
    def unconfirmed(self) -> list[Row]:
        """The printed numbers that only one method has computed."""
        return [row for row in self.of_kind("number") if not row.second_method]

    @property
    def inconclusive(self) -> list[Row]:
        """The simulated numbers that match, but only because their intervals are wide."""
        return [row for row in self.rows if row.note == TOO_WIDE]

    @property
    def own_checks(self) -> list[Row]:
        return [row for row in self.rows if row.item == OURS]

    def of_kind(self, kind: str) -> list[Row]:
        return [row for row in self.rows if row.kind == kind and row.item != OURS]

    def agreeing(self, kind: str) -> str:
        rows = self.of_kind(kind)
        return f"{sum(row.verdict == 'match' for row in rows)} of {len(rows)}" if rows else "–"

    @cached_property
    def _by_key(self) -> dict[Key, Row]:
        return {row.key: row for row in self.rows}

    @cached_property
    def _printed(self) -> dict[Key, str]:
        return dict(self.paper.cells())

    def grid(self, table: Table) -> dict[str, list[Row | None]]:
        """A table's checks where the paper prints them."""
        return {
            row: [self._by_key.get((table.item, row, column)) for column in table.columns]
            for row in table.rows
        }

    def is_folded(self, rows: Sequence[Row]) -> bool:
        """Whether to hide these checks until they are asked for. A short report hides none.

        Each known difference has its own paragraph, so a table stays in view only if many of its
        cells differ. A mismatch, or an interval that is too wide, is never hidden.
        """
        is_long = len(self.rows) > _MOST_UNFOLDED or self.paper.pinned is not None
        if not is_long or any(row.verdict == "mismatch" or row.note == TOO_WIDE for row in rows):
            return False
        differing = sum(row.kind == "number" and row.verdict != "match" for row in rows)
        return differing < _FEW_DIFFER * len(rows)

    def is_wide(self, table: Table) -> bool:
        """Whether a row is too long to give each printed value and ours side by side."""
        columns = zip(*table.rows.values(), strict=True)
        return sum(max(map(len, column)) for column in columns) > _WIDEST_ROW

    def cells(self, table: Table) -> list[Row]:
        return [row for rows in self.grid(table).values() for row in rows if row is not None]

    def evidence(self, difference: Difference) -> list[Row]:
        rows = (self._by_key[pin.key] for pin in difference.pins)
        return [row for row in rows if row.verdict != "mismatch"]

    def label(self, difference: Difference) -> str:
        """E1, E2, ... for errata, R1 for a rounding and F1 for fitted cells."""
        alike = [each for each in self.differences if each.verdict == difference.verdict]
        return f"{difference.verdict[0].upper()}{alike.index(difference) + 1}"

    def mark(self, row: Row) -> str:
        if row.note == TOO_WIDE:
            return "?"
        if row.verdict in ("match", "mismatch"):
            return "" if row.verdict == "match" else "✗"
        return next(self.label(d) for d in self.differences if row in self.evidence(d))

    def printed(self, row: Row) -> str:
        return _minus(self._printed.get(row.key, "–"))

    def digits(self, row: Row, value: float, extra: int = 0) -> str:
        """A value to the printed digits of its cell, and `extra` more where there are decimals."""
        if math.isnan(value):
            return "–"
        if row.key not in self._printed:
            return _minus(f"{value:z.6g}")
        places = decimals(self._printed[row.key])
        if places > 0 or not float(value).is_integer():
            places += extra
        if extra and f"{value:.{places}f}".endswith("50"):
            places += 1  # or it would seem to be a tie
        # Papers round an exact half up, where Python rounds it to even.
        return _minus(f"{value * (1 + 1e-13):z.{max(places, 0)}f}")

    def ours(self, row: Row) -> str:
        return self.digits(row, row.reproduced, extra=2 * (row.verdict == "rounding"))

    def interval(self, row: Row) -> str:
        if math.isnan(row.interval_low):
            return ""
        ends = (self.digits(row, end, extra=1) for end in (row.interval_low, row.interval_high))
        return "({} to {})".format(*ends)

    def simulation(self, row: Row) -> str:
        if math.isnan(row.simulated):
            return "–"
        places = max(0, 1 - math.floor(math.log10(row.simulated_tolerance or 1)))
        return _minus(f"{row.simulated:.{places}f} ± {row.simulated_tolerance:.{places}f}")

    def figures(self, names: Sequence[str] | None = None) -> list[FigureEntry]:
        """The named figures, or those that no finding of ours shows."""
        if names is not None:
            return [figure for figure in self.paper.figures if figure.name in names]
        shown = {name for finding in self.findings for name in finding.figures}
        return [figure for figure in self.paper.figures if figure.name not in shown]


def _minus(number: str) -> str:
    return number.replace("-", "\N{MINUS SIGN}", 1) if number.startswith("-") else number
