"""Advise: sales, stock and orders. The orders follow every change while their step is open."""

from functools import partial
from pathlib import Path
from typing import Any

from shiny import reactive, render, ui

from orderupto.advice.inputs.sources import KINDS
from orderupto.app import advise_form, advise_jobs, example_files
from orderupto.app.advise_choices import SALES, Choices
from orderupto.app.advise_files import FileStep
from orderupto.app.advise_jobs import TYPED_STOCK, Request
from orderupto.app.advise_reading import read_sales, read_table
from orderupto.app.jobs import show
from orderupto.app.replies import Reply, field_named, form_of, notice
from orderupto.app.tabs import Tab
from orderupto.demand_files.vocabulary import counted
from orderupto.errors import InputError
from orderupto.files.atomic import write_text

_CONTENTS = {"items": "stock", "open_orders": "open orders", "events": "events"}


def start(tab: Tab) -> None:
    page = _Page(tab)
    page.follow_the_example()
    page.follow_the_settings()
    page.follow_the_inputs()
    page.show_the_state()
    tab.downloads |= {name: partial(page.download, name) for name in advise_jobs.RESULTS}
    tab.downloads[TYPED_STOCK] = page.download_typed_stock


class _Page:
    def __init__(self, tab: Tab) -> None:
        self.tab, self.inputs, self.folder = tab, tab.session.input, tab.new_folder()
        self.sales = FileStep(tab, SALES, self._sales_reader)
        self.tables = {
            name: FileStep(tab, name, partial(self._table_reader, name)) for name in KINDS
        }
        self.files = {SALES: self.sales, **self.tables}
        self.settings = reactive.value[dict[str, Any]]({})
        self.advising, self.looking = tab.job(slow=True), tab.job(slow=True)
        self.typed_stock = reactive.calc(self._typed_stock)
        self.request = reactive.calc(self._request)
        self.started: Request | Reply | None = None
        show(tab.session, "advise_result", self.advising, form="terms")
        show(tab.session, "advise_item", self.looking)

    def _sales_reader(self, path: Path, choices: Choices) -> partial[Reply]:
        return partial(read_sales, path, choices, self.folder)

    def _table_reader(self, name: str, path: Path, choices: Choices) -> partial[Reply] | None:
        """A table is matched with the items that were sold, so it waits for the sales."""
        if self.sales.is_busy():
            return None
        return partial(read_table, name, path, choices, self.sales.reading(), self.folder)

    def _typed_stock(self) -> Path | str | None:
        """The grid as a file, or what is wrong with it. None if it is empty."""
        typed = self.inputs.typed_stock()
        if not (typed and isinstance(typed, dict)):
            return None
        try:
            text = advise_jobs.typed_stock_text({item: form_of(typed[item]) for item in typed})
        except InputError as error:
            return str(error)
        path = self.tab.new_folder() / TYPED_STOCK
        write_text(path, text)
        return path

    def _request(self) -> Request | Reply:
        """What to advise on, or else what is still needed."""
        if any(step.is_busy() for step in self.files.values()):
            return Reply(notice("Reading the files…", calm=True))
        if not self.sales.path():
            return Reply(notice("Load your sales in step 1 first.", calm=True))
        for name, step in self.files.items():
            if step.is_stuck() and (path := step.path()):
                place = 1 if name == SALES else 2
                return Reply(notice(f"{path.name} is not read yet. Step {place} says why."))
        sales = self.sales.reading()
        try:
            terms = advise_form.typed_terms(form_of(self.inputs.terms()), sales)
        except InputError as error:
            field = field_named(str(error), advise_form.FIELDS) or "lead_time"
            problem = {field: advise_form.in_form_words(str(error))}
            return Reply(notice("Correct the field above to get the orders.", calm=True), problem)
        if "lead_time" not in terms and "lead_time" not in self.tables["items"].reading().roles:
            request = f"Type the lead time in {sales.unit}s to get the orders."
            return Reply(notice(request, calm=True))
        files = {
            name: (path, step.reading().options)
            for name, step in self.files.items()
            if (path := step.path())
        }
        if "items" not in files and (typed := self.typed_stock()):
            if isinstance(typed, str):
                return Reply(notice(f"{typed}. Correct it in step 2."))
            files["items"] = typed, {}
        missing = [
            f"The settings were made with {what} from {self.settings()[name]['file']}. "
            "No such file is loaded in step 2, so these orders do without it."
            for name, what in _CONTENTS.items()
            if name in self.settings() and name not in files
        ]
        return Request(files, terms, tuple(missing))

    def follow_the_example(self) -> None:
        examples = self.tab.new_folder()
        stock = self.tables["items"]

        @reactive.effect(priority=4)
        @reactive.event(self.inputs.example)
        def _load() -> None:
            example_files.write_examples(examples)
            self._take_settings({})
            for step in self.tables.values():
                step.path.set(None)
            self.sales.path.set(examples / example_files.SALES)
            stock.path.set(examples / example_files.STOCK)

        @reactive.effect(priority=4)
        @reactive.event(self.sales.path, ignore_none=False)
        def _drop_its_stock_with_its_sales() -> None:
            is_example = self.sales.path() == examples / example_files.SALES
            if not is_example and stock.path() == examples / example_files.STOCK:
                stock.path.set(None)

    def follow_the_settings(self) -> None:
        uploaded, loading = self.tab.upload("settings"), self.tab.job()
        show(self.tab.session, "advise_settings", loading)

        @reactive.effect
        @reactive.event(uploaded)
        def _load() -> None:
            if path := uploaded():
                loading.start(partial(advise_jobs.load_settings, path))

        @reactive.effect(priority=4)
        @reactive.event(loading.reply)
        async def _apply() -> None:
            if settings := loading.reply().data:
                self._take_settings(settings)
                await self._tell("terms", fields=advise_form.as_fields(settings))

        @reactive.effect
        @reactive.event(self.inputs.example)
        def _forget() -> None:
            loading.clear()

    def _take_settings(self, settings: dict[str, Any]) -> None:
        self.settings.set(settings)
        for name, step in self.files.items():
            step.saved = {
                key: each for key, each in settings.get(name, {}).items() if key != "file"
            }
            step.choices.set(Choices(step.saved))

    def follow_the_inputs(self) -> None:
        @reactive.effect
        def _advise() -> None:
            if (request := self.request()) == self.started:
                return
            self.started = None
            if self.inputs.step() != "orders":
                return
            self.started = request
            if isinstance(request, Request):
                work = partial(advise_jobs.run, request, self.folder)
                self.advising.start(work, with_progress=True)
                with reactive.isolate():
                    if not self.advising.reply().data:
                        self.advising.reply.set(Reply())  # it asked for what has now been given
            else:
                self.advising.clear()
                self.advising.reply.set(request)

        @reactive.effect
        @reactive.event(self.advising.reply)
        async def _show_the_list() -> None:
            self.looking.reply.set(Reply())
            table = self.advising.reply().data or {"columns": [], "rows": []}
            await self._tell("orders", columns=table["columns"], rows=table["rows"])

        @self.tab.session.output(id="advise_backtest", suspend_when_hidden=False)
        @render.ui
        def _backtest() -> ui.HTML:
            return ui.HTML((self.advising.reply().data or {}).get("backtest", ""))

        @reactive.effect
        @reactive.event(self.inputs.item)
        def _look() -> None:
            if self.advising.reply().data:
                self.looking.start(partial(advise_jobs.look, str(self.inputs.item()), self.folder))

    def show_the_state(self) -> None:
        @reactive.effect
        async def _sales() -> None:
            if not self.sales.is_busy():
                reading, path = self.sales.reading(), self.sales.path()
                await self._tell(
                    "sales",
                    period=reading.unit or "period",
                    items=reading.items,
                    upload=path and path.parent.name,
                    isExample=bool(path and path.name == example_files.SALES),
                )

        @reactive.effect
        async def _steps() -> None:
            typed = self.typed_stock()
            await self._tell(
                "steps",
                loaded=[name for name, step in self.files.items() if step.path()],
                sales=self._sales_state(),
                stock=self._stock_state(),
                stockProblem=typed if isinstance(typed, str) else "",
            )

        @reactive.effect
        async def _progress() -> None:
            await self._tell(
                "progress", isRunning=self.advising.running(), done=self.advising.progress()
            )

    def _sales_state(self) -> str:
        if reading := self.sales.reading().items:
            return f"{counted(len(reading), 'item')}, by the {self.sales.reading().unit}"
        if self.sales.is_stuck():
            return "needs your answer"
        return "reading…" if self.sales.path() else "load a file"

    def _stock_state(self) -> str:
        if any(step.is_stuck() for step in self.tables.values()):
            return "needs your answer"
        loaded = [what for name, what in _CONTENTS.items() if self.tables[name].path()]
        if "stock" not in loaded and self.typed_stock():
            loaded.insert(0, "typed stock")
        return ", ".join(loaded) or "load it or type it"

    async def _tell(self, topic: str, **values: Any) -> None:
        await self.tab.session.send_custom_message(f"advise-{topic}", values)

    async def download(self, name: str, details: object) -> Path | str:
        """Never of advice that the page has since outdated."""
        sent = details if isinstance(details, dict) else {}
        is_current = self.request() == self.started and not self.advising.running()
        is_current &= form_of(sent.get("terms")) == form_of(self.inputs.terms())
        if not (is_current and self.advising.reply().data):
            return "This can be saved once step 3 shows the orders for what is now on the page."
        only = [str(item) for item in sent["only"]] if isinstance(sent.get("only"), list) else None
        work = partial(advise_jobs.save, name, form_of(sent.get("corrections")), only, self.folder)
        saved: Path | str = await self.tab.pool.run(work, slow=True)
        return saved

    async def download_typed_stock(self, _: object) -> Path | str:
        return self.typed_stock() or "Type some stock into the grid first."
