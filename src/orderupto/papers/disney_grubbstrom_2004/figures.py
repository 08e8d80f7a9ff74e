"""Figs 2-8."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orderupto.display import style
from orderupto.models.normal import density
from orderupto.papers.audit import Captioned
from orderupto.papers.disney_grubbstrom_2004.setting import surface, surface_rows
from orderupto.replication.run import Run, the_row, where

GAIN = "Gain $1/Ti$"


def fig2(run: Run) -> Captioned:
    orders, drawn = surface(run, "order_sd") ** 2, surface_rows(run).iloc[0]
    figure = _contours(orders, [5, 6, 7, 8, 10, 15, 30, 100], r"Order variance $\sigma_O^2$")
    return figure, [*_setting(run), drawn.sigma**2 / (1 - drawn.rho**2)]


def fig3(run: Run) -> Captioned:
    stock = surface(run, "stock_sd") ** 2
    figure = _contours(stock, [6, 6.5, 8, 10, 15, 30, 60], r"Stock variance $\sigma_{NS}^2$")
    return figure, [*_setting(run), stock.min(axis=None)]


def fig5(run: Run) -> Captioned:
    return _paths(run.sweep("paths").iloc[0], _best(run).capacity)


def fig6(run: Run) -> Captioned:
    best, sides = _best(run), ("Regular time only", "Overtime")
    return _split_density(best["mean"], best.order_sd, best.capacity, "Order $O$", sides)


def fig7(run: Run) -> Captioned:
    best, sides = _best(run), ("Backlog", "On hand")
    mean_stock = best.safety_lead_time * best["mean"]
    return _split_density(mean_stock, best.stock_sd, 0, "Net stock $NS$", sides)


def fig8(run: Run) -> Captioned:
    return _costs(run, _best(run)), [*_setting(run), _best(run).cost]


def _best(run: Run) -> pd.Series:
    return the_row(run.sweep(), label="Global minimum")


def _setting(run: Run) -> list[float]:
    return list(surface_rows(run).iloc[0][["rho", "safety_lead_time"]])


def _contours(values: pd.DataFrame, levels: Sequence[float], name: str) -> Figure:
    figure, axes = style.new_figure(height=3.9)
    plane = (values.columns, 1 / values.index, values)
    shades = style.shades(len(levels) + 1)
    bands = axes.contourf(*plane, levels=levels, colors=shades, extend="both")
    lines = axes.contour(*plane, levels=levels, colors=style.BLACK, linewidths=0.5)
    figure.colorbar(bands, label=name, format="%g")
    axes.set(xlabel="Forecast age $Ta$", ylabel=GAIN, xlim=(-0.5, 6), ylim=(0, 2))
    axes.grid(False)
    style.label_contours(lines)
    return figure


def _costs(run: Run, best: pd.Series) -> Figure:
    levels = [111.3, 111.5, 112, 113, 115, 120, 130, 150]
    figure = _contours(surface(run, "cost"), levels, "Expected cost $E[TC]$")
    axes, classical = figure.axes[0], the_row(run.sweep(), label="Optimal classical OUT")
    ages = [best.forecast_age, best.mirror_forecast_age]
    gains = [1 / best.adjustment_time, 1 / best.mirror_adjustment_time]
    axes.plot(ages, gains, "*", color=style.VERMILION, markersize=10, label="Global minima")
    axes.plot(classical.forecast_age, 1, "o", color=style.BLACK, label="Best classical policy")
    style.legend_above(figure, axes)
    return figure


def fig4(run: Run) -> Captioned:
    figure, axes = style.new_figure(height=2.8)
    rows = where(run.sweep("surface"), rho=0, forecast_age=np.inf)
    variances = rows.stock_sd**2
    axes.plot(1 / rows.adjustment_time, variances)
    axes.set(xlabel=GAIN, ylabel=r"Stock variance $\sigma_{NS}^2$", xlim=(0, 2), ylim=(0, 10))
    return figure, [rows.rho.iloc[0], variances.min()]


def _shade_sides(axes: Any, path: Any, limit: float, below: str, above: str) -> None:
    """Shade what is paid for. A side with no name is free."""
    periods = np.arange(1, len(path) + 1)
    axes.plot(periods, path, color=style.BLACK, linewidth=0.9)
    axes.axhline(limit, color=style.GREY, linewidth=0.8, linestyle="--")
    for side, colour, label in (
        (path < limit, style.SKY, below),
        (path > limit, style.VERMILION, above),
    ):
        if label:
            axes.fill_between(
                periods, path, limit, where=side, interpolate=True, color=colour, label=label
            )
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=2, reverse=True)


def _paths(row: pd.Series, capacity: float) -> Captioned:
    figure, (orders, stock) = style.new_figure(2, 1, height=4.6, sharex=True)
    _shade_sides(orders, row.order_path[0][0], capacity, "", "Overtime, above the capacity $C$")
    _shade_sides(stock, row.stock_path[0][0], 0, "Backlog", "On hand")
    orders.set_ylabel("Order $O_t$")
    stock.set(xlabel="Period $t$", ylabel="Net stock $NS_t$", xlim=(0, row.periods))
    age = 1 / json.loads(row.forecast)["exponential"] - 1
    policy = [row.lead_times[0] - 1, row.safety_lead_time, age, 1 / row.gains[0]]
    return figure, [*row.ar, row["mean"], row.sigma, *policy, capacity]


def _split_density(
    mean: float, sd: float, limit: float, name: str, sides: Sequence[str]
) -> Captioned:
    figure, axes = style.new_figure(height=2.7)
    fills = ((-4, style.SKY, ""), (4, style.VERMILION, "//"))
    for label, (reach, colour, hatch) in zip(sides, fills, strict=True):
        x = np.linspace(limit, mean + reach * sd, 200)
        look = {"facecolor": (colour, 0.6), "edgecolor": style.BLACK, "hatch": hatch}
        axes.fill_between(x, density((x - mean) / sd) / sd, label=label, linewidth=0.8, **look)
    axes.axvline(mean, color=style.BLACK, linewidth=0.8, linestyle="--", label="Mean")
    axes.set(xlabel=name, ylabel="Probability density", ylim=(0, None))
    style.legend_above(figure, axes)
    return figure, [mean, sd, limit]
