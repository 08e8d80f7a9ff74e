"""The chart of an answer: curves for one input over a range, and otherwise the tornado."""

import numpy as np
from matplotlib.figure import Figure

from orderupto.display import style
from orderupto.plots.drawing import draw
from orderupto.plots.panels import Curve, LinePanel, Role
from orderupto.whatif.outcomes import Sensitivity
from orderupto.whatif.summary import input_label
from orderupto.whatif.tornado import tornado

_LONGEST_LABEL = 40


def changes_figure(answer: Sensitivity) -> Figure | None:
    """None if no change has a plan."""
    if panels := range_panels(answer):
        return draw(panels)
    if not any(each.plan for each in answer.outcomes):
        return None
    with style.styled():
        return tornado(answer)


def range_panels(answer: Sensitivity) -> list[LinePanel]:
    """Empty unless the changes are several settings of one input, all of one kind."""
    solved = [(each.change, each.plan) for each in answer.outcomes if each.plan]
    kinds = {(change.name, change.percent is None) for change, _ in solved}
    if len(solved) < 2 or len(kinds) > 1:
        return []
    ((name, by_value),) = kinds
    settings = np.array([change.value if by_value else change.percent for change, _ in solved])
    order = np.argsort(settings)

    def curve(label: str, output: str, role: Role, scale: float = 1) -> Curve:
        values = np.array([scale * getattr(plan, output) for _, plan in solved])
        return Curve(label, settings[order], values[order], role)

    x_label = input_label(name)[-_LONGEST_LABEL:] + ("" if by_value else ", change in %")
    costs = [
        curve("with quick response", "cost", Role.RESULT),
        curve("without", "cost_before", Role.CLASSICAL),
    ]
    saving = curve("", "saving", Role.RESULT, scale=100)
    return [
        LinePanel("Total cost", x_label, "Cost a year", costs),
        LinePanel("Saving from quick response", x_label, "% of the cost", [saving]),
    ]
