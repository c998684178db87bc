// A search's hits, grouped by video, beside the player.

import { address, get } from "../api.js";
import { el, fill } from "../dom.js";
import { counted } from "../format.js";
import { createPlayer } from "../player/player.js";
import { remember } from "../router.js";
import { exportMenu } from "./export-menu.js";
import { createGroup } from "./group.js";
import { keyOf, linkedHit, markChosen } from "./hits.js";
import { loadInto, notice, staleLink } from "./notices.js";
import { moreButton } from "./paging.js";
import { movePlayhead } from "./timeline.js";

export function createResults() {
  const groups = new Map();
  const shown = new Map();
  const list = el("div.list");
  const player = createPlayer({ onTime, onDismiss });
  const hint = notice(
    "play",
    "Choose a hit to play it",
    el("p", "The video opens at that moment, with the text boxed."),
  );
  const element = el("div.results", list, el("aside", player.element, hint));

  function onTime(time, video) {
    const track = groups.get(video.id)?.track;
    if (track) movePlayhead(track, time, video.duration);
  }

  function onDismiss() {
    list.querySelector(".hit[aria-current]")?.focus();
    select(null);
  }

  function select(hit) {
    for (const { track } of groups.values()) track.classList.remove("has-playhead");
    markChosen(hit);
    remember({ hit: hit && keyOf(hit) });
  }

  function choose(video, hit) {
    select(hit);
    player.play(video, hit);
  }

  function showHits(query, first, signal) {
    const cards = el("div.groups");
    const tally = el("p", { role: "status" });
    const exports = el("div");

    function add(page) {
      for (const video of page.videos) {
        const hits = page.hits.filter((hit) => hit.video_id === video.id);
        if (!groups.has(video.id)) {
          groups.set(
            video.id,
            createGroup(video, hits[0].best_time, (hit) => choose(video, hit)),
          );
          cards.append(groups.get(video.id).element);
        }
        groups.get(video.id).add(hits);
      }
      for (const hit of page.hits) shown.set(keyOf(hit), hit);
      const isWhole = page.next_offset === null;
      fill(
        tally,
        el("strong", isWhole ? "" : "First ", counted(shown.size, "hit")),
        ` in ${counted(groups.size, "video")}`,
      );
      fill(exports, exportMenu(query, { isOneVideo: isWhole && groups.size === 1, hasReel: true }));
    }
    add(first);
    return [el("div.tally", tally, exports), cards, moreButton("/api/search", query, first, signal, add)];
  }

  async function reopen(key, signal) {
    const linked = await linkedHit(key, signal);
    if (signal.aborted) return;
    const hit = linked && (shown.get(key) ?? linked.hit);
    select(hit);
    if (hit) player.pauseOn(linked.video, hit);
    else list.prepend(staleLink());
  }

  /** `whenEmpty(page)` makes the notice for a search without hits. */
  async function show(query, signal, whenEmpty) {
    const chosen = query.get("hit");
    query.delete("hit");
    player.close();
    await loadInto(list, signal, async () => {
      const first = await get(address("/api/search", query), signal);
      groups.clear();
      shown.clear();
      return first.hits.length ? showHits(query, first, signal) : whenEmpty(first);
    });
    if (chosen && !signal.aborted) await reopen(chosen, signal);
  }
  return { element, player, show };
}
