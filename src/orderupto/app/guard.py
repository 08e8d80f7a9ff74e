"""Keep other web sites away from the app, and the app's page away from other hosts."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"
_POLICY = (
    "default-src 'self'; connect-src 'self' ws://{host}; img-src 'self' data:; "
    "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class Guard:
    """Refuse a request whose Host or Origin is not the app's own.

    Any site can make a browser call 127.0.0.1. Such a call carries that site's Origin, or its
    Host if the site has pointed its own name here.
    """

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        self._address = f"http://{HOST}:{port}/"
        suffix = "" if port == 80 else f":{port}"
        self._hosts = [HOST + suffix, "localhost" + suffix]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        headers = Headers(scope=scope)
        host = ",".join(headers.getlist("host")).lower()
        if host not in self._hosts or set(headers.getlist("origin")) - {f"http://{host}"}:
            await self._refuse(scope, receive, send)
            return

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(
                    {
                        "Content-Security-Policy": _POLICY.format(host=host),
                        "X-Content-Type-Options": "nosniff",
                        "Cache-Control": "no-cache",
                    }
                )
            await send(message)

        await self._app(scope, receive, send_with_policy)

    async def _refuse(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # before the handshake, this is a 403
        else:
            text = f"orderupto answers only its own page, at {self._address}"
            await PlainTextResponse(text, status_code=403)(scope, receive, send)
