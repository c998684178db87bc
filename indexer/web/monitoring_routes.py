"""The routes that count hits and report new ones."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import StreamingResponse
from pydantic import Field

from indexer.errors import UsageError
from indexer.exports.text import as_json
from indexer.watching import POLL_SECONDS, Watch
from indexer.web.answers import Counts, Json, hit_json
from indexer.web.parameters import Filters, SharedFilters, Text, TheIndex
from indexer.web.workshop import TheWorkshop, place
from storage.search.counting import GROUPINGS

# Counting takes a few seconds for this many.
_MOST_COUNTED = 500_000
_MOST_QUERIES = 8
# A proxy closes a connection that is silent for long.
_POLLS_PER_HEARTBEAT = 30

router = APIRouter(tags=["Search"])


class CountParameters(SharedFilters):
    q: list[Text] = Field([""], max_length=_MOST_QUERIES, description="Repeat it to compare queries.")
    by: list[Text] = Field(["day"], max_length=len(GROUPINGS), description=f"{', '.join(GROUPINGS)}.")


@router.get("/count", response_model=Counts)
async def count(asked: Annotated[CountParameters, Query()], index: TheIndex, workshop: TheWorkshop) -> Json:
    """The number of hits and their seconds on screen, for each query and group."""
    searches = [replace(asked.filters(), query=query) for query in asked.q]
    counting = partial(index.count, *searches, by=asked.by, most=_MOST_COUNTED)
    counts = await to_thread.run_sync(counting, limiter=workshop.counts)
    return Json({"counts": [each.to_json() for each in counts]})


def _hold_watch(workshop: TheWorkshop) -> Iterator[None]:
    """Until the answer has ended, however it ends."""
    with place(workshop.watches):
        yield


@router.get("/watch", response_class=Response, dependencies=[Depends(_hold_watch)])
def watch(asked: Annotated[Filters, Query()], index: TheIndex) -> Response:
    """Server-sent events: the `data` of each is a hit that was stored after the answer began."""
    search = asked.search(limit=None)
    if search.is_blank:
        raise UsageError("say what to watch for: a query, a jersey or another filter")
    return StreamingResponse(_events_of(index.watch(search)), media_type="text/event-stream")


async def _events_of(watching: Watch) -> AsyncIterator[str]:
    while True:
        yield ": watching\n\n"
        for _ in range(_POLLS_PER_HEARTBEAT):
            await asyncio.sleep(POLL_SECONDS)
            for hit in await to_thread.run_sync(watching.poll):
                yield f"data: {as_json(hit_json(hit))}\n\n"
