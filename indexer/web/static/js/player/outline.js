// The boxes that are drawn around a hit while the video plays.

import { el, percent } from "../dom.js";
import { linesOf } from "../parts/hits.js";

// Players round their clock, which must not hide the box on the first frame.
const CLOCK_SLACK = 0.005;

/** [x, y, width, height] at a moment, or null where the text is not in the picture. */
function boxAt(hit, time) {
  if (time < hit.start - CLOCK_SLACK || time >= hit.end || !hit.box?.some(Boolean)) return null;
  if (!hit.path.length) return hit.box;
  const next = hit.path.findIndex(([moment]) => moment > time);
  if (next <= 0) return hit.path.at(next).slice(1);
  const [[earlier, ...from], [later, ...to]] = hit.path.slice(next - 1, next + 1);
  return from.map((value, axis) => value + ((to[axis] - value) * (time - earlier)) / (later - earlier));
}

function outline([x, y, width, height], video) {
  const across = (pixels) => percent(pixels, video.width);
  const down = (pixels) => percent(pixels, video.height);
  return el("div.outline", {
    style: { left: across(x), top: down(y), width: across(width), height: down(height) },
  });
}

/** A box for each of the hit's lines that is on screen, and for the text that was sought with it. */
export const outlines = (hit, video, time) =>
  [...linesOf(hit), ...hit.alongside]
    .map((line) => boxAt(line, time))
    .map((box) => box && outline(box, video));
