"""Figs 4-8, and our frontier."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy.ndimage import distance_transform_edt

from orderupto.display import style
from orderupto.papers.audit import Captioned
from orderupto.papers.hosoda_disney_2012.setting import POLICIES, by_rho, plane_costs, ranked
from orderupto.replication.run import Run, the_row, where

RHO = r"Autocorrelation $\rho$"
COSTS = {
    "inventory_cost": "Inventory cost $C^*_{NS}$",
    "production_cost": "Production cost $C^*_P$",
    "cost": "Total cost $J$",
}
NAMES = POLICIES | {"generalised": "$F^*$"}
# Shades of one colour share their cheapest policy.
REGIONS = {
    ("HD", "OUT", "BS"): "#7db8dc",
    ("HD", "BS", "OUT"): "#cfe6f5",
    ("BS", "HD", "OUT"): "#fbe8bf",
    ("BS", "OUT", "HD"): "#f0bf55",
    ("OUT", "BS", "HD"): "#e6e6e6",
    ("OUT", "HD", "BS"): "#b5b5b5",
}


def fig5(run: Run) -> Captioned:
    strategies = {
        "Base case": by_rho(run, "out"),
        "TES": by_rho(run, "out", lag=0),
        "CDS": by_rho(run, "generalised"),
        "TES and CDS": by_rho(run, "generalised", lag=0),
    }
    return _costs_against_rho(strategies)


def fig8(run: Run) -> Captioned:
    return _costs_against_rho({name: by_rho(run, policy) for policy, name in NAMES.items()})


def _delays(rows: pd.DataFrame) -> list[float]:
    return [*rows.lag.unique(), *rows.production_delay.unique()]


def fig4(run: Run) -> Captioned:
    figure, panels = style.new_figure(1, 3, height=2.9)
    rhos = [0.3, 0.5, 0.7]
    for axes, (column, name) in zip(panels, COSTS.items(), strict=True):
        for rho in rhos:
            curve = where(run.sweep("gains"), rho=rho)
            axes.plot(curve.gain, curve[column], label=rf"$\rho = {rho}$")
        for policy, marker, label in (
            ("out", "s", r"$F_\mathrm{OUT}$"),
            ("generalised", "o", "$F^*$"),
        ):
            rows = by_rho(run, policy).loc[rhos]
            axes.plot(rows.gain, rows[column], marker, color=style.BLACK, label=label)
        axes.set(xlabel="$F$", ylabel=name)
    style.legend_above(figure, panels[0])
    return figure, [*_delays(curve), curve.gain[curve.production_cost.idxmin()]]


def _costs_against_rho(series: Mapping[str, pd.DataFrame]) -> Captioned:
    figure, panels = style.new_figure(1, 3, height=2.9)
    for axes, (column, name) in zip(panels, COSTS.items(), strict=True):
        for label, rows in series.items():
            axes.plot(rows.rho, rows[column], label=label)
        axes.set(xlabel=RHO, ylabel=name, xlim=(-1, 1))
    style.legend_above(figure, panels[0])
    first, *_ = series.values()
    return figure, [*_delays(first), *(rows.cost.iloc[-1] for rows in series.values())]


def _planes() -> tuple[Figure, Any]:
    """A panel of ρ against V for each τ + T_P."""
    figure, panels = style.new_figure(2, 2, height=5.8, sharex=True, sharey=True)
    for delay, axes in enumerate(panels.flat):
        axes.set(title=rf"$\tau + T_P = {delay}$", xlim=(-1, 1), ylim=(0, 1))
        axes.set(xlabel=RHO, ylabel="Weight on production $V$", xticks=np.linspace(-1, 1, 5))
        axes.label_outer()
        axes.grid(False)
    return figure, panels.flat


def fig6(run: Run) -> Captioned:
    figure, panels = _planes()
    for delay, axes in enumerate(panels):
        rows = where(run.sweep("plane"), policy="generalised", production_delay=delay)
        gains = rows.pivot(index="production_weight", columns="rho", values="gain")
        plane = (gains.columns, gains.index, gains)
        grey = axes.contourf(*plane, levels=[-10, -0.5], colors="#dddddd")
        lines = axes.contour(
            *plane,
            levels=[-0.7, -0.4, -0.2, 0, 0.5, 1, 2],
            colors=style.BLUE,
            linewidths=1,
            linestyles="solid",
        )
        style.label_contours(lines)
    return figure, [*lines.levels, grey.levels[-1]]


def fig7(run: Run) -> Captioned:
    figure, panels = _planes()
    weights, out_shares, ties = np.linspace(0, 1, 200), [], []
    for delay, axes in enumerate(panels):
        rho, costs = plane_costs(run, delay, weights)
        inside = np.array([ranked(costs, order) for order in REGIONS])
        # At ρ = 0, OUT is BS. A tie takes the region of its nearest neighbour.
        nearest = distance_transform_edt(~inside.any(axis=0), return_indices=True)[1]
        colours = ListedColormap(list(REGIONS.values()))
        region = inside.argmax(axis=0)[tuple(nearest)]
        cheapest = np.array([order[0] for order in REGIONS])[region]
        out_shares.append(100 * np.mean(cheapest == "OUT"))
        ties += list(rho[np.isclose(costs["OUT"], costs["HD"]).all(axis=0)])
        axes.pcolormesh(rho, weights, region, cmap=colours, vmin=0, vmax=5, rasterized=True)
        for first, second in (("OUT", "BS"), ("OUT", "HD"), ("BS", "HD")):
            gap = costs[first] - costs[second]
            axes.contour(rho, weights, gap, levels=[0], colors=style.BLACK, linewidths=0.7)
        for number, area in enumerate(inside, start=1):
            depth = distance_transform_edt(np.pad(area, 1))[1:-1, 1:-1]
            row, column = np.unravel_index(depth.argmax(), depth.shape)
            axes.text(rho[column], weights[row], str(number), ha="center", va="center", fontsize=9)
    keys = [
        Patch(facecolor=colour, edgecolor=style.BLACK, label=f"{number}: {' < '.join(order)}")
        for number, (order, colour) in enumerate(REGIONS.items(), start=1)
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=3)
    return figure, [*out_shares, by_rho(run, "out").production_weight.iloc[0], *ties]


def frontier(run: Run) -> Captioned:
    figure, panels = style.new_figure(1, 2, height=3.4)
    for axes, rho in zip(panels, (0.0, 0.7), strict=True):
        frontier = where(run.sweep("best"), rho=rho).sort_values("gain")
        family = where(run.sweep("gains"), rho=rho)
        axes.plot(frontier.order_sd, frontier.stock_sd, label="Best linear policies")
        axes.plot(family.order_sd, family.stock_sd, label="The paper's policies, any $F$")
        rows = {name: by_rho(run, policy).loc[rho] for policy, name in NAMES.items()}
        out = rows["OUT"]
        best = the_row(frontier, holding_cost=out.holding_cost, regular_cost=out.regular_cost)
        for (name, row), marker in zip(rows.items(), "s^Do", strict=True):
            hollow = {"markerfacecolor": "none", "markersize": 7 if name == "OUT" else 5}
            axes.plot(row.order_sd, row.stock_sd, marker, color=style.BLACK, label=name, **hollow)
        axes.plot(
            best.order_sd, best.stock_sd, "*", color=style.BLACK, markersize=9, label="Cheapest"
        )
        rise = max(best.stock_sd, rows["HD"].stock_sd) - out.stock_sd
        axes.set(
            title=rf"$\rho = {rho:g}$",
            xlabel=r"Order deviation $\sigma_P$",
            ylabel=r"Stock deviation $\sigma_{NS}$",
            xlim=(0.6 * best.order_sd, 1.08 * out.order_sd),
            ylim=(out.stock_sd - 0.12 * rise, out.stock_sd + 1.3 * rise),
        )
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure, _delays(pd.concat([frontier, family]))
