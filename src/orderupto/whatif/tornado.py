"""The tornado chart: how far each input moves the cost, and the saving from quick response."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from orderupto.display import style
from orderupto.whatif.outcomes import Sensitivity
from orderupto.whatif.summary import input_label

MAX_BARS = 20
_LONGEST_LABEL = 40


@dataclass(frozen=True)
class Move:
    """What one setting does to the cost, in percent, and to the saving, in percentage points."""

    setting: str
    cost: float
    saving: float


def tornado(answer: Sensitivity) -> Figure:
    moves = _moves_by_input(answer)
    names = sorted(moves, key=lambda name: -_swing(moves[name]))[:MAX_BARS]
    figure, (cost_axes, saving_axes) = style.new_figure(
        1, 2, height=1.0 + 0.28 * len(names), sharey=True
    )
    for row, name in enumerate(names):
        _draw_bar(cost_axes, row, [(move.cost, move.setting) for move in moves[name]])
        _draw_bar(saving_axes, row, [(move.saving, move.setting) for move in moves[name]])
    cost_axes.set_yticks(range(len(names)), [_label(name) for name in names])
    cost_axes.set(xlabel="Change in total cost (%)", ylim=(len(names) - 0.4, -0.6))
    saving_axes.set(xlabel="Change in saving (percentage points)")
    for axes in (cost_axes, saving_axes):
        axes.axvline(0, color=style.BLACK, linewidth=0.8, linestyle="-")
        axes.use_sticky_edges = False
        axes.margins(x=0.3)  # room for the settings
        axes.grid(visible=False, axis="y")
        axes.tick_params(axis="y", length=0)
    return figure


def _moves_by_input(answer: Sensitivity) -> dict[str, list[Move]]:
    moves = defaultdict(list)
    for each in answer.outcomes:
        if each.plan:
            cost = 100 * float(each.plan.cost / answer.plan.cost - 1)
            saving = 100 * float(each.plan.saving - answer.plan.saving)
            moves[each.change.name].append(Move(each.change.setting, cost, saving))
    return moves


def _swing(moves: list[Move]) -> float:
    costs = [0, *(move.cost for move in moves)]
    return max(costs) - min(costs)


def _draw_bar(axes: Any, row: int, moves: list[tuple[float, str]]) -> None:
    """A bar to the lowest and to the highest result, each marked with the setting behind it."""
    for (size, setting), side, colour in (
        (min(moves), -1, style.BLUE),
        (max(moves), 1, style.VERMILION),
    ):
        if side * size > 1e-9:
            bars = axes.barh(row, size, height=0.6, color=colour)
            axes.bar_label(bars, [setting.replace("-", "\N{MINUS SIGN}")], padding=2, fontsize=8)


def _label(name: str) -> str:
    text, half = input_label(name), _LONGEST_LABEL // 2
    return style.literal(text if len(text) <= _LONGEST_LABEL else f"{text[:half]}…{text[-half:]}")
