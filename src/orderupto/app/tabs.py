"""Each browser tab's own folder, and the only two routes by which a file comes in or goes out.

Shiny's file input is not used: its value is a path, and a page can set any input.
"""

import json
import re
import shutil
import tempfile
from collections.abc import Awaitable, Callable
from pathlib import Path

from shiny import Session, reactive
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

from orderupto.app.jobs import Job, publish
from orderupto.app.workers import WorkerError, WorkerPool
from orderupto.errors import InputError

MAX_UPLOAD_BYTES = 100_000_000
OVER_THE_LIMIT = (
    f"is over the app's limit of {MAX_UPLOAD_BYTES // 10**6} MB for a file; "
    "use the command, or a smaller file"
)
_LONGEST_NAME_BYTES = 200


class Tab:
    """A page's code names the uploads that it takes, and the downloads that it offers.

    A download gets what the page sent with its request, and gives a file or the reason for none.
    """

    def __init__(self, session: Session, pool: WorkerPool) -> None:
        self.session, self.pool = session, pool
        self.uploads: dict[str, reactive.Value[Path | None]] = {}
        self.downloads: dict[str, Callable[[object], Awaitable[Path | str]]] = {}
        self._folder = tempfile.TemporaryDirectory(prefix="orderupto-", ignore_cleanup_errors=True)

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self._folder.name))

    def job(self, *, slow: bool = False, delay: float = 0) -> Job:
        return Job(self.session, self.pool, slow=slow, delay=delay)

    def upload(self, name: str) -> reactive.Value[Path | None]:
        return self.uploads.setdefault(name, reactive.value(None))

    def close(self) -> None:
        self._folder.cleanup()


class OpenTabs:
    """A tab is known by its session's id, which is random and told to that tab alone."""

    def __init__(self, pool: WorkerPool) -> None:
        self._pool = pool
        self._tabs: dict[str, Tab] = {}
        self.routes = [
            Route("/upload/{tab}/{slot}", self._upload, methods=["POST"]),
            Route("/download/{tab}/{name}", self._download, methods=["POST"]),
        ]

    def open(self, session: Session) -> Tab:
        tab = self._tabs[session.id] = Tab(session, self._pool)
        session.on_ended(lambda: self._tabs.pop(session.id).close())
        return tab

    def close(self) -> None:
        """Remove the files of any tab that is still open when the app stops."""
        for tab in self._tabs.values():
            tab.close()

    async def _upload(self, request: Request) -> Response:
        tab = self._tabs.get(request.path_params["tab"])
        slot = tab.uploads.get(request.path_params["slot"]) if tab else None
        if tab is None or slot is None:
            return PlainTextResponse("This page has closed; reload it.", 404)
        path = tab.new_folder() / plain_name(request.query_params.get("name", ""))
        try:
            await _receive(request, path)
        except (InputError, OSError, ClientDisconnect) as error:
            shutil.rmtree(path.parent, ignore_errors=True)
            if isinstance(error, InputError):
                return PlainTextResponse(f"{path.name}: {error}", 413)
            return PlainTextResponse(f"{path.name}: could not be stored; is the disk full?", 507)
        await publish((slot, path))
        return Response(status_code=204)

    async def _download(self, request: Request) -> Response:
        tab = self._tabs.get(request.path_params["tab"])
        make = tab.downloads.get(request.path_params["name"]) if tab else None
        if make is None:
            return PlainTextResponse("This page has closed; reload it.", 404)
        try:
            details = json.loads(await request.body())
        except ValueError:
            return PlainTextResponse("The request is not JSON.", 400)
        try:
            with reactive.isolate():
                made = await make(details)
        except WorkerError as error:
            return PlainTextResponse(str(error), 500)
        if isinstance(made, str):
            return PlainTextResponse(made)
        return FileResponse(made, filename=made.name)


async def _receive(request: Request, path: Path) -> None:
    if int(request.headers.get("content-length", 0)) > MAX_UPLOAD_BYTES:
        raise InputError(OVER_THE_LIMIT)
    with path.open("wb") as file:
        async for chunk in request.stream():
            if file.tell() + len(chunk) > MAX_UPLOAD_BYTES:
                raise InputError(OVER_THE_LIMIT)
            file.write(chunk)


def plain_name(name: str) -> str:
    """A file's name for messages, with nothing in it that leads to another folder.

    >>> plain_name("Sales 2024.csv"), plain_name("../a/b.csv"), plain_name("..")
    ('Sales 2024.csv', '_a_b.csv', 'file')
    """
    name = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", name)
    end = name.encode(errors="replace")[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
    return end.strip(". ").lstrip("-") or "file"
