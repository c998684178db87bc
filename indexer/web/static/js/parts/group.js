// One video's hits in the order of time, under a timeline of them.

import { el, fill } from "../dom.js";
import { clock, counted } from "../format.js";
import { hitRow, keyOf } from "./hits.js";
import { placed, span } from "./timeline.js";
import { thumbnail, videoFacts } from "./video-facts.js";

// Hits that overlap stand above one another, until that would make them too thin to click.
const MOST_TIERS = 3;

function stack(entries, track) {
  const ends = [];
  for (const { hit, mark } of entries) {
    const free = ends.findIndex((end) => end <= hit.start);
    const tier = free >= 0 ? free : Math.min(ends.length, MOST_TIERS - 1);
    ends[tier] = Math.max(ends[tier] ?? 0, hit.end);
    mark.style.setProperty("--tier", tier);
  }
  track.style.setProperty("--tiers", ends.length);
}

export function createGroup(video, thumbnailTime, onChoose) {
  const entries = [];
  const rows = el("ol.hits");
  const track = el("div.track", { "aria-hidden": "true" });
  const count = el("span.count");
  const name = el("h2", el("a", { href: `/videos/${video.id}`, title: video.video }, video.name));
  const header = el(
    "header",
    thumbnail(video, thumbnailTime),
    el("div.title", name, videoFacts(video)),
    count,
    track,
  );

  function entry(hit) {
    const style = placed(hit.start, hit.end, video.duration);
    const title = `${clock(hit.start)}  ${hit.text}`;
    const mark = span(hit.kind, { style, title, "data-hit": keyOf(hit), onclick: () => onChoose(hit) });
    return { hit, mark, row: hitRow(hit, onChoose) };
  }

  function add(hits) {
    entries.push(...hits.map(entry));
    entries.sort((one, other) => one.hit.start - other.hit.start);
    stack(entries, track);
    fill(
      track,
      entries.map(({ mark }) => mark),
    );
    fill(
      rows,
      entries.map(({ row }) => row),
    );
    fill(count, counted(entries.length, "hit"));
  }
  return { element: el("section.group.card", header, rows), track, add };
}
