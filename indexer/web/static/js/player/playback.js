// One clock over a whole video, whether the browser plays the file itself or a chain of short clips.

import { request } from "../api.js";
import { el } from "../dom.js";

const BUSY = 503;
const RETRIES_WHEN_BUSY = 15;
// The next clip is ordered this many seconds before it is due.
const LOOK_AHEAD = 6;
// A clip starts a little early, so that stepping back needs no new one.
const LEAD_IN = 1;
const OFFLINE = "The file is offline or has changed. Put it back, or index it again, to play it.";
const NO_PICTURES = "This recording has captions but no pictures.";
const NOT_RECORDED = "This was a live stream. The index keeps its text, but not its pictures.";

async function fetchClip(video, start, signal) {
  for (let attempt = 0; ; attempt++) {
    try {
      return await (await request(`/api/videos/${video.id}/clip?start=${start}`, signal)).blob();
    } catch (error) {
      if (error.status !== BUSY || attempt === RETRIES_WHEN_BUSY) throw error;
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
}

/** Fires "change" whenever `state` or `time` jumps. */
export class Playback extends EventTarget {
  element = el("video", { playsinline: true });
  /** "loading", "ready" or "unavailable". */
  state = "loading";
  problem = "";
  isPlaying = false;
  #video = null;
  #usesClips = false;
  #clipStart = null;
  #nextClip = null;
  #wanted = 0;
  #loading = new AbortController();

  constructor() {
    super();
    const on = (name, handler) => this.element.addEventListener(name, handler);
    on("loadedmetadata", () => (this.element.videoWidth ? this.#arrive() : this.#fallBack()));
    on("error", () => this.#fallBack());
    on("timeupdate", () => this.#prepareNextClip());
    on("ended", () => this.#playOn());
    on("seeked", () => this.#announce());
    on("play", () => this.#followElement());
    on("pause", () => this.#followElement());
  }

  get time() {
    return this.state === "ready" ? (this.#clipStart ?? 0) + this.element.currentTime : this.#wanted;
  }

  open(video, time, isPlaying) {
    if (video.id !== this.#video?.id) {
      this.close();
      this.#video = video;
      this.#usesClips = video.playback === "clips";
    }
    this.isPlaying = isPlaying;
    this.seek(time);
  }

  close() {
    this.#loading.abort();
    this.#setSource(null, null);
    this.#video = this.#nextClip = null;
    this.isPlaying = false;
    this.state = "loading";
  }

  seek(time) {
    const { id, duration, rate, width, playback, is_live: isLive } = this.#video;
    this.#wanted = Math.max(Math.min(time, duration - 0.5 / rate), 0);
    if (!width) return this.#giveUp(NO_PICTURES);
    if (playback === "offline") return this.#giveUp(isLive ? NOT_RECORDED : OFFLINE);
    if (this.state === "ready" && this.#isLoaded(this.#wanted)) return this.#arrive();
    if (this.#usesClips) return this.#loadClip(Math.max(Math.floor(this.#wanted - LEAD_IN), 0));
    if (this.state !== "loading" || !this.element.src)
      this.#setSource(`/api/videos/${id}/media?for_browser=true`, null);
    this.#announce("loading");
  }

  setPlaying(isPlaying) {
    const isOver = this.time > this.#video.duration - 1 / this.#video.rate;
    this.isPlaying = isPlaying;
    if (isPlaying && isOver) return this.seek(0);
    if (this.state === "ready") this.#applyPlaying();
    this.#announce();
  }

  /** Media keys and headphones start and stop the element without asking. */
  #followElement() {
    if (this.state !== "ready" || this.element.ended) return;
    this.isPlaying = !this.element.paused;
    this.#announce();
  }

  #isLoaded(time) {
    return !this.#usesClips || (time >= this.#clipStart && time < this.#clipStart + this.element.duration);
  }

  #arrive() {
    this.element.currentTime = this.#wanted - (this.#clipStart ?? 0);
    this.#applyPlaying();
    this.#announce("ready");
  }

  #applyPlaying() {
    if (!this.isPlaying) return this.element.pause();
    this.element.play().catch((error) => error.name === "NotAllowedError" && this.setPlaying(false));
  }

  async #loadClip(start) {
    const prepared = this.#nextClip?.start === start ? this.#nextClip.blob : null;
    this.#nextClip = null;
    if (!prepared) this.#loading.abort();
    if (this.#loading.signal.aborted) this.#loading = new AbortController();
    const { signal } = this.#loading;
    this.element.pause();
    this.#announce("loading");
    try {
      const blob = (await prepared) ?? (await fetchClip(this.#video, start, signal));
      if (!signal.aborted) this.#setSource(URL.createObjectURL(blob), start);
    } catch (error) {
      if (!signal.aborted) this.#giveUp(error.message);
    }
  }

  /** Where the next clip starts, or null where this one reaches the end of the video. */
  get #followingStart() {
    if (!this.#usesClips || this.state !== "ready") return null;
    const start = Math.max(Math.round(this.#clipStart + this.element.duration), this.#clipStart + 1);
    return start < this.#video.duration - 0.5 ? start : null;
  }

  #prepareNextClip() {
    const start = this.#followingStart;
    if (start === null || this.#nextClip || !this.isPlaying || start - this.time > LOOK_AHEAD) return;
    this.#nextClip = { start, blob: fetchClip(this.#video, start, this.#loading.signal).catch(() => null) };
  }

  #playOn() {
    const start = this.#followingStart;
    if (start === null) return this.setPlaying(false);
    this.#wanted = start;
    this.#loadClip(start);
  }

  /** A file that this browser or the server turns down is transcoded after all. */
  #fallBack() {
    if (!this.#video) return;
    if (this.#usesClips) return this.#giveUp("This browser cannot play H.264. Try another browser.");
    const time = this.time;
    this.#usesClips = true;
    this.state = "loading";
    this.seek(time);
  }

  #giveUp(problem) {
    this.problem = problem;
    this.isPlaying = false;
    this.#announce("unavailable");
  }

  #setSource(url, clipStart) {
    if (this.#clipStart !== null) URL.revokeObjectURL(this.element.src);
    this.#clipStart = clipStart;
    if (url) this.element.src = url;
    else this.element.removeAttribute("src");
    this.element.load();
  }

  #announce(state = this.state) {
    this.state = state;
    this.dispatchEvent(new Event("change"));
  }
}
