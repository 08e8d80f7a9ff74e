"""The rows of Table 1, by their labels in the sweep."""

import json
from typing import Any

import numpy as np
import pandas as pd

from orderupto.declaration import Floats
from orderupto.replication.run import Run, the_row

BASE = "base"
SD, PRODUCTION, COMMON_ORDER, OWN_ORDER = "σ_i +100%", "P +100%", "C +100%", "C_i +100%"
SETUP, RETAILER_HOLDING, HOLDING = "A +100%", "h_i +100%", "h_v +100%"
RETAILER_SHORTFALL, SHORTFALL = "1−α_i +100%", "1−α_v +100%"
TABLE_1 = (
    *(BASE, SD, PRODUCTION, COMMON_ORDER, OWN_ORDER),
    *(SETUP, RETAILER_HOLDING, HOLDING, RETAILER_SHORTFALL, SHORTFALL),
)
PARTIES = ("Retailer 1", "Retailer 2", "Retailer 3", "Manufacturer")
_NUMBERS = ("production_rate", "setup_cost", "holding_cost", "service_level", "common_order_cost")


def case(run: Run, label: str = BASE) -> pd.Series:
    return the_row(run.sweep(), label=label)


def inputs_of(row: pd.Series) -> dict[str, Any]:
    """The model's inputs in a row of the sweep."""
    structures = {name: json.loads(row[name]) for name in ("retailers", "lead_times")}
    return {name: float(row[name]) for name in _NUMBERS} | structures


def levels(row: pd.Series, when: str = "") -> Floats:
    """The level of each of `PARTIES`. `when` is "_before" for the plan before quick response."""
    return np.append(row[f"retailer_levels{when}"], row[f"manufacturer_level{when}"])


def sd_cases(run: Run) -> pd.DataFrame:
    """The what-if analysis of Fig. 5, in order of `percent`, the change in every σ_i."""
    table = run.sweep()
    rows = table[table.label.str.startswith("σ_i") | (table.label == BASE)]
    percent = rows.label.str.extract(r"([-+]\d+)%", expand=False).fillna("0").astype(float)
    return rows.assign(percent=percent).sort_values("percent")
