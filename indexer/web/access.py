"""Who may use the server, and what a browser may do with its answers."""

import hmac
import ipaddress
from pathlib import Path
from urllib.parse import parse_qs, quote

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

STATIC = Path(__file__).with_name("static")
_LONGEST_FORM = 4096
_COOKIE_SECONDS = 30 * 24 * 3600
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "media-src 'self' blob:; connect-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    # The same port may serve another index tomorrow, with other pictures under the same ids.
    "Cache-Control": "private, no-cache",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Gate:
    """Without a token only requests addressed to this machine pass; with one, only those that carry it."""

    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app = app
        self._token = token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = None
        if scope["type"] == "http":
            request = Request(scope, receive)
            refusal = await _check_token(request, self._token) if self._token else _check_host(request)
        await (refusal or self._app)(scope, receive, send_with_headers)


def _check_host(request: Request) -> Response | None:
    """Another site can point its own name at 127.0.0.1, and its scripts would then read the index."""
    host = request.headers.get("host", "")
    name, _, port = host.rpartition(":")
    if is_loopback(name if port.isdigit() else host):
        return None
    return JSONResponse(
        {"detail": "Use localhost, or give the server a token to reach it by another name."}, 400
    )


async def _check_token(request: Request, token: str) -> Response | None:
    path = request.scope["path"]
    scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
    name, proof = _cookie(token)
    has_token = scheme.lower() == "bearer" and _same(bearer, token)
    if request.method == "POST":
        return await _sign_in(request, token)
    # The sign-in page needs its styles, and they hold nothing of the index.
    if has_token or _same(request.cookies.get(name, ""), proof) or path.startswith("/static/"):
        return None
    if path.startswith("/api/"):
        detail = {"detail": "This server needs its token, as in: Authorization: Bearer TOKEN"}
        return JSONResponse(detail, 401, {"WWW-Authenticate": "Bearer"})
    return _sign_in_page(was_wrong=False)


async def _sign_in(request: Request, token: str) -> Response:
    """The form posts to the page that was asked for, so a shared link survives signing in."""
    form = b""
    async for piece in request.stream():
        form += piece
        if len(form) > _LONGEST_FORM:
            return _sign_in_page(was_wrong=True)
    if not _same(parse_qs(form.decode("latin-1")).get("token", [""])[0].strip(), token):
        return _sign_in_page(was_wrong=True)
    # With one leading slash only: two would name another host.
    page = "/" + quote(request.scope["path"].lstrip("/"))
    query = request.scope["query_string"].decode("latin-1")
    response = RedirectResponse(f"{page}?{query}" if query else page, 303)
    is_secure = request.scope["scheme"] == "https"
    response.set_cookie(*_cookie(token), _COOKIE_SECONDS, secure=is_secure, httponly=True, samesite="lax")
    return response


def _sign_in_page(*, was_wrong: bool) -> Response:
    page = (STATIC / "sign-in.html").read_text(encoding="utf-8")
    page = page.replace('role="alert" hidden', 'role="alert"') if was_wrong else page
    return HTMLResponse(page, 401, {"WWW-Authenticate": "Bearer"})


def _cookie(token: str) -> tuple[str, str]:
    """A name and a value. Cookies ignore ports, so two servers on one host need two names."""
    name, value = (hmac.new(token.encode(), purpose, "sha256").hexdigest() for purpose in (b"name", b"value"))
    return f"framedex-{name[:4]}", value


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(), secret.encode())
