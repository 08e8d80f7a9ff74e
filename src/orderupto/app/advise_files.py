"""One of Advise's four files: its upload, what the user has said about it, and its reading."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from shiny import reactive

from orderupto.app.advise_choices import Choices, Options, Reading, chosen
from orderupto.app.jobs import show
from orderupto.app.replies import Reply, form_of
from orderupto.app.tabs import Tab

# Gives the job that reads a file, or None to wait. It may depend on reactive values.
Reader = Callable[[Path, Choices], Callable[[], Reply] | None]


class FileStep:
    """A new file starts from the `saved` options, and never from the answers about the last."""

    def __init__(self, tab: Tab, name: str, reader: Reader) -> None:
        self.name, self.path = name, tab.upload(name)
        self.saved: Options = {}
        self.choices = reactive.value(Choices())
        self._job = tab.job(slow=True)
        show(tab.session, f"advise_{name}", self._job)
        use = tab.session.input[f"{name}_control"]

        # The priorities put these before anything that asks whether the file has been read.

        @reactive.effect(priority=3)
        @reactive.event(self.path, ignore_none=False)
        def _start_afresh() -> None:
            self.choices.set(Choices(self.saved))
            self._job.reply.set(Reply())

        @reactive.effect(priority=3)
        @reactive.event(use)
        def _take_the_choice() -> None:
            event = form_of(use())
            if event.get("control") == "remove":
                self.path.set(None)
            elif reading := self._job.reply().data:
                before = self.choices()
                if self.is_busy():  # the reading does not yet show the last choice
                    options, roles = reading.options | before.options, before.roles or reading.roles
                    reading = replace(reading, options=options, roles=roles)
                self.choices.set(chosen(name, before, reading, event))

        @reactive.effect(priority=2)
        def _read() -> None:
            if (path := self.path()) is None:
                self._job.clear()
            elif work := reader(path, self.choices()):
                self._job.start(work)

    def reading(self) -> Reading:
        """Empty while the file is being read, or if there is none."""
        return (not self._job.running() and self._job.reply().data) or Reading({})

    def is_busy(self) -> bool:
        return self._job.running()

    def is_stuck(self) -> bool:
        return bool(self._job.reply().html) and not self.is_busy() and not self.reading().is_done
