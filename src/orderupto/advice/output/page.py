"""The advice as one offline HTML page, which draws any item from the data that it carries."""

import base64
from typing import Any

import numpy as np
import pandas as pd

from orderupto.advice.arithmetic import ratio
from orderupto.advice.forecasting.uncertainty import FAR
from orderupto.advice.ordering.rules import WARM_UP
from orderupto.advice.output import figures, orders, summary, working
from orderupto.advice.output.outcome import Advice
from orderupto.declaration import Floats
from orderupto.display import pages, style
from orderupto.display.notebook import summary_html

_ROWS_AT_A_TIME, _ROWS_IN_A_NOTEBOOK, _LEFT_OUT_LISTED = 200, 10, 100
_TOP, _ABSENT = 254, 255  # a value is one byte, which is as fine as the chart's pixels


def render_page(advice: Advice) -> str:
    chart = None
    if not np.isnan(advice.planner_saving):
        with style.styled():
            chart = pages.figure_address(figures.overview(advice))
    table = orders.order_table(advice)
    first_own = len(table.header) - sum(
        (advice.orders[name] != "").any() for name in orders.own_columns(advice.orders)
    )
    columns = {
        "numbers": [place for place in range(1, first_own) if table.header[place] != "Flag"],
        "own": list(range(first_own, len(table.header))),
    }
    return pages.render(
        "advice/output/page.html",
        advice=advice,
        notices=orders.before_the_list(advice),
        has_stock=orders.has_stock(advice),
        headline=orders.headline(advice),
        verdict=summary.verdict(advice),
        findings=summary.findings(advice),
        inputs=summary.inputs(advice),
        rules=summary.rules_table(advice),
        cautions=summary.cautions(advice),
        left_out=summary.left_out(advice, _LEFT_OUT_LISTED),
        table=table,
        columns=columns,
        batch=_ROWS_AT_A_TIME,
        chart=chart,
        data=_item_data(advice)
        | {"header": table.header, "rows": table.rows, "batch": _ROWS_AT_A_TIME, **columns},
    )


def render_summary(advice: Advice) -> str:
    """For a notebook."""
    sentences = [
        *orders.before_the_list(advice),
        *(f"Warning: {sentence}" for sentence in advice.warnings),
        orders.headline(advice),
        summary.verdict(advice),
        *summary.findings(advice),
        *summary.inputs(advice),
    ]
    tables = [orders.order_table(advice, _ROWS_IN_A_NOTEBOOK), summary.rules_table(advice)]
    return summary_html("Ordering advice", sentences, [table for table in tables if table])


def _item_data(advice: Advice) -> dict[str, Any]:
    """Each item's chart and arithmetic. `places` has the item of each row of the list, or -1."""
    items = advice.items.dropna(subset="policy")
    on_hand = advice.orders.set_index("item")["on_hand"].reindex(items["item"])
    labels: dict[str, int] = {}  # the same few labels recur in every item
    steps = [
        [
            (labels.setdefault(label, len(labels)), units)
            for label, units in working.steps(advice, row, stock)
        ]
        for row, stock in zip(items.itertuples(), on_hand, strict=True)
    ]
    places = pd.Index(items["item"]).get_indexer(advice.orders["item"]).tolist()
    return _chart_data(advice, items) | {"steps": steps, "labels": [*labels], "places": places}


def _chart_data(advice: Advice, items: pd.DataFrame) -> dict[str, Any]:
    past, coming = advice.trajectories, advice.forecasts
    periods = pd.Index(past["period"].unique()).sort_values()
    lengths = advice.items["periods"].dropna().to_numpy(int)
    ends = np.cumsum(lengths)[items.index]
    starts = np.flatnonzero(coming["item"] != coming["item"].shift())
    silences = len(periods) - 1 - periods.get_indexer(past["period"].iloc[ends - 1])

    # How far each place on the chart lies before the item's last row. All charts end today.
    back = np.arange(min(len(periods), figures.PERIODS_DRAWN), 0, -1) - silences[:, None]
    rows = np.clip(ends[:, None] - back, 0, len(past) - 1)
    exists = (back > 0) & (back <= lengths[items.index, None])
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
    return {
        "periods": [
            str(period)[:10] if periods.dtype.kind == "M" else str(period)
            for period in periods[-figures.PERIODS_DRAWN :]
        ],
        "tops": [upper.tolist(), lower.tolist()],
        "series": {
            name: _bytes(values, lower if name in ("order", "now") else upper)
            for name, values in series.items()
        },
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
