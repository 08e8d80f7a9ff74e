"""What the reading of the inputs has to tell the user."""

from collections import defaultdict
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Remarks:
    """Notes are routine, warnings say what may be wrong, and flags stand on one item's row."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    flags: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def flag(self, item: str, sentence: str) -> None:
        if sentence not in self.flags[item]:
            self.flags[item].append(sentence)
