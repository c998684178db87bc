import { el, fill } from "../dom.js";
import { icon } from "../icons.js";
import { chip } from "../parts/hits.js";
import { createControls } from "./controls.js";
import { hitDetails } from "./details.js";
import { outlines } from "./outline.js";
import { Playback } from "./playback.js";

/** `onTime(seconds, video)` follows the picture. With `onDismiss`, the user can close the player.
 * `timeline` is an element that goes under the controls. */
export function createPlayer({ onTime, onDismiss, timeline }) {
  let video = null;
  let hit = null;
  let animation = 0;
  const playback = new Playback();
  const boxes = el("div.boxes");
  const cover = el("div.cover", { role: "status" });
  const picture = el("div.picture", { onclick: toggle }, playback.element, boxes);
  const controls = createControls(playback, { toggle, step, enlarge });
  const screen = el("div.screen", el("div.stage", picture, cover), controls.element);
  const details = el("div.details");
  const closer = el(
    "button.closer",
    { type: "button", "aria-label": "Close the player", onclick: dismiss },
    icon("close"),
  );
  const element = el(
    "section.player.card",
    { hidden: true, "aria-label": "Player" },
    screen,
    timeline,
    details,
    onDismiss && closer,
  );

  playback.addEventListener("change", () => {
    element.dataset.state = playback.state;
    const isUnavailable = playback.state === "unavailable";
    fill(cover, isUnavailable && [hit && chip(hit), el("p", playback.problem)]);
    draw();
  });

  function draw() {
    cancelAnimationFrame(animation);
    if (!video) return;
    fill(boxes, hit && playback.state === "ready" && outlines(hit, video, playback.time));
    controls.draw(video);
    onTime(playback.time, video);
    if (playback.isPlaying) animation = requestAnimationFrame(draw);
  }

  function open(newVideo, newHit, time, isPlaying) {
    [video, hit] = [newVideo, newHit];
    element.hidden = false;
    picture.style.setProperty("--aspect", video.width / video.height || 16 / 9);
    fill(details, hit && hitDetails(hit, video));
    // Aiming at the middle of the frame keeps rounding from showing the one before.
    playback.open(video, time + 0.5 / video.rate, isPlaying);
  }

  function close() {
    video = hit = null;
    element.hidden = true;
    playback.close();
  }

  function dismiss() {
    if (!onDismiss || !video) return;
    close();
    onDismiss();
  }

  function toggle() {
    if (video && playback.state !== "unavailable") playback.setPlaying(!playback.isPlaying);
  }

  function skip(seconds) {
    if (video) playback.seek(playback.time + seconds);
  }

  function step(frames) {
    if (!video) return;
    playback.setPlaying(false);
    skip(frames / video.rate);
  }

  function enlarge() {
    if (document.fullscreenElement) document.exitFullscreen();
    else screen.requestFullscreen?.();
  }

  return {
    element,
    close,
    dismiss,
    toggle,
    skip,
    step,
    play(video, hit) {
      open(video, hit, hit.start, true);
      screen.scrollIntoView({ block: "nearest" });
    },
    pauseOn: (video, hit) => open(video, hit, hit.best_time, false),
    cue: (video, time) => open(video, null, time, playback.isPlaying),
  };
}
