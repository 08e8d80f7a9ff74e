"""How many of a sweep's points were computed, why the others were not, and what was doubtful."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow.parquet as pq

OK, INVALID, NOT_CONVERGED, FAILED = "ok", "invalid", "not converged", "failed"
UNSETTLED = "unsettled"  # such a row keeps its outputs
SUMMARY_KEY = b"orderupto.summary"
MAX_WARNINGS = 10


@dataclass
class Summary:
    """`examples` holds the first status of each kind, and `traceback` that of the first failure.

    Warnings that differ only in their numbers count as one, and the first stands for them.
    """

    counts: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    warnings: dict[str, str] = field(default_factory=dict)
    traceback: str = ""

    @property
    def computed(self) -> int:
        """How many rows have outputs."""
        return self.counts[OK] + self.counts[UNSETTLED]

    def count(self, status: str) -> None:
        kind = status.partition(":")[0]
        self.counts[kind] += 1
        self.examples.setdefault(kind, status)

    def warn(self, message: str, place: str) -> None:
        kind = re.sub(r"[-+]?\d[\d,.]*(e[-+]?\d+)?", "#", message)
        self._keep_warning(kind, f"{message} (first in {place})" if place else message)

    def add(self, later: "Summary") -> None:
        self.counts += later.counts
        self.examples = later.examples | self.examples
        self.traceback = self.traceback or later.traceback
        for kind, message in later.warnings.items():
            self._keep_warning(kind, message)

    def _keep_warning(self, kind: str, message: str) -> None:
        if len(self.warnings) < MAX_WARNINGS:
            self.warnings.setdefault(kind, message)

    def to_json(self) -> str:
        return json.dumps(vars(self))

    def __str__(self) -> str:
        kinds = [OK, INVALID, NOT_CONVERGED, *filter(self.counts.get, (FAILED, UNSETTLED))]
        counts = ", ".join(f"{self.counts[kind]:,} {kind}" for kind in kinds)
        total = self.counts.total()
        examples = [f"  first {self.examples[kind]}" for kind in kinds if kind in self.examples]
        return "\n".join([f"{total:,} point{'s' * (total != 1)}: {counts}", *examples])


def summarise(path: Path) -> Summary:
    """The summary that was stored with a table or a chunk."""
    with path.open("rb") as file:  # Arrow cannot open a path that is not valid Unicode
        stored = json.loads(pq.read_metadata(file).metadata[SUMMARY_KEY])
    return Summary(**stored | {"counts": Counter(stored["counts"])})
