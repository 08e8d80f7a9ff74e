"""The values that the published file quotes in its prose, in the order that it quotes them."""

from orderupto.papers.hosoda_disney_2006 import sharing
from orderupto.papers.hosoda_disney_2006.claims import CLAIMED_SAVING
from orderupto.papers.hosoda_disney_2006.setting import LEAD_TIMES, at_lead_times
from orderupto.papers.hosoda_disney_2006.tables import TABLES
from orderupto.replication.run import Run, the_row


def quoted(run: Run) -> dict[str, list[float]]:
    rows = sharing.on_orders_alone(run)
    example, losing = the_row(rows, **sharing.EXAMPLE), rows[rows.saving_alone < 0]
    repeating, repeated = (the_row(rows, lead_time_1=2, rho=rho) for rho in (0.8, 0.7))
    captions: dict[str, list[float]] = {
        f"Table {table}": list(lead_times) for (lead_times, _), table in TABLES.items()
    }
    return captions | {
        "claims": [100 * CLAIMED_SAVING],
        "conclusion": [100 * CLAIMED_SAVING, 2, 100 * CLAIMED_SAVING],  # ours, then the quotation's
        "outcome": [100 * at_lead_times(rows, pair).saving.mean() for pair in LEAD_TIMES],
        "not_checked": [2],
        "Four gains are rounded twice": [4, 2, 6, 5],  # as the pins and `_rounded_twice` have them
        "Table 2 repeats a row": [repeating.rho, repeated.rho],
        "A stray term in the supplier's stock variance": [1],
        "The saving can depend on sharing demand": [
            *(losing.lead_time_1.max(), -100 * rows.saving_alone.min()),
            *(sum(sharing.forecast_suffers(rows)), len(rows), example.lead_time_1),
            *(losing.rho.min(), losing.rho.max(), example.rho),
            *(100 * example.saving, -100 * example.saving_alone),
        ],
    }
