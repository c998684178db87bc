// What is known about the hit in the player, and what can be done with it.

import { address } from "../api.js";
import { el, fill } from "../dom.js";
import { download } from "../download.js";
import { capitalised, direction, exactClock } from "../format.js";
import { icon } from "../icons.js";
import { highlighted, kindLabel, trackLabel } from "../parts/hits.js";
import { dateOf } from "../parts/video-facts.js";

const CONFIRMATION_MS = 2000;

const fact = (name, value) => value && el("div", el("dt", name), el("dd", value));

function copyLinkButton() {
  const label = el("span", { "aria-live": "polite" }, "Copy link");
  async function copy() {
    try {
      await navigator.clipboard.writeText(location.href);
    } catch {
      // Pages that are served over plain HTTP have no clipboard.
      return prompt("Copy this link", location.href);
    }
    fill(label, "Copied");
    setTimeout(() => fill(label, "Copy link"), CONFIRMATION_MS);
  }
  return el("button.button", { type: "button", onclick: copy }, icon("link"), label);
}

function saveClipButton(hit, problem) {
  const button = el("button.button", { type: "button", onclick: save }, icon("download"), "Save clip");
  async function save() {
    button.disabled = true;
    fill(problem);
    try {
      await download(address(`/api/sightings/${hit.id}/clip`, { start: hit.start, end: hit.end }));
    } catch (error) {
      fill(problem, capitalised(error.message));
    }
    button.disabled = false;
  }
  return button;
}

function actions(hit, video) {
  const problem = el("p.problem", { role: "alert" });
  const page = `/videos/${video.id}`;
  const frame = { href: `/api/sightings/${hit.id}/frame`, download: true };
  return el(
    "div.actions",
    copyLinkButton(),
    video.playback !== "offline" && [
      el("a.button", frame, icon("download"), "Save frame"),
      saveClipButton(hit, problem),
    ],
    location.pathname !== page &&
      el("a.button", { href: `${page}?hit=${hit.id}` }, icon("film"), "All its text"),
    problem,
  );
}

export const hitDetails = (hit, video) => [
  el("h2", { dir: direction(hit.text) }, highlighted(hit)),
  el("p.muted.path", video.video),
  el(
    "dl.facts",
    fact("In", exactClock(hit.start)),
    fact("Out", exactClock(hit.end)),
    fact("Source timecode", hit.timecode),
    fact("Recorded", dateOf(video)),
    fact("Kind", kindLabel(hit.kind)),
    fact("Track", hit.track && trackLabel(hit.track, hit.language)),
    fact("Confidence", `${Math.round(hit.confidence * 100)}%`),
  ),
  actions(hit, video),
];
