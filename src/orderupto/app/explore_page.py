"""Explore: the charts follow the form, and the true optimum follows the charts."""

from functools import partial

from shiny import reactive

from orderupto.app.explore_jobs import explore, true_optimum
from orderupto.app.jobs import show
from orderupto.app.replies import form_of
from orderupto.app.tabs import Tab


def start(tab: Tab) -> None:
    charts, optimum = tab.job(), tab.job(slow=True, delay=0.4)
    show(tab.session, "explore_result", charts, form="explore")
    asked = None

    @reactive.effect
    def _follow_the_form() -> None:
        charts.start(partial(explore, form_of(tab.session.input.explore()), optimum.reply().data))

    @reactive.effect
    @reactive.event(charts.reply)
    def _find_the_true_optimum() -> None:
        nonlocal asked
        wanted = charts.reply().data
        if wanted and wanted != asked:
            asked = wanted
            optimum.start(partial(true_optimum, wanted))
