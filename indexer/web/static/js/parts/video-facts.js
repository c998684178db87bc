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

export const videoFacts = (video, ...more) =>
  el(
    "span.about",
    [video.recorded_at && day(video.recorded_at), clock(video.duration), ...more]
      .filter(Boolean)
      .map((fact) => el("span", fact)),
    video.is_live ? el("span.badge", "Stream") : video.playback === "offline" && el("span.badge", "Offline"),
  );

export const STATE_NAMES = { done: "Indexed", indexing: "In progress", waiting: "Waiting", failed: "Failed" };

export const stateBadge = (state) => el(`span.badge.state-${state}`, STATE_NAMES[state]);
