"""Advise: a file is read at once, the advice is made on request, and any change outdates it."""

from functools import partial
from pathlib import Path
from typing import Any

from shiny import reactive

from orderupto.advice.inputs.costs import checked_costs
from orderupto.app import advise_jobs, example_files
from orderupto.app.advise_form import COSTS, typed_costs
from orderupto.app.advise_jobs import Reading
from orderupto.app.jobs import show
from orderupto.app.replies import Reply, form_of, notice, refusal
from orderupto.app.tabs import Tab
from orderupto.errors import InputError

_FILES = ("advice.csv", "forecasts.csv", "advice.html", "backtests.csv")


def start(tab: Tab) -> None:
    folder = tab.new_folder()
    example_files.write_examples(folder)
    demand, items = tab.upload("demand"), tab.upload("items")
    demand.set(folder / example_files.DEMAND)
    items.set(folder / example_files.ITEMS)
    reading, advising, looking = (tab.job(slow=True) for _ in range(3))
    session, inputs = tab.session, tab.session.input
    show(session, "advise_reading", reading, form="reading")
    show(session, "advise_result", advising, form="costs")
    show(session, "advise_item", looking)
    answer = reactive.value[dict[str, Any]]({})
    is_requested = reactive.value(True)  # for the example

    # Effects run in the order of their priorities, so that a request is for what is now typed.

    @reactive.effect(priority=4)
    @reactive.event(demand, inputs.reading, ignore_init=True)
    def _forget_what_was_for_another_reading() -> None:
        answer.set({})
        reading.reply.set(Reply())
        if items() == folder / example_files.ITEMS and demand() != folder / example_files.DEMAND:
            items.set(None)

    @reactive.effect(priority=4)
    @reactive.event(inputs.answer)
    def _take_the_answer() -> None:
        choices = (reading.reply().data or Reading()).choices
        by_place = {str(place): choice for place, choice in enumerate(choices)}
        if (chosen := by_place.get(str(inputs.answer()), {})) != answer():
            answer.set(chosen)

    @reactive.effect(priority=4)
    @reactive.event(inputs.remove_items)
    def _remove_the_items() -> None:
        items.set(None)

    @reactive.effect(priority=3)
    def _read() -> None:
        if file := demand():
            reading.start(
                partial(advise_jobs.read, file, form_of(inputs.reading()), answer(), folder)
            )

    @reactive.effect(priority=2)
    @reactive.event(demand, inputs.reading, answer, inputs.costs, items, ignore_init=True)
    def _outdate_the_advice() -> None:
        is_requested.set(False)
        withdraw()

    @reactive.effect
    @reactive.event(inputs.stop)
    def _stop() -> None:
        is_requested.set(False)
        withdraw()

    def withdraw() -> None:
        looking.clear()
        advising.clear()
        advising.reply.set(_before_a_run(form_of(inputs.costs())))

    @reactive.effect(priority=1)
    @reactive.event(inputs.run)
    def _request() -> None:
        is_requested.set(True)

    @reactive.effect
    @reactive.event(is_requested, reading.running)
    def _advise_once_read() -> None:
        if not is_requested() or reading.running() or advising.running():
            return
        is_requested.set(False)
        withdraw()
        file, options = demand(), (reading.reply().data or Reading()).options
        if file is None or options is None:
            advising.reply.set(Reply(notice("There is no advice until the file has been read.")))
        elif not advising.reply().problems:
            advising.reply.set(Reply())
            costs = typed_costs(form_of(inputs.costs()))
            work = partial(advise_jobs.run, file.name, options, costs, items(), folder)
            advising.start(work, with_progress=True)

    @reactive.effect
    def _look_at_the_costliest_item() -> None:
        for item in advising.reply().data or []:
            looking.start(partial(advise_jobs.look, item, folder))

    @reactive.effect
    @reactive.event(inputs.item)
    def _look_at_the_chosen_item() -> None:
        if advising.reply().data:
            looking.start(partial(advise_jobs.look, str(inputs.item()), folder))

    @reactive.effect
    async def _show_the_state() -> None:
        table = items()
        state = {
            "running": advising.running() or is_requested(),
            "progress": advising.progress(),
            "items": table.name if table else "",
        }
        await session.send_custom_message("advise", dict[str, object](state))

    async def written(name: str, _: object) -> Path | str:
        return (
            folder / name
            if name not in _FILES or advising.reply().data is not None
            else "There is no advice yet."
        )

    names = (*_FILES, example_files.DEMAND, example_files.ITEMS)
    tab.downloads |= {name: partial(written, name) for name in names}


def _before_a_run(costs: dict[str, str]) -> Reply:
    try:
        checked_costs(typed_costs(costs))
    except InputError as error:
        return refusal(str(error), COSTS)
    return Reply(notice("Set the costs, and press “Get advice”.", calm=True))
