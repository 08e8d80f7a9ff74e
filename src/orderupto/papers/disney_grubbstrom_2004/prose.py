"""The values that the published file quotes in its prose, in the order that it quotes them."""

from orderupto.papers.disney_grubbstrom_2004.table import CLASSICAL, FLAT, GLOBAL, MIRROR
from orderupto.replication.run import Run, the_row


def quoted(run: Run) -> dict[str, list[float]]:
    rows = run.sweep()
    level, passing, classical, best, stated, mirror = (
        the_row(rows, label=label)
        for label in (
            *("Level scheduling", "Pass on orders", CLASSICAL, GLOBAL),
            *("Costs as in the text", f"{MIRROR} as printed"),
        )
    )
    return {
        "outcome": [100 * (1 - best.avoidable_cost / classical.avoidable_cost)],
        "Table 1": [
            *(level.forecast_age, level.adjustment_time),
            *(passing.forecast_age, passing.adjustment_time, classical.adjustment_time),
        ],
        "Holding and backlog costs are swapped": [
            *(stated.holding_cost, stated.backlog_cost, stated.cost - passing.cost),
            *(passing.holding_cost, passing.backlog_cost),
        ],
        "A total cost is called avoidable": [level.cost - level.avoidable_cost],
        "not_checked": [0, 0, 13, 14],  # as the paper has them
        "The optima are flat": [FLAT, mirror.forecast_age, mirror.adjustment_time],
    }
