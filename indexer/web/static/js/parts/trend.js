// A search's time on screen: a chart over time, and counts by kind and folder. Each part narrows the search.

import { address, get } from "../api.js";
import { el, fill, percent } from "../dom.js";
import { capitalised, counted, lasting } from "../format.js";
import { isPeriod, nextStart, periodFilters, periodName, startOf } from "../periods.js";
import { kindLabel } from "./hits.js";

const GROUPINGS = new URLSearchParams(["total", "time", "kind", "folder"].map((by) => ["by", by]));
const ROWS_SHOWN = 5;
// Past this many, periods without hits are left out: one wrongly dated file must not flatten the chart.
const MOST_COLUMNS = 144;

const summary = ({ hits, seconds }) => `${counted(hits, "hit")}, ${lasting(seconds)} on screen`;
const longest = (counts) => Math.max(...counts.map(({ seconds }) => seconds));

function startsBetween(by, first, last) {
  const starts = [first];
  while (starts.at(-1) < last && starts.length <= MOST_COLUMNS) starts.push(nextStart(by, starts.at(-1)));
  return starts.length > MOST_COLUMNS ? null : starts;
}

function chart(counts, narrowed) {
  const { by } = counts[0];
  const byStart = new Map(counts.map((count) => [startOf(count.group), count]));
  const known = [...byStart.keys()];
  const starts = startsBetween(by, known[0], known.at(-1)) ?? known;
  const most = longest(counts);

  function column(start) {
    const count = byStart.get(start);
    if (!count) return el("span.column");
    const title = `${periodName(by, start)}: ${summary(count)}`;
    const style = { "--share": percent(count.seconds, most) };
    return el("a.column", { href: narrowed(periodFilters(by, start)), title, "aria-label": title, style });
  }
  const ends = [...new Set([starts[0], starts.at(-1)])].map((start) => el("span", periodName(by, start)));
  return [
    el("p.about", `By ${by} (UTC), up to ${lasting(most)}`),
    el(
      "div.plot",
      { style: { "--columns": starts.length } },
      el("div.columns", starts.map(column)),
      el("p.about.axis", ends),
    ),
  ];
}

function facet(title, counts, name, href) {
  const most = longest(counts);
  const row = (count) =>
    el(
      "li",
      el(
        "a",
        { href: href(count.group), title: count.group, style: { "--share": percent(count.seconds, most) } },
        el("span.name", name(count.group)),
        el("span.muted", `${counted(count.hits, "hit")} · ${lasting(count.seconds)}`),
      ),
    );
  const [first, rest] = [counts.slice(0, ROWS_SHOWN), counts.slice(ROWS_SHOWN)];
  return el(
    "div.facet",
    { role: "group", "aria-label": title },
    el("h3", title),
    el("ul", first.map(row)),
    rest.length > 0 && el("details", el("summary", `${rest.length} more`), el("ul", rest.map(row))),
  );
}

/** The last part of each path, or the last two where that tells them apart, and so on. */
function shortNames(paths) {
  const tail = (path, parts) => path.split("/").slice(-parts).join("/") || path;
  let parts = 1;
  while (new Set(paths.map((path) => tail(path, parts))).size < paths.length) parts += 1;
  return (path) => (path.includes("://") ? path : tail(path, parts));
}

function draw(counts, query) {
  const of = (grouping) => counts.filter(({ by }) => by === grouping);
  const narrowed = (filters) => address("/", query, { hit: null }, filters);
  const folders = of("folder");
  return [
    el(
      "div.chart",
      el("h3", summary(of("total")[0])),
      chart(
        counts.filter(({ by }) => isPeriod(by)),
        narrowed,
      ),
    ),
    facet("By kind", of("kind"), kindLabel, (kind) => narrowed({ kind })),
    facet("By folder", folders, shortNames(folders.map(({ group }) => group)), (video) =>
      narrowed({ video }),
    ),
  ];
}

export function createTrend() {
  const element = el("section.trend.card", { hidden: true, "aria-label": "Time on screen" });

  /** Without a query it hides. The hits do not wait for it, and report a search that cannot be run. */
  async function show(query, signal) {
    // It takes its place at once, so that the hits do not move under the pointer when it arrives.
    element.hidden = !query;
    if (!query) return fill(element);
    const asked = new URLSearchParams(query);
    element.ariaBusy = "true";
    let content = null;
    try {
      const { counts } = await get(address("/api/count", asked, { hit: null }, GROUPINGS), signal);
      content = counts.some(({ hits }) => hits) && draw(counts, asked);
    } catch (error) {
      if (signal.aborted) return;
      content = el("p.muted", `No chart. ${capitalised(error.message)}`);
    }
    fill(element, content);
    element.hidden = !content;
    element.ariaBusy = null;
  }
  return { element, show };
}
