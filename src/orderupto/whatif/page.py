"""The answer as one offline HTML page."""

from orderupto.display import pages, style
from orderupto.whatif import summary
from orderupto.whatif.figures import changes_figure, range_panels
from orderupto.whatif.outcomes import Sensitivity
from orderupto.whatif.tornado import MAX_BARS

_MAX_RETAILERS = 2000


def render_page(answer: Sensitivity) -> str:
    varied = {each.change.name for each in answer.outcomes if each.plan}
    with style.styled():
        figure = changes_figure(answer)
        chart = pages.figure_address(figure) if figure else None
    return pages.render(
        "whatif/page.html",
        answer=answer,
        verdict=summary.verdict(answer),
        plan=summary.plan_table(answer.plan),
        retailers=summary.retailer_table(answer, _MAX_RETAILERS),
        changes=summary.change_table(answer),
        chart=chart,
        is_tornado=not range_panels(answer),
        bars_left_out=max(len(varied) - MAX_BARS, 0),
        amount=summary.amount,
    )
