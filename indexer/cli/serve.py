"""`framedex serve`."""

import re
import socket
from contextlib import suppress
from typing import Annotated

import typer

from indexer.cli.options import Db
from indexer.cli.output import count, note
from indexer.errors import FramedexError, UsageError

# Nothing slows down guessing, so the token must be too long to guess.
_SHORTEST_TOKEN = 16
_MAKE_TOKEN = "python -c 'import secrets; print(secrets.token_urlsafe())'"
# A browser keeps a paused video's connection open, and Ctrl-C must not wait for it.
_SHUTDOWN_SECONDS = 2


def serve(
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, help="0 takes a free one.")
    ] = 8000,
    host: Annotated[
        str, typer.Option("--host", metavar="ADDRESS", help="Any but a loopback address needs a token.")
    ] = "127.0.0.1",
    token: Annotated[
        str | None,
        typer.Option("--token", metavar="TOKEN", envvar="FRAMEDEX_TOKEN", help="What visitors sign in with."),
    ] = None,
    transcodes: Annotated[
        int, typer.Option("--transcodes", metavar="N", min=1, help="Clips that may be transcoded at once.")
    ] = 2,
    db: Db = None,
) -> None:
    """Serve the search page and the HTTP API."""
    import uvicorn

    from indexer import Index
    from indexer.web.access import is_loopback
    from indexer.web.app import create_app

    if token is None and not is_loopback(host):
        raise UsageError(f"other machines can reach {host}: set FRAMEDEX_TOKEN; {_MAKE_TOKEN} makes one")
    if token is not None and not re.fullmatch(rf"[!-~]{{{_SHORTEST_TOKEN},}}", token):
        raise UsageError(
            f"a token needs {_SHORTEST_TOKEN} or more ASCII characters and no space: try {_MAKE_TOKEN}"
        )
    with Index(db) as index:
        videos = sum(index.count_videos().values())
        app = create_app(index, token=token, transcodes=transcodes)
        config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=_SHUTDOWN_SECONDS)
        with _listen(host.strip("[]"), port) as listener:
            note(f"serving {count(videos, 'video')}; Ctrl-C stops")
            print(_address(listener), flush=True)
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = (error.strerror or "").partition(" (")[0]
        raise FramedexError(
            f"cannot listen on {host}, port {port}: {cause}; try another --port or --host"
        ) from None


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = socket.gethostname() if host in ("0.0.0.0", "::") else host
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
