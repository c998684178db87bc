// The browser's own controls would show a clip's clock rather than the video's, and drop the box in full screen.

import { el, fill, percent } from "../dom.js";
import { clock, exactClock } from "../format.js";
import { icon } from "../icons.js";

const button = (label, iconName, onclick) =>
  el("button", { type: "button", title: label, "aria-label": label, onclick }, icon(iconName));

function relabel(element, label, iconName) {
  if (element.ariaLabel === label) return;
  element.ariaLabel = element.title = label;
  fill(element, icon(iconName));
}

export function createControls(playback, { toggle, step, enlarge }) {
  let isDragging = false;
  const play = button("Play", "play", toggle);
  const mute = button("Mute", "sound", () => {
    const isMuted = (playback.element.muted = !playback.element.muted);
    relabel(mute, isMuted ? "Unmute" : "Mute", isMuted ? "muted" : "sound");
  });
  const now = el("span.now");
  const total = el("span.total");
  const slider = el("input", {
    type: "range",
    step: "any",
    "aria-label": "Position in the video",
    oninput() {
      isDragging = true;
      showTime(slider.valueAsNumber);
    },
    onchange() {
      isDragging = false;
      playback.seek(slider.valueAsNumber);
    },
  });

  function showTime(time) {
    now.textContent = exactClock(time);
    slider.ariaValueText = clock(time);
    slider.style.setProperty("--played", percent(time, slider.max));
  }

  function draw(video) {
    relabel(play, playback.isPlaying ? "Pause" : "Play", playback.isPlaying ? "pause" : "play");
    play.disabled = playback.state === "unavailable";
    slider.max = video.duration;
    total.textContent = ` / ${clock(video.duration)}`;
    if (isDragging) return;
    slider.value = playback.time;
    showTime(playback.time);
  }

  const element = el(
    "div.controls",
    slider,
    play,
    button("One frame back", "back", () => step(-1)),
    button("One frame on", "on", () => step(1)),
    el("span.time", now, total),
    mute,
    button("Full screen", "frame", enlarge),
  );
  return { element, draw };
}
