"""What every request must pass before a page sees it."""

import secrets
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
MOST_ADDRESS_BYTES = 32_000
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",  # other work may be served at this address tomorrow
}


@dataclass(frozen=True)
class Guard:
    app: ASGIApp
    port: int
    prefix: str
    """The token, as the first part of every path. It is empty for a page that has none."""
    most_body_bytes: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (self._refusal(scope) or self.app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> Response | None:
        """A foreign Host is another site's name for this computer, and a foreign Origin is that site's script."""
        headers = Headers(scope=scope)
        hosts = {f"{name}:{self.port}" for name in (LOOPBACK, "localhost")}
        hosts |= {LOOPBACK, "localhost"} if self.port == 80 else set()
        host = headers.get("host", "").lower()
        if host not in hosts:
            return PlainTextResponse(f"This page is served only as http://{LOOPBACK}:{self.port}/.", 400)
        if headers.get("origin", f"http://{host}").lower() != f"http://{host}":
            return PlainTextResponse("Other sites may not use this page.", 403)
        if len(scope["path"]) + len(scope["query_string"]) > MOST_ADDRESS_BYTES:
            return PlainTextResponse(f"The address is longer than the limit of {MOST_ADDRESS_BYTES:,} bytes.", 414)
        if not secrets.compare_digest(scope["path"][: len(self.prefix)].encode(errors="replace"), self.prefix.encode()):
            return PlainTextResponse("This address lacks its token. Open the whole address that bayesver printed.", 403)
        if "transfer-encoding" in headers or int(headers.get("content-length", 0)) > self.most_body_bytes:
            most = self.most_body_bytes // 10**6
            limit = f"must state its length, and be at most {most} MB" if most else "has no body"
            return PlainTextResponse(f"A request to this page {limit}.", 413)
        return None
