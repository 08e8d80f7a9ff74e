"""Figs 1-4, and our case with two minima."""

import numpy as np

from orderupto.display import style
from orderupto.errors import RunError
from orderupto.papers.audit import Captioned, local_minima
from orderupto.papers.hosoda_disney_2006.setting import (
    LEAD_TIMES,
    at_lead_times,
    scenario,
    two_minima,
)
from orderupto.replication.run import Run, the_row, where

GAIN, COST = "Gain $F$", "Cost $J_{S2}$"


def fig1(run: Run) -> Captioned:
    return _cost_against_gain(run, LEAD_TIMES[0])


def fig2(run: Run) -> Captioned:
    return _cost_against_gain(run, LEAD_TIMES[1])


def _cost_against_gain(run: Run, lead_times: tuple[int, int]) -> Captioned:
    figure, axes = style.new_figure()
    optima = scenario(at_lead_times(run.sweep(), lead_times), 2)
    for rho in (0.7, 0.0, -0.7):
        curve = where(at_lead_times(run.sweep("curves"), lead_times), rho=rho)
        axes.plot(curve.gain, curve.cost, label=rf"$\rho = {rho}$")
    best = optima[optima.rho.isin((0.7, 0.0, -0.7))]
    axes.plot(best.gain, best.cost, "o", color=style.BLACK, label="$F^*$")
    axes.axvline(1, color=style.GREY, linewidth=0.8, linestyle="-")
    axes.text(1.015, 0.3, "Scenario 1", color=style.GREY)
    axes.set(xlabel=GAIN, ylabel=COST, xlim=(0, 2), ylim=(0, 8))
    style.legend_above(figure, axes)
    return figure, [curve.lead_time_1.iloc[0], curve.lead_time_2.iloc[0]]


def fig3(run: Run) -> Captioned:
    figure, axes = style.new_figure()
    for lead_times, marker in zip(LEAD_TIMES, style.MARKERS, strict=False):
        rows = scenario(at_lead_times(run.sweep(), lead_times), 2)
        label = r"$L_1 = {},\ L_2 = {}$".format(*lead_times)
        axes.plot(rows.rho, 100 * rows.saving, marker=marker, label=label)
    axes.set(xlabel=r"Autocorrelation $\rho$", ylabel=r"Saving $\Delta J$ (%)", ylim=(0, 20))
    style.legend_above(figure, axes)
    return figure, [np.max(line.get_ydata()) for line in axes.lines]


def fig4(run: Run) -> Captioned:
    figure, panels = style.new_figure(3, 1, height=5.4, sharex=True)
    setting = []
    for name in ("Scenario 1", "Scenario 2"):
        row = the_row(run.sweep("paths"), label=name)
        setting.append([*row.ar, *row.lead_times, row.gains[0]])
        label = f"{name}, $F = {row.gains[0]:g}$"
        periods = np.arange(1, row.periods + 1)
        for axes, path in zip(panels, (row.order_path[0][0], *row.stock_path[0]), strict=True):
            axes.plot(periods, path, label=label)
    demand = row.demand_path[0][0]
    panels[0].bar(periods, demand, color="#c9c9c9", label="Demand $D_t$", zorder=1)
    for axes, name in zip(
        panels, ("Orders $O_t$", "Net stock $NS_1$", "Net stock $NS_2$"), strict=True
    ):
        axes.set_ylabel(name)
    panels[2].sharey(panels[1])
    panels[2].set(xlabel="Period $t$", xlim=(0, row.periods + 1))
    panels[2].autoscale(axis="y")
    style.legend_above(figure, panels[0])
    if setting[0][:-1] != setting[1][:-1]:
        raise RunError(f"{run.paper}, Fig. 4: the two scenarios must differ in their gain alone")
    rho, first, second, gain = setting[1]
    best = the_row(scenario(run.sweep(), 2), rho=rho, lead_time_1=first, lead_time_2=second)
    return figure, [*setting[0], gain, best.gain]


def second_minimum(run: Run) -> Captioned:
    figure, axes = style.new_figure(height=3.2)
    curve = two_minima(run).query("0.04 <= gain <= 1.3")
    minima = curve.iloc[local_minima(curve.cost.to_numpy())]
    axes.plot(curve.gain, curve.cost)
    axes.plot(minima.gain, minima.cost, "o", color=style.BLACK)
    for row in minima.itertuples():
        place = {"xytext": (0, -14), "textcoords": "offset points", "ha": "center"}
        axes.annotate(f"{row.cost:.3f}", (row.gain, row.cost), **place)
    axes.set(xlabel=GAIN, ylabel=COST, xlim=(0, 1.3), ylim=(curve.cost.min() - 0.1, None))

    # The dearer minimum is too shallow to see at the scale of the whole curve.
    shallow = minima.iloc[-1]
    near = curve[curve.gain.between(shallow.gain - 0.18, shallow.gain + 0.09)]
    inset = axes.inset_axes((0.36, 0.66, 0.38, 0.33))
    inset.plot(near.gain, near.cost)
    inset.plot(shallow.gain, shallow.cost, "o", color=style.BLACK)
    inset.ticklabel_format(useOffset=False)
    inset.tick_params(labelsize=8)
    inset.margins(y=0.2)
    inset.spines[:].set_visible(True)
    axes.indicate_inset_zoom(inset, edgecolor=style.GREY)
    return figure, [shallow.lead_time_1, shallow.lead_time_2, shallow.rho]
