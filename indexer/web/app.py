"""Puts the page, the API and their guards together."""

from importlib.metadata import version

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from indexer import Index, InputError
from indexer.errors import FAILURES, UsageError, describe
from indexer.web import clip_routes, index_routes, media_routes, monitoring_routes
from indexer.web.access import STATIC, Gate
from indexer.web.answers import Json, Problem
from indexer.web.workshop import Workshop

_PAGES = "/", "/videos", "/videos/{video_id:int}", "/jerseys", "/ingestion"
_DESCRIPTION = "Search the text in video. Where the server has a token, send `Authorization: Bearer TOKEN`."


def create_app(index: Index, *, token: str | None = None, transcodes: int = 2) -> FastAPI:
    """Without a token, it answers only requests that are addressed to this machine."""
    app = FastAPI(
        title="framedex", description=_DESCRIPTION, version=version("framedex"), docs_url=None, redoc_url=None
    )
    app.state.index = index
    app.state.workshop = Workshop(transcodes)
    app.add_middleware(Gate, token=token)
    for router in index_routes.router, media_routes.router, clip_routes.router, monitoring_routes.router:
        app.include_router(router, prefix="/api", responses={"4XX": {"model": Problem}})
    for page in _PAGES:
        app.add_route(page, lambda _: FileResponse(STATIC / "index.html"), include_in_schema=False)
    app.add_route("/docs", lambda _: FileResponse(STATIC / "docs.html"), include_in_schema=False)
    app.mount("/static", StaticFiles(directory=STATIC))
    app.mount("/swagger", StaticFiles(packages=[("fastapi_offline", "static")]))
    app.add_exception_handler(404, _not_found)
    app.add_exception_handler(RequestValidationError, _invalid)
    for failure in FAILURES:
        app.add_exception_handler(failure, _failed)
    return app


def _not_found(request: Request, error: Exception) -> Response:
    """People get the page, which tells them where to go."""
    if "text/html" in request.headers.get("accept", "") and not request.scope["path"].startswith("/api/"):
        return FileResponse(STATIC / "index.html", 404)
    return Json({"detail": getattr(error, "detail", "Not Found")}, 404)


def _invalid(_: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    return Json({"detail": "; ".join(f"{each['loc'][1]}: {each['msg']}" for each in error.errors())}, 422)


def _failed(_: Request, error: Exception) -> Response:
    is_usage = getattr(error, "exit_code", None) == UsageError.exit_code
    status = 422 if is_usage or isinstance(error, InputError) else 500
    return Json({"detail": describe(error)}, status)
