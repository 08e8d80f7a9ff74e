"""The advice as one offline HTML page, which draws any item from the data that it carries."""

import base64
from typing import Any

import numpy as np
import pandas as pd

from orderupto.advice.arithmetic import ratio
from orderupto.advice.forecasting.uncertainty import FAR
from orderupto.advice.ordering.rules import WARM_UP
from orderupto.advice.output import figures, summary
from orderupto.advice.output.outcome import Advice
from orderupto.declaration import Floats
from orderupto.display import pages, style
from orderupto.display.notebook import summary_html

_ITEMS_LISTED, _ITEMS_IN_A_NOTEBOOK, _LEFT_OUT_LISTED = 15, 10, 100
_TOP, _ABSENT = 254, 255  # a value is one byte, which is as fine as the chart's pixels


def render_page(advice: Advice) -> str:
    chart = None
    if not np.isnan(advice.saving):
        with style.styled():
            chart = pages.figure_address(figures.overview(advice))
    table = summary.item_table(advice)
    return pages.render(
        "advice/output/page.html",
        advice=advice,
        verdict=summary.verdict(advice),
        findings=summary.findings(advice),
        inputs=summary.inputs(advice),
        parts=summary.parts_table(advice),
        cautions=summary.cautions(advice),
        left_out=summary.left_out(advice, _LEFT_OUT_LISTED),
        items=table,
        listed=_ITEMS_LISTED,
        names=summary.names(advice),
        chart=chart,
        data=_chart_data(advice) | {"rows": table.rows, "listed": _ITEMS_LISTED},
    )


def render_summary(advice: Advice) -> str:
    """For a notebook."""
    sentences = [
        *(f"Warning: {sentence}" for sentence in advice.warnings),
        summary.verdict(advice),
        *summary.findings(advice),
        *summary.inputs(advice),
    ]
    tables = [summary.parts_table(advice), summary.item_table(advice, _ITEMS_IN_A_NOTEBOOK)]
    return summary_html("Ordering advice", sentences, [table for table in tables if table])


def _chart_data(advice: Advice) -> dict[str, Any]:
    """What page.js reads, with the items in the order of the table."""
    items, past, coming = summary.advised(advice), advice.trajectories, advice.forecasts
    periods = pd.Index(past["period"].unique()).sort_values()
    lengths = advice.items["periods"].dropna().to_numpy(int)
    counts = advice.items["lead_time"].dropna().to_numpy(int) + FAR
    ends, starts = np.cumsum(lengths)[items.index], (np.cumsum(counts) - counts)[items.index]

    back = np.arange(min(lengths.max(), figures.PERIODS_DRAWN), 0, -1)
    rows, exists = np.maximum(ends[:, None] - back, 0), back <= lengths[items.index, None]
    series: dict[str, Floats] = {
        name: np.where(exists, past[name].to_numpy(float)[rows], np.nan)
        for name in ("demand", "forecast", "order")
    }
    for name, column in (("coming", "forecast"), ("low", "low"), ("high", "high")):
        series[name] = coming[column].to_numpy()[starts[:, None] + np.arange(FAR)]
    series["now"] = items[["order_now"]].to_numpy(float)
    # The first order after the warm-up fills the whole pipeline, and would dwarf the rest.
    series["order"][back >= lengths[items.index, None] - WARM_UP] = np.nan
    upper = _top([series[name] for name in ("demand", "forecast", "high")])
    lower = _top([series["order"], series["now"]])
    lost_sales = advice.terms.lost_sales
    return {
        "periods": [
            str(period)[:10] if periods.dtype.kind == "M" else str(period) for period in periods
        ],
        "ends": periods.get_indexer(past["period"].iloc[ends - 1]).tolist(),
        "tops": [upper.tolist(), lower.tolist()],
        "series": {
            name: _bytes(values, lower if name in ("order", "now") else upper)
            for name, values in series.items()
        },
        "instructions": [summary.instruction(row, lost_sales) for row in items.itertuples()],
        "formulas": items["order_formula"].tolist(),
    }


def _top(series: list[Floats]) -> Floats:
    """Of each item's axis: a number that has a round half, at or above all its values."""
    values = np.fmax.reduce(np.hstack(series), axis=1)
    values = np.where(values > 1e-6, values, 1)
    decade = 10.0 ** np.floor(np.log10(values))
    steps = np.array([1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10])
    return decade * steps[np.searchsorted(steps[:-1], values / decade)]


def _bytes(values: Floats, tops: Floats) -> str:
    scaled = np.minimum(_TOP * ratio(values, tops[:, None]), _TOP).round()
    return base64.b64encode(np.nan_to_num(scaled, nan=_ABSENT).astype(np.uint8).tobytes()).decode()
