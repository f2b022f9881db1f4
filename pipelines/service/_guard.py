"""Who may use the service: this machine or the token's holder, and never another web origin."""

import hmac
import ipaddress
import re

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pipelines.service._answers import JSON, Answer, error_answer
from wakedb.errors import InputError

_SHORTEST_TOKEN = 16
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
_HEADERS = [
    (b"content-security-policy", _POLICY.encode()),
    (b"x-content-type-options", b"nosniff"),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"cross-origin-opener-policy", b"same-origin"),
    (b"referrer-policy", b"same-origin"),
    (b"cache-control", b"no-cache"),
]


def is_loopback(host: str) -> bool:
    """Judged by the text alone: a name that merely resolves to this machine does not count."""
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def check_access(host: str, token: str | None) -> None:
    make_one = "python -c 'import secrets; print(secrets.token_urlsafe())' makes one."
    if token is None and not is_loopback(host):
        raise InputError(
            f"Other machines could reach the address {host!r}, so it needs a token. "
            f"Set WAKEDB_TOKEN, or give --token; {make_one}"
        )
    if token is not None and not re.fullmatch(rf"[!-~]{{{_SHORTEST_TOKEN},}}", token):
        raise InputError(
            f"The token needs at least {_SHORTEST_TOKEN} ASCII characters and no spaces; {make_one}"
        )


class Guard:
    def __init__(self, app: ASGIApp, *, token: str | None) -> None:
        self._app, self._token = app, token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        app = self._app
        if scope["type"] == "http" and (refusal := self._refusal(scope)):
            asking = {"WWW-Authenticate": "Bearer"} if refusal.status == 401 else None
            app = Response(refusal.body, refusal.status, asking, JSON)
        await app(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> Answer | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "localhost").lower()
        # Another site's name can be pointed at this machine, but that site has no token.
        if self._token is None and not is_loopback(re.sub(r":\d*$", "", host).strip("[]")):
            return error_answer(403, "Without a token, this service answers only as localhost.")
        if not scope["path"].startswith("/api"):
            return None
        if _from_another_origin(headers, host):
            return error_answer(403, "Another site's page may not use this service.")
        if self._token is not None and not _holds(headers, self._token):
            return error_answer(401, "Send this service's token as `Authorization: Bearer TOKEN`.")
        return None


def _from_another_origin(headers: Headers, host: str) -> bool:
    """Browsers set these headers, and no page can change them. Other clients send neither."""
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    return headers.get("origin", f"http://{host}").lower().partition("://")[2] != host


def _holds(headers: Headers, token: str) -> bool:
    scheme, _, given = headers.get("authorization", "").partition(" ")
    return scheme.lower() == "bearer" and hmac.compare_digest(given.encode(), token.encode())
