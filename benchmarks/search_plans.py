"""What PostgreSQL does for a search: the scans in the plans of its statements, and the pages that they read.

python -m benchmarks.search_plans postgresql://localhost/big

The index must have been filled by `benchmarks.search`. Pages do not vary with the machine, so two sizes
of index show how each search grows.
"""

import argparse
import json
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, event

from storage.database.database import Database, is_sqlite
from storage.database.location import Location
from storage.search.request import Search
from storage.search.results import page_of

_EXPLAIN = "EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON)"
_DAY: dict[str, Any] = {"since": "2024-01-02", "until": "2024-01-02"}
_SEARCHES = {
    "common_word": Search("with"),
    "middling_word": Search("police"),
    "jersey": Search(jersey="30"),
    "rare_word": Search("misfired"),
    "common_words_apart": Search('"of and long"'),
    "common_words_apart_in_a_day": Search('"of and long"', **_DAY),
    "with_often": Search(jersey="6", with_text="final"),
    "with_seldom": Search(jersey="30", with_text="lose"),
    "with_seldom_in_a_day": Search(jersey="30", with_text="lose", **_DAY),
    "by_time": Search("with", order="time"),
}


def explain(connection: Connection, search: Search) -> dict[str, Any]:
    sent: list[tuple[str, Any]] = []

    def note(_connection: object, _cursor: object, statement: str, values: Any, *_: object) -> None:
        if not statement.startswith("SET"):
            sent.append((statement, values))

    # The first search also samples how common the tokens are.
    page_of(connection, search)
    event.listen(connection, "before_cursor_execute", note)
    hits = len(page_of(connection, search))
    event.remove(connection, "before_cursor_execute", note)
    answers = (
        connection.exec_driver_sql(f"{_EXPLAIN} {statement}", values).scalar_one()
        for statement, values in sent
    )
    plans = [answer[0]["Plan"] for answer in answers]
    return {
        "hits": hits,
        "statements": len(plans),
        "pages": sum(plan["Shared Hit Blocks"] + plan["Shared Read Blocks"] for plan in plans),
        "scans": sorted({scan for plan in plans for scan in _scans(plan)}),
    }


def _scans(node: dict[str, Any]) -> Iterator[str]:
    if "Index Name" in node or node["Node Type"] == "Seq Scan":
        scope = ", one section" if ">>" in node.get("Index Cond", "") else ""
        yield f"{node['Node Type']} on {node.get('Index Name') or node['Relation Name']}{scope}"
    for child in node.get("Plans", ()):
        yield from _scans(child)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("db", metavar="URL")
    with Database(Location.of(parser.parse_args().db), create=False).reading() as reader:
        if is_sqlite(reader):
            parser.error("give a PostgreSQL URL")
        print(json.dumps({name: explain(reader, each) for name, each in _SEARCHES.items()}, indent=2))
