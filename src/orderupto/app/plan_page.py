"""Plan a chain: the forms of Hsu and Lee's Figs 2 to 5."""

from functools import partial
from pathlib import Path

from shiny import reactive

from orderupto.app import plan_jobs
from orderupto.app.jobs import show
from orderupto.app.replies import form_of
from orderupto.app.tabs import Tab

_FILES = (plan_jobs.CHAIN_FILE, "what-if.html", "what-if.csv", "what-if-retailers.csv")


def start(tab: Tab) -> None:
    session, uploaded = tab.session, tab.upload("chain")
    planning, loading = tab.job(), tab.job()
    show(session, "plan_result", planning, form="plan")
    show(session, "plan_loaded", loading)
    named_table = None

    @reactive.effect
    def _follow_the_form() -> None:
        planning.start(partial(plan_jobs.plan, form_of(session.input.plan())))

    @reactive.effect
    def _load() -> None:
        if path := uploaded():
            loading.start(partial(plan_jobs.load, path, named_table))

    @reactive.effect
    async def _fill_the_form() -> None:
        nonlocal named_table
        if loaded := loading.reply().data:
            fields, named_table = loaded
            await session.send_custom_message("chain", {"fields": fields})

    @reactive.effect
    @reactive.event(session.input.plan_replaced)
    def _forget_the_file() -> None:
        nonlocal named_table
        named_table = None
        loading.clear()

    async def saved(name: str, form: object) -> Path | str:
        return await tab.pool.run(partial(plan_jobs.save, form_of(form), tab.new_folder(), name))

    tab.downloads |= {name: partial(saved, name) for name in _FILES}
