"""A tab's calls to the workers, as reactive values. The latest call wins."""

import asyncio
import contextvars
from collections.abc import Callable
from typing import Any

from shiny import Session, reactive, render, ui

from orderupto.app.replies import Reply, notice
from orderupto.app.workers import WorkerError, WorkerPool

# Ending a worker costs the seconds that a new one takes to start, so an outdated call may finish.
_PATIENCE_SECONDS = 6


async def publish(*changes: tuple[reactive.Value[Any], Any]) -> None:
    """Set reactive values from outside a session's own turn."""
    async with reactive.lock():
        for value, new in changes:
            value.set(new)
        await reactive.flush()


class Job:
    """One call at a time. Shiny's own extended task would queue every step of a slider.

    The reply to an outdated call is still shown, so that charts follow a drag, unless the job is
    `slow`. A job with a `delay` waits that many seconds for a later call before it starts.
    """

    def __init__(
        self, session: Session, pool: WorkerPool, *, slow: bool = False, delay: float = 0
    ) -> None:
        self.reply = reactive.value(Reply())
        self.running = reactive.value(False)
        self.progress = reactive.value[tuple[int, int] | None](None)
        self._pool, self._slow, self._delay = pool, slow, delay
        self._next: tuple[Callable[..., Reply], bool] | None = None
        self._task: asyncio.Task[None] | None = None
        session.on_ended(self._cancel)

    def start(self, work: Callable[..., Reply], *, with_progress: bool = False) -> None:
        self._next = work, with_progress
        self.running.set(True)
        if self._task is None:
            self._task = asyncio.create_task(self._run_all(), context=contextvars.Context())

    def clear(self) -> None:
        """Stop at once, and forget the reply."""
        self._cancel()
        self.running.set(False)
        self.progress.set(None)
        self.reply.set(Reply())

    def _cancel(self) -> None:
        if self._task:
            self._task.cancel()
        self._task = self._next = None

    async def _run_all(self) -> None:
        while self._next:
            call, self._next = self._next, None
            await asyncio.sleep(self._delay)
            reply = None if self._next else await self._run(*call)
            async with reactive.lock():
                if reply and not (self._next and self._slow):
                    self.reply.set(reply)
                if is_last := self._next is None:
                    self._task = None
                    self.running.set(False)
                    self.progress.set(None)
                await reactive.flush()
            if is_last:
                return

    async def _run(self, work: Callable[..., Reply], with_progress: bool) -> Reply | None:
        """None if the call was given up for a later one."""

        async def report(done: int, total: int) -> None:
            await asyncio.shield(publish((self.progress, (done, total))))

        on_progress = report if with_progress else None
        call = asyncio.create_task(self._pool.run(work, slow=self._slow, on_progress=on_progress))
        try:
            while not call.done():
                await asyncio.wait([call], timeout=_PATIENCE_SECONDS)
                if self._next and not call.done():
                    return None
            return call.result()
        except WorkerError as error:
            return Reply(notice(str(error)))
        finally:
            call.cancel()


def show(session: Session, name: str, job: Job, form: str | None = None) -> None:
    """Put a job's replies in the output `name`, and their messages beside the fields of `form`."""

    @session.output(id=name, suspend_when_hidden=False)
    @render.ui
    def _html() -> ui.HTML:
        return ui.HTML(job.reply().html)

    @reactive.effect
    async def _busy() -> None:
        await session.send_custom_message("busy", {"output": name, "busy": job.running()})

    @reactive.effect
    async def _fields() -> None:
        if form:
            reply = job.reply()
            message = {"form": form, "problems": reply.problems, "found": reply.found}
            await session.send_custom_message("fields", dict[str, object](message))
