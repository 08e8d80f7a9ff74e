"""How many of a sweep's points were computed, and why the others were not."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import pyarrow.compute as pc

from orderupto.sweeps.columns import STATUS
from orderupto.sweeps.evaluate import INVALID, NOT_CONVERGED, OK
from orderupto.sweeps.store import row_groups


@dataclass(frozen=True)
class Summary:
    counts: Counter[str]
    examples: dict[str, str]

    def __str__(self) -> str:
        counts = ", ".join(f"{self.counts[kind]:,} {kind}" for kind in (OK, INVALID, NOT_CONVERGED))
        examples = [f"  first {example}" for kind, example in self.examples.items() if kind != OK]
        return "\n".join([f"{self.counts.total():,} points: {counts}", *examples])


def summarise(path: Path) -> Summary:
    summary = Summary(Counter(), {})
    for table in row_groups(path, [STATUS]):
        for entry in pc.value_counts(table[STATUS]).to_pylist():
            kind = entry["values"].partition(":")[0]
            summary.counts[kind] += entry["counts"]
            summary.examples.setdefault(kind, entry["values"])
    return summary
