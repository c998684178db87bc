import { el, percent } from "../dom.js";

/** Where a stretch of a video lies on a track that stands for the whole. */
export const placed = (start, end, duration) => ({
  "--from": percent(start, duration),
  "--length": percent(end - start, duration),
});

export function movePlayhead(track, time, duration) {
  track.classList.add("has-playhead");
  track.style.setProperty("--playhead", percent(time, duration));
}

export const span = (kind, attributes) => el(`span.span.kind-${kind}`, attributes);
