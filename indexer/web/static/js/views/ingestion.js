import { address, get } from "../api.js";
import { el, fill } from "../dom.js";
import { capitalised, clock, counted, day } from "../format.js";
import { emptyIndex, loadInto, notice } from "../parts/notices.js";
import { moreButton } from "../parts/paging.js";
import { STATE_NAMES } from "../parts/video-facts.js";
import { setTitle } from "../router.js";

const REFRESH_MS = 5000;
const BY_URGENCY = ["failed", "indexing", "waiting", "done"];
const ADVICE = {
  failed: [
    "Nothing has failed",
    "Mend or replace the file, or try it again as it is with framedex index FILE.",
  ],
  indexing: ["Nothing is being indexed", "What has been read so far can already be searched."],
  waiting: ["Nothing is waiting", "The next framedex ingest takes these up, from where they stopped."],
  done: ["Nothing is indexed yet", null],
};

function outcome(video) {
  if (video.state === "failed") {
    const cause = (video.error ?? "No cause was recorded").replace(`${video.video}: `, "");
    return [el("p.problem", capitalised(cause)), el("span.about", counted(video.attempts, "attempt"))];
  }
  if (video.state === "done") {
    return [
      el(
        "span.about",
        el("span", counted(video.sightings, "sighting")),
        el("span", `Indexed on ${day(video.indexed_at)}`),
      ),
      video.is_missing && el("p.warning", "The file has vanished; its text can still be searched"),
      video.warnings.map((warning) => el("p.warning", capitalised(warning))),
    ];
  }
  if (video.is_live) return el("span.about", `${clock(video.position)} of the stream so far`);
  return (
    video.position > 0 &&
    video.position < video.duration && [
      el("progress", { max: video.duration, value: video.position, "aria-label": "Progress" }),
      el("span.about", `${clock(video.position)} of ${clock(video.duration)}`),
    ]
  );
}

const row = (video) =>
  el(
    "li",
    el(
      "div",
      el("h2", el("a", { href: `/videos/${video.id}` }, video.name)),
      el("p.muted.path", video.video),
    ),
    el("div", outcome(video)),
  );

const tile = (state, count, isCurrent) =>
  el(
    `a.tile.card.state-${state}`,
    { href: `/ingestion?state=${state}`, "aria-current": isCurrent && "true" },
    el("span.badge", STATE_NAMES[state]),
    el("b", count.toLocaleString("en")),
  );

export function ingestionView() {
  const report = el("div.stack");
  let isBrowsing = false;

  async function build(asked, signal) {
    const counts = await get("/api/ingestion", signal);
    if (!Object.values(counts).some(Boolean)) return emptyIndex();
    const state = BY_URGENCY.includes(asked) ? asked : BY_URGENCY.find((each) => counts[each]);
    const first = await get(address("/api/videos", { state }), signal);
    const rows = el("ul.files.card", first.videos.map(row));
    const [none, advice] = ADVICE[state];
    const more = moreButton("/api/videos", { state }, first, signal, (page) => {
      isBrowsing = true;
      rows.append(...page.videos.map(row));
    });
    return [
      el(
        "nav.tiles",
        { "aria-label": "States" },
        Object.keys(STATE_NAMES).map((each) => tile(each, counts[each], each === state)),
      ),
      first.videos.length ? [advice && el("p.muted", advice), rows, more] : notice("film", none),
    ];
  }

  function replaceKeepingFocus(content) {
    const focused = report.contains(document.activeElement) && document.activeElement.href;
    fill(report, content);
    [...report.querySelectorAll("a")].find((link) => link.href === focused)?.focus({ preventScroll: true });
  }

  async function show(query, signal) {
    const hadFocus = report.contains(document.activeElement);
    setTitle("Ingestion");
    isBrowsing = false;
    await loadInto(report, signal, () => build(query.get("state"), signal));
    if (hadFocus) report.querySelector("[aria-current]")?.focus();
    // A refresh would take away later pages, or a cause that is being copied. One that fails changes nothing.
    const timer = setInterval(() => {
      if (signal.aborted) return clearInterval(timer);
      if (document.hidden || isBrowsing || !getSelection().isCollapsed) return;
      build(query.get("state"), signal).then(replaceKeepingFocus, () => {});
    }, REFRESH_MS);
  }
  return { element: el("div.stack", el("header.heading", el("h1", "Ingestion")), report), show };
}
