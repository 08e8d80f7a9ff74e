"""The nine findings of Section 4 and the four conclusions of Section 5.

The paper draws them from Table 1, so that is where they are checked.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from orderupto.declaration import Floats
from orderupto.declaration.paths import assign
from orderupto.models.quick_response import quick_response
from orderupto.papers.hsu_lee_2011 import as_printed, cases
from orderupto.replication.checks import Claim, CounterExample, Evidence
from orderupto.replication.run import Run

_TABLE = "the ten rows of Table 1"
_SERVICE_LEVELS = (0.95, 0.98, 0.99, 0.995, 0.999)


def conclusions(run: Run) -> Iterator[Claim]:
    table = run.sweep().set_index("label").loc[list(cases.TABLE_1)]
    yield from _effects_of_quick_response(table)
    yield from _sensitivities(table)
    yield from _single_changes(table)
    yield _order_cost_raises_every_level(table)
    yield from _what_makes_it_pay(run, table)


def _claim(item: str, row: str, statement: str, holds: Any, found: str = "") -> Claim:
    return Claim(item, row, statement, _TABLE, bool(np.all(holds)), found)


def _average_stocks(row: pd.Series, when: str = "") -> Floats:
    inputs, time = cases.inputs_of(row), row[f"cycle_time{when}"]
    problem = as_printed.Problem(inputs, row[f"shipments{when}"], row[f"lead_time{when}"], 0)
    safety_stocks = cases.levels(row, when) - problem.demand * problem.periods(time)
    return problem.cycle_stock_rates * time + safety_stocks


def _effects_of_quick_response(table: pd.DataFrame) -> Iterator[Claim]:
    rows = [row for _, row in table.iterrows()]
    found = f"It saves {table.saving.min():.2%} to {table.saving.max():.2%}."
    yield _claim("Finding 1", "it pays", "Quick response saves money.", table.saving > 0, found)
    shorter = table.cycle_time < table.cycle_time_before
    text = "Quick response shortens the cycle time and lowers every party's level."
    lower = [cases.levels(row) < cases.levels(row, "_before") for row in rows]
    yield _claim("Finding 4", "shorter and lower", text, shorter.all() and np.all(lower))
    text = "With quick response, K is no smaller, and T and T + l are no longer."
    protection = (table.cycle_time + table.lead_time) / (
        table.cycle_time_before + table.lead_time_before
    )
    holds = (table.shipments >= table.shipments_before) & shorter & (protection <= 1)
    yield _claim("Finding 5", "in Table 1", text, holds)
    text = "Quick response lowers every party's average stock at the same service levels."
    ratios = np.array([_average_stocks(row) / _average_stocks(row, "_before") for row in rows])
    found = (
        f"A retailer's falls by up to {1 - ratios[:, :-1].min():.1%}, and the manufacturer's by "
        f"up to {1 - ratios[:, -1].min():.1%}."
    )
    yield _claim("Conclusion 1", "less stock", text, ratios < 1, found)


def _sensitivities(table: pd.DataFrame) -> Iterator[Claim]:
    base = table.loc[cases.BASE]
    gains = table.saving - base.saving
    largest = gains[gains.abs().nlargest(2).index]
    text = "The saving responds most to σ_i and h_i, and rises with both."
    holds = set(largest.index) == {cases.SD, cases.RETAILER_HOLDING} and (largest > 0).all()
    yield _claim("Finding 2", "saving", text, holds, _listed(100 * largest, "{:+.2f} points"))
    moves = table.cycle_time / base.cycle_time - 1
    largest = moves[moves.abs().nlargest(4).index]
    holds = set(largest.index) == {
        cases.SD,
        cases.PRODUCTION,
        cases.OWN_ORDER,
        cases.RETAILER_HOLDING,
    }
    text = "The cycle time responds most to σ_i, P, C_i and h_i."
    yield _claim("Finding 3", "cycle time", text, holds, _listed(largest, "{:+.0%}"))
    text = f"Quick response shortens the cycle time. {text}"
    shorter = (table.cycle_time < table.cycle_time_before).all()
    yield _claim("Conclusion 3", "cycle time", text, holds and shorter)


def _listed(values: pd.Series, form: str) -> str:
    return "; ".join(f"{label} gives {form.format(v)}" for label, v in values.items()) + "."


def _single_changes(table: pd.DataFrame) -> Iterator[Claim]:
    base, faster, relaxed = (table.loc[k] for k in (cases.BASE, cases.PRODUCTION, cases.SHORTFALL))
    text = "Faster production raises T and the retailers' levels, and lowers K and S_v."
    rises = [faster.cycle_time > base.cycle_time, *(faster.retailer_levels > base.retailer_levels)]
    falls = [faster[name] < base[name] for name in ("shipments", "manufacturer_level")]
    yield _claim("Finding 6", "production rate", text, rises + falls)
    text = "A higher order cost raises T and the retailers' levels."
    dearer = [table.loc[label] for label in (cases.COMMON_ORDER, cases.OWN_ORDER)]
    holds = [
        [row.cycle_time > base.cycle_time, *(row.retailer_levels > base.retailer_levels)]
        for row in dearer
    ]
    yield _claim("Finding 7", "retailers", text, holds)
    text = "Doubling the manufacturer's shortfall lengthens T and leaves the lead time alone."
    holds = [relaxed.cycle_time > base.cycle_time, relaxed.lead_time == base.lead_time]
    yield _claim("Finding 9", "manufacturer's service level", text, holds)


def _order_cost_raises_every_level(table: pd.DataFrame) -> Claim:
    base, common, own = (table.loc[k] for k in (cases.BASE, cases.COMMON_ORDER, cases.OWN_ORDER))
    second = as_printed.optima(cases.inputs_of(own)).after.levels[-1]
    return Claim(
        "Finding 7",
        "manufacturer",
        "A higher order cost raises the manufacturer's level too.",
        _TABLE,
        min(common.manufacturer_level, own.manufacturer_level) > base.manufacturer_level,
        f"Doubling C takes S_v from {base.manufacturer_level:.0f} to "
        f"{common.manufacturer_level:.0f}.",
        CounterExample(
            f"doubling C_i takes K from {base.shipments} to {own.shipments}, and S_v down to "
            f"{own.manufacturer_level:.0f}.",
            own.manufacturer_level,
            Evidence.exact(as_printed.METHOD, second, relative=1e-5),
        ),
    )


def _what_makes_it_pay(run: Run, table: pd.DataFrame) -> Iterator[Claim]:
    base = table.loc[cases.BASE]
    chains = (
        assign(cases.inputs_of(base), "retailers.*.service_level", a) for a in _SERVICE_LEVELS
    )
    by_service = [float(quick_response(**chain).saving) for chain in chains]
    by_sd = cases.sd_cases(run).saving.to_numpy()
    with_service, with_sd = _rises(by_service), _rises(by_sd)
    service = f"α_i from {_SERVICE_LEVELS[0]} to {_SERVICE_LEVELS[-1]}"
    text = "The saving grows with the retailers' service level."
    found = f"It grows from {by_service[0]:.2%} to {by_service[-1]:.2%}."
    yield Claim("Finding 8", "retailers' service level", text, service, with_service, found)

    domain = f"{_TABLE}, {service}, and σ_i from −75% to +100%"
    text = "The saving grows with σ_i, α_i and h_i."
    holds = with_service and with_sd and bool(table.saving[cases.RETAILER_HOLDING] > base.saving)
    yield Claim("Conclusion 2", "who gains most", text, domain, holds)
    text = "σ_i and α_i decide the lead time, and the saving grows with both."
    deciding = table.index[table.lead_time != base.lead_time]
    holds = with_service and with_sd and {cases.SD, cases.RETAILER_SHORTFALL} <= set(deciding)
    found = f"The rows that change the lead time are {', '.join(deciding)}."
    yield Claim("Conclusion 4", "what decides", text, domain, holds, found)


def _rises(values: Any) -> bool:
    return bool(np.all(np.diff(values) >= 0) and values[-1] > values[0])
