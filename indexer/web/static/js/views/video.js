import { address, get } from "../api.js";
import { el, fill } from "../dom.js";
import { capitalised, counted } from "../format.js";
import { exportMenu } from "../parts/export-menu.js";
import { keyOf, linkedHit, markChosen } from "../parts/hits.js";
import { createLanes } from "../parts/lanes.js";
import { loadInto, notice, staleLink } from "../parts/notices.js";
import { searchBox } from "../parts/search-form.js";
import { createTranscript } from "../parts/transcript.js";
import { stateBadge, videoFacts } from "../parts/video-facts.js";
import { createPlayer } from "../player/player.js";
import { go, remember, setTitle } from "../router.js";

function heading(video, tracks, words) {
  const format = `${video.width}×${video.height}, ${Number(video.rate.toFixed(2))} fps, ${video.codec}`;
  const facts = videoFacts(
    video,
    video.width && format,
    counted(video.sightings, "sighting"),
    video.state !== "done" && stateBadge(video.state),
  );
  return el(
    "header.heading",
    el("div", el("h1", { title: video.video }, video.name), facts),
    exportMenu({ video_id: video.id, q: words, order: "time" }, { isOneVideo: true, tracks }),
  );
}

const notIndexed = (video) =>
  notice(
    "alert",
    `${video.name} is not indexed`,
    el("p", video.error ?? "It is waiting for its turn."),
    el("a.button", { href: "/ingestion" }, "See the state of ingestion"),
  );

function finder(words) {
  const form = el("form.narrowing", { role: "search", onsubmit }, searchBox("q", "Search this video"));
  form.elements.q.value = words ?? "";
  function onsubmit(event) {
    event.preventDefault();
    go(address(location.pathname, { q: form.elements.q.value.trim() }));
  }
  return form;
}

export function videoView(id) {
  const element = el("div.stack");
  let followers = [];
  const timeline = el("div");
  const player = createPlayer({ timeline, onTime: (time) => followers.forEach((each) => each.follow(time)) });

  async function build(query, signal) {
    const [video, counts, tracks, linked] = await Promise.all([
      get(`/api/videos/${id}`, signal),
      get(`/api/videos/${id}/timeline`, signal),
      get(`/api/videos/${id}/tracks`, signal),
      query.has("hit") && linkedHit(query.get("hit"), signal),
    ]);
    setTitle(video.name);
    if (video.width === null) return notIndexed(video);
    const hit = linked && linked.video.id === video.id && linked.hit;
    const time = hit ? hit.start : Math.max(Number(query.get("t")) || 0, 0);
    const transcript = createTranscript(video, query.get("q"), choose, signal);
    const lanes = createLanes(video, counts, seek);
    followers = [transcript, lanes];
    fill(timeline, lanes.element);

    function choose(chosen) {
      markChosen(chosen);
      remember({ hit: keyOf(chosen), t: null });
      player.play(video, chosen);
    }

    function seek(moment) {
      markChosen(null);
      remember({ hit: null, t: moment.toFixed(2) });
      player.cue(video, moment);
      transcript.reveal(moment);
    }

    if (hit) player.pauseOn(video, hit);
    else player.cue(video, time);
    transcript.reveal(time).then(() => hit && markChosen(hit));
    return [
      heading(video, tracks, query.get("q")),
      query.has("hit") && !hit && staleLink(),
      [video.error, ...video.warnings].map((warning) => warning && el("p.banner", capitalised(warning))),
      el("div.watch", player.element, el("section.reader.card", finder(query.get("q")), transcript.element)),
    ];
  }

  async function show(query, signal) {
    const wasTyping = document.activeElement.matches("input[type=search]");
    await loadInto(element, signal, () => build(query, signal));
    if (wasTyping) element.querySelector("input[type=search]")?.focus();
  }
  return { element, player, show };
}
