// All of one video's text in the order of time, a page at a time.

import { address, get } from "../api.js";
import { el } from "../dom.js";
import { clock } from "../format.js";
import { hitRow } from "./hits.js";
import { loadInto, notice } from "./notices.js";
import { moreButton } from "./paging.js";

const PAGE = 200;

export function createTranscript(video, words, onChoose, visit) {
  const element = el("div.transcript");
  let rows = [];
  let loaded = { from: 0, until: -1 };
  let loading = new AbortController();

  function nothing() {
    if (words)
      return notice(
        "search",
        `Nothing here matches “${words}”`,
        el("p", "Empty the box to see all the text."),
      );
    return notice("film", "No text was found here", el("p", "Small shirt numbers need --profile sports."));
  }

  async function listFrom(start, signal) {
    const query = { video_id: video.id, q: words, order: "time", limit: PAGE, start: start || null };
    const first = await get(address("/api/search", query), signal);
    const list = el("ol.hits");
    function add({ hits, next_offset: next }) {
      const added = hits.map((hit) => ({ hit, row: hitRow(hit, onChoose) }));
      rows.push(...added);
      list.append(...added.map(({ row }) => row));
      loaded = { from: start, until: next === null ? Infinity : hits.at(-1).start };
    }
    rows = [];
    add(first);
    const earlier = el(
      "button.button",
      { type: "button", onclick: () => reveal(0) },
      `Show the text before ${clock(start)}`,
    );
    return [
      start > 0 && el("div.more", earlier),
      rows.length ? list : start === 0 && nothing(),
      moreButton("/api/search", query, first, signal, add),
    ];
  }

  function load(start) {
    loading.abort();
    loading = new AbortController();
    const signal = AbortSignal.any([visit, loading.signal]);
    return loadInto(element, signal, () => listFrom(start, signal));
  }

  /** Scroll to the text at that time, and fetch it first if it lies outside the pages that are here. */
  async function reveal(time) {
    if (loaded.until < 0) await load(0);
    if (time < loaded.from || time > loaded.until) await load(time);
    const { row } = rows.findLast(({ hit }) => hit.start < time) ?? rows[0] ?? {};
    if (row) element.scrollTop = time ? row.offsetTop : 0;
  }

  function follow(time) {
    for (const { hit, row } of rows) row.classList.toggle("on-screen", hit.start <= time && time < hit.end);
  }
  return { element, reveal, follow };
}
