"""What a web server says about a file, which FFmpeg does not pass on."""

import base64
from email.message import Message
from http.client import HTTPException
from urllib.parse import unquote, urlsplit
from urllib.request import (
    HTTPDefaultErrorHandler,
    HTTPErrorProcessor,
    HTTPHandler,
    HTTPRedirectHandler,
    HTTPSHandler,
    OpenerDirector,
    ProxyHandler,
    Request,
    UnknownHandler,
)

from indexer.decoding.live.address import Address

_TIMEOUT = 5.0
# A redirect can lead to no other protocol than these.
_HANDLERS = (
    ProxyHandler,
    HTTPHandler,
    HTTPSHandler,
    UnknownHandler,
    HTTPRedirectHandler,
    HTTPErrorProcessor,
    HTTPDefaultErrorHandler,
)


def headers_of(address: Address) -> Message:
    """The answer to a HEAD request, or no headers if the server gives none."""
    opener = OpenerDirector()
    for handler in _HANDLERS:
        opener.add_handler(handler())
    try:
        request = Request(address.url_without_login, method="HEAD")
        if login := urlsplit(address.url).netloc.rpartition("@")[0]:
            token = base64.b64encode(unquote(login).encode()).decode()
            request.add_unredirected_header("Authorization", f"Basic {token}")
        with opener.open(request, timeout=_TIMEOUT) as response:
            headers: Message = response.headers
            return headers
    except (OSError, HTTPException, ValueError):
        return Message()
