"""The advice as one offline HTML page, whose size does not grow with the catalogue."""

from orderupto.advice import figures, summary
from orderupto.advice.outcome import Advice
from orderupto.advice.rules import TEXTBOOK
from orderupto.display import pages, style

_ITEMS_LISTED = 100
_ITEMS_DRAWN = 3
_FEWEST_FOR_A_HISTOGRAM = 20


def render_page(advice: Advice) -> str:
    tested = summary.backtested(advice)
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
        "advice/page.html",
        advice=advice,
        verdict=summary.verdict(advice),
        terms=summary.terms(advice),
        cautions=summary.cautions(advice),
        left_out=summary.left_out(advice, _ITEMS_LISTED),
        rules=summary.rule_table(advice),
        items=summary.item_table(advice, _ITEMS_LISTED),
        details=list(tested.head(_ITEMS_LISTED).itertuples()),
        names=summary.NAMES,
        charts=charts,
    )
