import { el, picture } from "../dom.js";
import { clock, day } from "../format.js";
import { icon } from "../icons.js";

export function thumbnail(video, time) {
  const source = `/api/videos/${video.id}/thumbnail?time=${time}`;
  return el(
    "span.thumbnail",
    icon("film"),
    video.playback !== "offline" && picture(source, { fetchpriority: "low" }),
  );
}

// A date that the recording or the clock gave needs no remark.
const GUESSED_FROM = { name: "its name", file_time: "the file's time" };

export function dateOf({ date, date_source: source }) {
  const remark = source in GUESSED_FROM && el("span.muted", ` (by ${GUESSED_FROM[source]})`);
  return date && [day(date), remark];
}

function whyOffline(video) {
  if (video.is_live) return "Stream";
  return video.width === 0 ? "Captions only" : "Offline";
}

export const videoFacts = (video, ...more) =>
  el(
    "span.about",
    [dateOf(video), clock(video.duration), ...more].filter(Boolean).map((fact) => el("span", fact)),
    video.playback === "offline" && el("span.badge", whyOffline(video)),
  );

export const STATE_NAMES = { done: "Indexed", indexing: "In progress", waiting: "Waiting", failed: "Failed" };

export const stateBadge = (state) => el(`span.badge.state-${state}`, STATE_NAMES[state]);
