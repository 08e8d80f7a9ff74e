"""The app as a whole: its page, its sessions and the socket that it listens on."""

import os
import signal
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import uvicorn
from htmltools import HTMLDependency
from shiny import App, Inputs, Outputs, Session, reactive, ui
from starlette.applications import Starlette
from starlette.responses import PlainTextResponse
from starlette.routing import Mount

from orderupto.app import (
    advise_form,
    advise_page,
    controls,
    explore_page,
    plan_form,
    plan_page,
    plan_ranges,
)
from orderupto.app.explore_jobs import warm_up
from orderupto.app.guard import HOST, Guard
from orderupto.app.lessons import LESSONS
from orderupto.app.replies import fill
from orderupto.app.tabs import MAX_UPLOAD_BYTES, OVER_THE_LIMIT, OpenTabs
from orderupto.app.workers import WorkerPool
from orderupto.errors import InputError

USUAL_PORT = 8642
_PAGES = {"plan": plan_page, "advise": advise_page, "explore": explore_page}


def listen(port: int | None) -> socket.socket:
    """On this machine only. Without a port: the usual one, or else any that is free."""
    if port is None:
        with suppress(OSError):
            return socket.create_server((HOST, USUAL_PORT))
    try:
        return socket.create_server((HOST, port or 0))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(
            f"--port: {port} cannot be used ({reason}); give another, or leave it out"
        ) from None


def run(listener: socket.socket, when_ready: Callable[[], None]) -> None:
    """Serve until Ctrl-C, or until the terminal closes."""
    app = Guard(_application(when_ready), listener.getsockname()[1])
    settings = uvicorn.Config(
        app,
        log_level="warning",
        proxy_headers=False,
        ws_ping_interval=None,  # a sleeping laptop should find its page as it left it
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=2,
    )
    server = uvicorn.Server(settings)
    # By default a hang-up ends the process at once, and would leave the uploaded files behind.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, lambda *_: setattr(server, "should_exit", True))
    with suppress(KeyboardInterrupt):
        server.run([listener])


def _application(when_ready: Callable[[], None]) -> Starlette:
    os.environ["SHINY_OTEL_COLLECT"] = "none"  # or Shiny reports to any collector that is set up
    pool = WorkerPool(warm_up)
    tabs = OpenTabs(pool)

    def session_code(inputs: Inputs, outputs: Outputs, session: Session) -> None:
        tab, waiting = tabs.open(session), dict(_PAGES)

        @reactive.effect
        @reactive.event(inputs.page)
        def _start_page_on_first_visit() -> None:
            if page := waiting.pop(str(inputs.page()), None):
                page.start(tab)

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        pool.start()
        when_ready()
        try:
            yield
        finally:
            pool.stop()
            tabs.close()

    shiny = App(
        _page(), session_code, static_assets={"/static": Path(__file__).with_name("static")}
    )
    unused = Mount("/session", PlainTextResponse("Not Found", 404))  # Shiny's own uploads
    return Starlette(routes=[*tabs.routes, unused, Mount("/", shiny)], lifespan=lifespan)


def _page() -> ui.TagList:
    body = fill(
        "body",
        plan=plan_form,
        varied=plan_ranges.VARIED,
        advise=advise_form,
        models=controls.all_models(),
        lessons=LESSONS,
        lesson_address=controls.lesson_address,
        upload_limit=MAX_UPLOAD_BYTES,
        over_the_limit=OVER_THE_LIMIT,
    )
    # A higher version replaces Shiny's spinners, whose inline script the guard's policy forbids.
    no_spinners = HTMLDependency("shiny-busy-indicators", "999")
    return ui.TagList(ui.head_content(ui.HTML(fill("head"))), no_spinners, ui.HTML(body))
