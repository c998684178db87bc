// A whole video's text along its timeline: a lane for each kind, as high as there are lines on screen.

import { el, percent } from "../dom.js";
import { clock } from "../format.js";
import { kindLabel } from "./hits.js";
import { movePlayhead, placed, span } from "./timeline.js";

const RULER_MARKS = [0, 0.25, 0.5, 0.75, 1];

function bars(kind, counts) {
  const most = Math.max(...counts);
  const changes = [...counts.keys()].filter((at) => counts[at] !== counts[at - 1]);
  return changes.map((from, at) => {
    const style = {
      ...placed(from, changes[at + 1] ?? counts.length, counts.length),
      "--share": percent(counts[from], most),
    };
    return counts[from] > 0 && span(kind, { style });
  });
}

export function createLanes(video, counts, onSeek) {
  const kinds = Object.keys(counts);
  const tracks = el(
    "div.tracks",
    { onclick },
    kinds.map((kind) => el("div.track", bars(kind, counts[kind]))),
  );
  const ruler = el(
    "div.about.ruler",
    RULER_MARKS.map((share) => el("span", clock(share * video.duration))),
  );
  const element = el(
    "div.lanes",
    { "aria-hidden": "true", hidden: !kinds.length },
    el("div.names", kinds.map(kindLabel)),
    tracks,
    ruler,
  );

  function onclick(event) {
    const { left, width } = tracks.getBoundingClientRect();
    onSeek(((event.clientX - left) / width) * video.duration);
  }
  return { element, follow: (time) => movePlayhead(tracks, time, video.duration) };
}
