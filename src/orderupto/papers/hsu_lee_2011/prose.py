"""The values that the published file quotes in its prose, in the order that it quotes them."""

from orderupto.papers.hsu_lee_2011 import cases
from orderupto.papers.hsu_lee_2011.cells import PRINTED_TIME_DIGITS, levels_at_printed_time
from orderupto.papers.hsu_lee_2011.inference import FITTED
from orderupto.replication.run import Run

_CONCLUSIONS = 4  # in Section 5


def quoted(run: Run) -> dict[str, list[float]]:
    base, setup, holding, faster, relaxed, dear_stock, held_setup, held_holding = (
        cases.case(run, label)
        for label in (
            *(cases.BASE, cases.SETUP, cases.RETAILER_HOLDING, cases.PRODUCTION),
            *(cases.SHORTFALL, cases.HOLDING, "A row at K = 2", "h_i row at l = 0.005"),
        )
    )
    savings = [cases.case(run, label).saving for label in cases.TABLE_1]
    own_order = cases.case(run, cases.OWN_ORDER)
    crashing_costs = {
        step["lead_time"]: step["crashing_cost"] for step in cases.inputs_of(base)["lead_times"]
    }
    # The rows whose printed cost is neither fitted nor in doubt, at the base row's lead time.
    at_base_lead_time = [
        label
        for label in cases.TABLE_1
        if cases.case(run, label).lead_time == base.lead_time
        and label not in {row for _, row, _ in FITTED}
    ]
    _, *shorter = sorted(crashing_costs, reverse=True)
    return {
        "outcome": [_CONCLUSIONS, len(run.inferred), 100 * min(savings), 100 * max(savings)],
        "Finding 9": [100 * (1 - row.service_level) for row in (base, relaxed)],
        "Five numbers were used to infer the missing inputs": [
            *(len(FITTED), len(shorter), *shorter, shorter[0], shorter[-1])
        ],
        "The printed algorithm misses the optimum": [
            *(base.cycle_time, base.cost, 100 * (base.printed_cost / base.cost - 1))
        ],
        "With h_i doubled, a shorter lead time is cheaper": [
            *(held_holding.lead_time, holding.lead_time, held_holding.cost - holding.cost),
            crashing_costs[holding.lead_time],
        ],
        "With A doubled, three shipments are cheaper before quick response too": [
            *(setup.shipments_before, held_setup.shipments_before, held_setup.cost_before),
            *(setup.shipments_before, setup.cost_before),
            *(100 * setup.saving, 100 * (1 - setup.cost / held_setup.cost_before)),
        ],
        "Retailer 3's level is wrong in two rows": [
            2,
            *(row.retailer_levels[2] for row in (base, setup, dear_stock)),
        ],
        "Two last digits are off": [
            *(2, len(at_base_lead_time), base.cost, faster.retailer_levels[2]),
            levels_at_printed_time(faster)["S3*"],
        ],
        "Computed from a rounded cycle time": [PRINTED_TIME_DIGITS],
        "Finding 7 holds in full only for the common ordering cost": [
            base.shipments,
            own_order.shipments,
        ],
        "The proof of Proposition 2 lacks a factor": [4],
        "A service constraint can be slack": [5, 6, 0],
    }
