import { address, get } from "../api.js";
import { el } from "../dom.js";
import { counted } from "../format.js";
import { emptyIndex, loadInto, notice } from "../parts/notices.js";
import { moreButton } from "../parts/paging.js";
import { searchBox } from "../parts/search-form.js";
import { stateBadge, thumbnail, videoFacts } from "../parts/video-facts.js";
import { go, setTitle } from "../router.js";

const PAGE = 24;
// Recordings often open on black or on colour bars.
const THUMBNAIL_SHARE = 0.3;

const card = (video) =>
  el(
    "li",
    el(
      "a.video-card.card",
      { href: `/videos/${video.id}`, title: video.video },
      thumbnail(video, video.position * THUMBNAIL_SHARE),
      el("h2", video.name),
      video.state === "done"
        ? videoFacts(video, counted(video.sightings, "sighting"))
        : el("span.about", stateBadge(video.state)),
    ),
  );

async function gallery(name, signal) {
  const query = { pattern: name && `*${name}*`, limit: PAGE };
  const first = await get(address("/api/videos", query), signal);
  if (!first.videos.length) {
    return name
      ? notice("film", `No video is named like “${name}”`, el("p", "Try a part of its name or folder."))
      : emptyIndex();
  }
  const cards = el("ul.gallery", first.videos.map(card));
  return [
    cards,
    moreButton("/api/videos", query, first, signal, (page) => cards.append(...page.videos.map(card))),
  ];
}

export function videosView() {
  const list = el("div");
  const form = el(
    "form.narrowing",
    { role: "search", onsubmit },
    searchBox("name", "Find by name or folder"),
  );

  function onsubmit(event) {
    event.preventDefault();
    go(address("/videos", { name: form.elements.name.value.trim() }));
  }

  function show(query, signal) {
    setTitle("Videos");
    form.elements.name.value = query.get("name") ?? "";
    loadInto(list, signal, () => gallery(query.get("name"), signal));
  }
  return { element: el("div.stack", el("header.heading", el("h1", "Videos"), form), list), show };
}
