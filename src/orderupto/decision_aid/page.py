"""The answer as one offline HTML page."""

from typing import TYPE_CHECKING

from orderupto.decision_aid import wording
from orderupto.decision_aid.tornado import MAX_BARS, tornado
from orderupto.report import pages, style

if TYPE_CHECKING:
    from orderupto.decision_aid.result import WhatIfResult

_MAX_RETAILERS = 2000


def render_page(answer: "WhatIfResult") -> str:
    varied = {each.change.name for each in answer.outcomes if each.plan}
    with style.styled():
        chart = pages.figure_address(tornado(answer)) if varied else None
    return pages.render(
        "what-if.html",
        answer=answer,
        verdict=wording.verdict(answer),
        plan=wording.plan_table(answer.plan),
        retailers=wording.retailer_table(answer, _MAX_RETAILERS),
        changes=wording.change_table(answer),
        chart=chart,
        bars_left_out=max(len(varied) - MAX_BARS, 0),
        amount=wording.amount,
    )
