import { get } from "../api.js";
import { el, picture } from "../dom.js";
import { capitalised, clock, direction, lasting } from "../format.js";

/** The server counts characters as code points, and JavaScript does not. */
export function highlighted({ text, spans }) {
  const characters = [...text];
  const parts = [];
  let done = 0;
  for (const [start, end] of spans) {
    parts.push(characters.slice(done, start).join(""), el("mark", characters.slice(start, end).join("")));
    done = end;
  }
  return [...parts, characters.slice(done).join("")];
}

/** A phrase that wraps, or words across a graphic, are one hit of several lines. */
export const linesOf = (hit) => (hit.lines.length ? hit.lines : [hit]);

export const chip = (hit) =>
  el(
    "span.chip",
    !hit.track && linesOf(hit).map(({ id }) => picture(`/api/sightings/${id}/chip`)),
  );

/** One sighting is several hits when the text of `with` comes and goes. */
export const keyOf = (hit) => (hit.alongside.length ? `${hit.id}-${hit.first_frame}` : `${hit.id}`);

/** {hit, video} for the key in a link, or null where the hit is gone. */
export const linkedHit = (key, signal) =>
  get(`/api/sightings/${key.match(/^\d*/)[0]}`, signal).catch(() => null);

export const kindLabel = (kind) => el(`span.kind.kind-${kind}`, capitalised(kind));

export const trackLabel = (name, language) => (language ? `${name} (${language})` : name);

const about = (hit) =>
  el(
    "span.about",
    kindLabel(hit.kind),
    hit.track && el("span", trackLabel(hit.track, hit.language)),
    hit.kind === "jersey" && hit.colour && el("span", `${capitalised(hit.colour)} shirt`),
    el("span", hit.is_provisional ? "Still on screen" : lasting(hit.end - hit.start)),
    hit.clock && el("span", `Runs to ${hit.clock.last}`),
    hit.alongside.length > 0 && el("span", "with ", highlighted(hit.alongside[0])),
  );

export const hitRow = (hit, onChoose) =>
  el(
    "li",
    el(
      "button.hit",
      { type: "button", "data-hit": keyOf(hit), onclick: () => onChoose(hit) },
      el("span.when", clock(hit.start)),
      el("span.what", el("span.text", { dir: direction(hit.text) }, highlighted(hit)), about(hit)),
      chip(hit),
    ),
  );

/** Mark the row and the timeline's span of the hit that is in the player. */
export function markChosen(hit) {
  for (const each of document.querySelectorAll("[data-hit]")) {
    each.ariaCurrent = hit && each.dataset.hit === keyOf(hit) ? "true" : null;
  }
}
