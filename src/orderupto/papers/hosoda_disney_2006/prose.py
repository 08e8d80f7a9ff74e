"""The values that the published file quotes in its prose, in the order that it quotes them."""

from orderupto.papers.hosoda_disney_2006 import sharing
from orderupto.papers.hosoda_disney_2006.tables import TABLES
from orderupto.papers.run import Run, the_row


def quoted(run: Run) -> dict[str, list[float]]:
    rows = sharing.on_orders_alone(run)
    example, losing = the_row(rows, **sharing.EXAMPLE), rows[rows.saving_alone < 0]
    repeating, repeated = (the_row(rows, lead_time_1=2, rho=rho) for rho in (0.8, 0.7))
    captions: dict[str, list[float]] = {
        f"Table {table}": list(lead_times) for (lead_times, _), table in TABLES.items()
    }
    return captions | {
        "Table 2 repeats a row": [repeating.rho, repeated.rho],
        "A stray term in the supplier's stock variance": [1],
        "The saving can depend on sharing demand": [
            -100 * example.saving_alone,
            *(sum(sharing.forecast_suffers(rows)), len(rows), example.lead_time_1),
            *(losing.rho.min(), losing.rho.max(), example.rho),
            *(100 * example.saving, -100 * example.saving_alone),
        ],
    }
