"""Our own result in the paper's example: the best policy of any kind."""

from collections.abc import Iterator

import pandas as pd

from orderupto.papers import two_levels
from orderupto.papers.audit import percent, signed
from orderupto.papers.disney_grubbstrom_2004.table import CLASSICAL, GLOBAL
from orderupto.papers.run import Run, the_row
from orderupto.replication.checks import Finding, PolicyCost, PolicyCosts

EXAMPLE = ["rho", "mean", "sigma", "production_delay", "capacity"]
PRICES = ["holding_cost", "backlog_cost", "regular_cost", "overtime_cost"]


def _policies(run: Run) -> tuple[pd.Series, pd.Series, pd.Series]:
    classical, tuned = (the_row(run.sweep(), label=label) for label in (CLASSICAL, GLOBAL))
    return classical, tuned, the_row(run.sweep("optimum"), lag=0, **tuned[EXAMPLE + PRICES])


def findings(run: Run) -> Iterator[Finding]:
    classical, tuned, best = _policies(run)
    saving = percent(policy_costs(run).saving, 0)
    yield Finding(
        "The best policy at a fixed capacity",
        f"{two_levels.RULE}. At mean demand the levels lie {signed(best.lower_level, '.1f')} and "
        f"{signed(best.upper_level, '.1f')} units from the forecast over the lead time. This costs "
        f"{saving} less than the paper's global minimum. Part of that comes from what the paper "
        "holds fixed: it forecasts by exponential smoothing and sets the safety stock by hand, "
        f"where the optimum chooses both. {two_levels.CREDIT}",
        ["Policy", "Avoidable cost", "Saving over the classical policy"],
        [
            [
                name,
                f"{row.avoidable_cost:.2f}",
                percent(1 - row.avoidable_cost / classical.avoidable_cost),
            ]
            for name, row in (("Classical", classical), ("The paper's", tuned), ("Optimum", best))
        ],
        checks=two_levels.agreements(
            [best], "the paper's example", idle_is_paid=False, seed=run.seed
        ),
        headline="The best policy of any kind orders between two stock levels, and has "
        f"{saving} less avoidable cost than the paper's best.",
    )


def policy_costs(run: Run) -> PolicyCosts:
    classical, tuned, best = _policies(run)
    return PolicyCosts(
        "Cost of stock, shortage and overtime, a period",
        PolicyCost("Close the whole stock gap with each order", classical.avoidable_cost),
        PolicyCost("Close a tuned share of the gap", tuned.avoidable_cost),
        PolicyCost("Keep stock between two levels", best.avoidable_cost),
    )
