"""What the user said about a file, and what the stages have to tell them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from orderupto.files.ambiguity import Ambiguity

ROWS = "rows"  # as the time: the rows are the periods, in order
NONE = "none"  # as the item: no column names the items
ANY = "*"  # as a quantity: any further item; in a condition: any value


@dataclass(frozen=True)
class ReadingOptions:
    """The arguments of `read_demand`."""

    time: Sequence[str] = ()
    item: Sequence[str] = ()
    quantity: Sequence[str] = ()
    count_rows: bool = False
    sheet: str | None = None
    period: str | None = None
    date_order: str | None = None
    year_start: int | None = None
    decimal: str | None = None
    encoding: str | None = None
    where: dict[str, list[str]] = field(default_factory=dict)
    drop_sums: bool = False

    @property
    def names_all_columns(self) -> bool:
        return bool(self.time and self.item and (self.quantity or self.count_rows))


@dataclass
class Account:
    """Notes are routine. Warnings are for what may be wrong."""

    options: ReadingOptions
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    found: dict[str, Any] = field(default_factory=dict)  # the options that the file has settled
    is_told: bool = False  # the user has named every role, so nothing is left to ask

    def sentences(self, is_doubtful: object) -> list[str]:
        return self.warnings if is_doubtful else self.notes

    def doubt(
        self,
        finding: str,
        flag: str = "",
        choices: Sequence[dict[str, Any]] = (),
        question: str = "",
    ) -> None:
        """Ask, or only warn if there are no choices or the user has given `flag`."""
        if choices and not (getattr(self.options, flag) or self.is_told):
            raise Ambiguity(f"{finding}; settle it with --{flag}", choices, question)
        self.warnings.append(f"{finding[0].upper()}{finding[1:]}.")
