"""The advice as one offline HTML page, whose size does not grow with the catalogue."""

from typing import TYPE_CHECKING

from orderupto.history import figures, wording
from orderupto.history.rules import TEXTBOOK
from orderupto.report import pages, style

if TYPE_CHECKING:
    from orderupto.history.result import AdviceResult

_ITEMS_LISTED = 100
_ITEMS_DRAWN = 3
_FEWEST_FOR_A_HISTOGRAM = 20


def render_page(advice: "AdviceResult") -> str:
    tested = wording.backtested(advice)
    savings = tested.loc[tested["policy"] != TEXTBOOK.policy, "saving"].dropna()
    charts = {}
    with style.styled():
        if len(tested):
            charts["rules"] = pages.figure_address(figures.rules_compared(advice))
            charts["replays"] = pages.figure_address(
                figures.replays(advice, tested.head(_ITEMS_DRAWN))
            )
        if len(savings) >= _FEWEST_FOR_A_HISTOGRAM:
            charts["savings"] = pages.figure_address(figures.savings_spread(savings))
    return pages.render(
        "advice.html",
        advice=advice,
        verdict=wording.verdict(advice),
        terms=wording.terms(advice),
        cautions=wording.cautions(advice),
        left_out=wording.left_out(advice, _ITEMS_LISTED),
        rules=wording.rule_table(advice),
        items=wording.item_table(advice, _ITEMS_LISTED),
        details=list(tested.head(_ITEMS_LISTED).itertuples()),
        names=wording.NAMES,
        charts=charts,
    )
