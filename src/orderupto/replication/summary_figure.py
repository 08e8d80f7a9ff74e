"""The figure that sets each paper's best policy between the classical one and the optimum."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from orderupto.display import style
from orderupto.replication.checks import PolicyCosts

_COLOURS = {
    "Classical policy": "#d9d9d9",
    "The paper's best": "#a6d2ee",
    "True optimum": "#f0bf55",
}
_FONT = {"fontfamily": "DejaVu Sans", "fontsize": 9, "va": "center"}
_INDENT = 0.012  # of the longest bar


def summary_figure(papers: Mapping[str, PolicyCosts]) -> Figure:
    """A panel for each paper, by its label. It is narrow, so that a phone can show it."""
    figure, _ = style.new_figure(len(papers), height=0.35 + 1.2 * len(papers), width=5.1)
    for axes, (label, costs) in zip(figure.axes, papers.items(), strict=True):
        _panel(axes, label, costs)
    figure.legend(
        handles=[Patch(color=colour, label=name) for name, colour in _COLOURS.items()],
        loc="outside upper left",
        ncols=len(_COLOURS),
        prop={"family": _FONT["fontfamily"], "size": 9},
    )
    return figure


def _panel(axes: Any, label: str, costs: PolicyCosts) -> None:
    longest = max(policy.cost or 0 for policy in costs.policies)
    axes.text(0, -1.75, style.literal(label), **_FONT | {"fontsize": 10}, fontweight="bold")
    axes.text(0, -0.95, style.literal(costs.measure), **_FONT, color="#555555")
    for place, (policy, colour) in enumerate(zip(costs.policies, _COLOURS.values(), strict=True)):
        text = style.literal(policy.label)
        if policy.cost is None:
            axes.text(_INDENT, place, text, **_FONT, color="#555555", fontstyle="italic")
            continue
        length, is_optimum = policy.cost / longest, policy is costs.optimum
        axes.barh(place, length, height=0.88, color=colour)
        axes.text(_INDENT, place, text, **_FONT, color=style.BLACK)
        value = f"{policy.cost:,.0f}" if policy.cost >= 100 else f"{policy.cost:#.3g}"
        if is_optimum and costs.papers_best.cost:
            value += f", {100 * costs.saving:.2g}% less"
        axes.text(length + _INDENT, place, value, **_FONT, fontweight="bold" * is_optimum or None)
    axes.set(xlim=(0, 1.32), ylim=(2.6, -2.3))
    axes.set_axis_off()
