"""Results that the paper does not print."""

from collections.abc import Iterator

import pandas as pd

from orderupto.papers.hsu_lee_2011 import as_printed, cases
from orderupto.papers.run import Run
from orderupto.replication.checks import Finding


def findings(run: Run) -> Iterator[Finding]:
    yield _cheaper_plans(run)
    yield _fill_rates(cases.case(run))


def _cheaper_plans(run: Run) -> Finding:
    def line(label: str, plan: pd.Series, before: pd.Series) -> list[str]:
        return [
            label,
            f"{plan.cycle_time:.4f}",
            f"{plan.lead_time:g}",
            ", ".join(f"{level:.0f}" for level in cases.levels(plan)),
            f"{plan.cost:.1f}",
            f"{before.shipments_before}",
            f"{before.cycle_time_before:.4f}",
            f"{before.cost_before:.1f}",
            f"{1 - plan.cost / before.cost_before:.2%}",
        ]

    setup, held_setup = cases.case(run, cases.SETUP), cases.case(run, "A row at K = 2")
    holding = cases.case(run, cases.RETAILER_HOLDING)
    held_holding = cases.case(run, "h_i row at l = 0.005")
    return Finding(
        "Two rows of Table 1 have a cheaper plan",
        "Each row is computed twice: held to the choice that the paper prints, and left free. The "
        "first shows where the printed numbers come from, and the second what that choice costs. "
        "Levels are from the unrounded $T$.",
        ["Row", "$T$", "$l$", "Levels", "$ETC$", "$K_0$", "$T_0$", "$ETC_0$", "Saving"],
        [
            line("A +100%, K₀ = 2", setup, held_setup),
            line("A +100%, free", setup, setup),
            line("h_i +100%, l = 0.005", held_holding, held_holding),
            line("h_i +100%, free", holding, holding),
        ],
    )


def _fill_rates(plan: pd.Series) -> Finding:
    def fill_rate(place: int, when: str) -> str:
        retailer, level = retailers[place], plan[f"retailer_levels{when}"][place]
        time, lead_time = plan[f"cycle_time{when}"], plan[f"lead_time{when}"]
        at_start, at_end = (
            as_printed.expected_shortage(retailer["demand"] * u, retailer["sd"] * u**0.5, level)
            for u in (lead_time, lead_time + time)
        )
        return f"{1 - (at_end - at_start) / (retailer['demand'] * time):.2%}"

    retailers = cases.inputs_of(plan)["retailers"]
    return Finding(
        "The service level overstates the fill rate",
        "The paper divides a cycle's shortage by the demand of $T + l$, but a cycle has only the "
        "demand of $T$. The share of demand met from stock is therefore below the service level, "
        "and more so at a long lead time. These are the base example's plans.",
        ["", "Service level", "Fill rate before quick response", "Fill rate after"],
        [
            [
                party,
                f"{each['service_level']:.2%}",
                fill_rate(place, "_before"),
                fill_rate(place, ""),
            ]
            for place, (party, each) in enumerate(zip(cases.PARTIES, retailers, strict=False))
        ],
    )
