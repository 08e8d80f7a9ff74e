"""What `what_if` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from orderupto.declaration.results import outputs_of
from orderupto.files.atomic import make_folder, write_text
from orderupto.files.spreadsheet import write_csv
from orderupto.models.quick_response import QuickResponseResult
from orderupto.whatif import summary
from orderupto.whatif.changes import Change
from orderupto.whatif.outcomes import ChangeOutcome, Sensitivity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_SHOWN = 20
_OUTPUTS = outputs_of(QuickResponseResult)
_RETAILER_COLUMNS = {
    "retailer_levels": "level",
    "retailer_costs": "cost",
    "retailer_levels_before": "level_before",
    "retailer_costs_before": "cost_before",
}


@dataclass(frozen=True)
class WhatIfResult(Sensitivity):
    """`plan` is for the chain as given, and `outcomes` has an entry for each change."""

    def to_frame(self) -> pd.DataFrame:
        """A row for the chain as given, then one for each change."""
        names = [name for name, declared in _OUTPUTS.items() if declared.ndim == 0]
        table = pd.DataFrame(
            key | {name: getattr(each.plan, name, None) for name in names} | {"status": each.status}
            for key, each in self._rows()
        )
        kinds = {name: "Int64" if _OUTPUTS[name].dtype is int else float for name in names}
        table = table.astype(kinds | {"percent": float, "value": float})
        cost_change = table.cost / self.plan.cost - 1
        table.insert(table.columns.get_loc("cost") + 1, "cost_change", cost_change)
        return table

    def retailers_frame(self) -> pd.DataFrame:
        """Each retailer's level and cost, for the chain as given and after each valid change."""
        tables = [
            pd.DataFrame(
                key
                | {"retailer": self.retailer_names}
                | {column: getattr(each.plan, name) for name, column in _RETAILER_COLUMNS.items()}
            ).astype({"percent": float, "value": float})
            for key, each in self._rows()
            if each.plan
        ]
        return pd.concat(tables, ignore_index=True)

    def plot(self) -> "Figure":
        """A matplotlib figure of the changes, or of the plan if there are none.

        One input over a range gives curves, and any other changes a tornado chart.
        """
        from orderupto.whatif.figures import changes_figure

        return changes_figure(self) or self.plan.plot()

    def _repr_html_(self) -> str:
        from orderupto.display.notebook import summary_html

        sentences, tables = [summary.verdict(self)], [summary.plan_table(self.plan)]
        if self.outcomes:
            changes = summary.change_table(self)
            tables.append(replace(changes, rows=changes.rows[: _ROWS_SHOWN + 1]))
        if len(self.outcomes) > _ROWS_SHOWN:
            sentences.append(f"The first {_ROWS_SHOWN} changes are shown; .to_frame() has all.")
        sentences += summary.refusals(self)[:_ROWS_SHOWN]
        return summary_html(f"Replenishment plan for {self.source}", sentences, tables)

    def save(self, folder: Path | str) -> list[Path]:
        """Write the page and the two tables into a folder, and return their paths."""
        from orderupto.whatif.page import render_page

        names = ("what-if.html", "what-if.csv", "what-if-retailers.csv")
        page, table, retailers = paths = [Path(folder) / name for name in names]
        html = render_page(self)
        make_folder(Path(folder))
        page.unlink(missing_ok=True)  # if a write fails, no old page stands beside new tables
        write_csv(self.to_frame(), table)
        write_csv(self.retailers_frame(), retailers)
        write_text(page, html)
        return paths

    def _rows(self) -> Iterator[tuple[dict[str, Any], ChangeOutcome]]:
        for each in (ChangeOutcome(Change("as given", ""), self.plan, "ok"), *self.outcomes):
            change = each.change
            yield {"input": change.name, "percent": change.percent, "value": change.value}, each
