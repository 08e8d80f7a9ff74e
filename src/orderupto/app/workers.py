"""Processes that do all computing and drawing.

In the server's own process, one long run would hold up every tab, and could not be stopped.
Threads would not do either: matplotlib's settings and the warning filters are global.
"""

import asyncio
import multiprocessing
import signal
import time
import traceback
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

MOST_WORKERS = 8
_MOST_IDLE = 2
_SPARE_AFTER_SECONDS = 2
_PROGRESS_SECONDS = 0.1

OnProgress = Callable[[int, int], Awaitable[None]]


class WorkerError(RuntimeError):
    """A job failed for a reason other than its input."""


class Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_work, args=(far_end,), daemon=True)
        self._process.start()
        far_end.close()
        self._thread = ThreadPoolExecutor(1)
        self.is_warm = False

    async def call(self, work: Callable[..., Any], on_progress: OnProgress | None = None) -> Any:
        """With `on_progress`, `work` gets the argument `progress`."""
        wait_for = asyncio.get_running_loop().run_in_executor
        try:
            await wait_for(self._thread, self._pipe.send, (work, on_progress is not None))
            while True:
                kind, value = await wait_for(self._thread, self._pipe.recv)
                if kind == "result":
                    return value
                if kind == "fault":
                    raise WorkerError(
                        f"This is a fault in orderupto, not in your input ({value}). "
                        "The terminal has the details."
                    )
                if on_progress:
                    await on_progress(*value)
        except (EOFError, OSError):
            raise WorkerError("The run stopped, perhaps for lack of memory.") from None

    def stop(self) -> None:
        self._process.kill()
        self._process.join(timeout=1)  # so that it writes nothing after its folder is removed
        self._thread.shutdown(wait=False)


class WorkerPool:
    """A job takes an idle worker or starts one, so that it does not wait for another job."""

    def __init__(self, warm_up: Callable[[], object]) -> None:
        self._warm_up = warm_up
        self._idle: list[Worker] = []
        self._all: set[Worker] = set()
        self._places = asyncio.Semaphore(MOST_WORKERS)
        self._spare: asyncio.Task[None] | None = None

    def start(self) -> None:
        """One worker is for the first page, which should not wait for the other's warm-up."""
        self._idle.append(self._new_worker())
        self._spare = asyncio.create_task(self._add_spare())

    def stop(self) -> None:
        for worker in list(self._all):
            self._discard(worker)

    async def run(
        self, work: Callable[..., Any], *, slow: bool = False, on_progress: OnProgress | None = None
    ) -> Any:
        """Cancelling this ends the worker. A `slow` job leaves the warmest one to the sliders."""
        async with self._places:
            worker = self._idle.pop(0 if slow else -1) if self._idle else self._new_worker()
            timer = asyncio.get_running_loop().call_later(_SPARE_AFTER_SECONDS, self._keep_spare)
            try:
                return await self._call(worker, work, on_progress)
            finally:
                timer.cancel()

    async def _call(
        self, worker: Worker, work: Callable[..., Any], on_progress: OnProgress | None
    ) -> Any:
        try:
            result = await worker.call(work, on_progress)
        except BaseException:
            self._discard(worker)
            raise
        self._idle = sorted([*self._idle, worker], key=lambda each: each.is_warm)
        if len(self._idle) > _MOST_IDLE:
            self._discard(self._idle.pop(0))
        return result

    def _keep_spare(self) -> None:
        if not self._idle and (self._spare is None or self._spare.done()):
            self._spare = asyncio.create_task(self._add_spare())

    async def _add_spare(self) -> None:
        worker = self._new_worker()
        worker.is_warm = True
        with suppress(WorkerError):  # a real job will meet the same fault, and show it
            await self._call(worker, self._warm_up, None)

    def _new_worker(self) -> Worker:
        worker = Worker()
        self._all.add(worker)
        return worker

    def _discard(self, worker: Worker) -> None:
        self._all.discard(worker)
        worker.stop()


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends us
    reported = 0.0

    def progress(done: int, total: int) -> None:
        nonlocal reported
        if time.monotonic() > reported + _PROGRESS_SECONDS:
            reported = time.monotonic()
            pipe.send(("progress", (done, total)))

    with suppress(EOFError, ConnectionError):
        while True:
            work, with_progress = pipe.recv()
            try:
                answer = "result", work(progress=progress) if with_progress else work()
            except Exception as error:
                traceback.print_exc()
                answer = "fault", type(error).__name__
            pipe.send(answer)
