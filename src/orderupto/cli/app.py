"""`orderupto app`: the pages in the browser."""

import threading
from importlib.util import find_spec
from typing import Annotated

import typer

from orderupto.errors import InputError


def serve(
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="By default 8642, or a free port."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Plan a chain, get advice and explore the models in the browser.

    It runs on this computer alone, needs no network and sends nothing anywhere.

    \b
    Examples:
      orderupto app
      orderupto app --port 9000 --no-browser
    """
    if find_spec("shiny") is None:
        raise InputError(
            "the app needs Shiny, from the extra `app`; install it with "
            "`pip install shiny`, or in a clone run `make app`"
        )
    import webbrowser

    from orderupto.app import server

    listener = server.listen(port)
    address = "http://{}:{}/".format(*listener.getsockname())

    def announce() -> None:
        print(f"orderupto is at {address} (Ctrl-C stops it)", flush=True)
        if not no_browser:  # a text browser would block the server until it is closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    server.run(listener, announce)
