import { address, get } from "../api.js";
import { el } from "../dom.js";
import { counted } from "../format.js";
import { emptyIndex, loadInto, notice } from "../parts/notices.js";
import { createResults } from "../parts/results.js";
import { createSearchForm } from "../parts/search-form.js";
import { createTrend } from "../parts/trend.js";
import { go, setTitle } from "../router.js";

const EXAMPLES = [
  ["storm warning", "Both words, on one line or across one graphic"],
  ['"prime minister"', "A phrase, even where it wraps over two lines"],
  ["elect*", "Every word that begins so"],
  ["flood OR storm", "Either word"],
  ["london -weather", "One word without the other"],
  ["23", "That number, and not 123 or 2023"],
];
// These change how a search is run, but are no search by themselves.
const MANNER = ["fuzzy", "order"];

async function welcome(signal) {
  const states = await get("/api/ingestion", signal);
  if (!Object.values(states).some(Boolean)) return emptyIndex();
  return el(
    "div.welcome",
    el(
      "div",
      el("h2", "Find any words that were on screen"),
      el(
        "p.muted",
        el("a", { href: "/videos" }, counted(states.done, "video")),
        " indexed. Type what you remember.",
      ),
    ),
    el(
      "ul.examples",
      EXAMPLES.map(([query, meaning]) => el("li.card", el("code", query), meaning)),
    ),
  );
}

function nothingFound(query, { suggestions }) {
  const words = query.get("q");
  const offer = (label, href) => el("a.button", { href }, label);
  const isFiltered = [...query.keys()].some((name) => name !== "q" && !MANNER.includes(name));
  const respellings = suggestions.map((q, at) => [
    at > 0 && " or ",
    el("a", { href: address("/", query, { q }) }, q),
  ]);
  return notice(
    "search",
    words ? `Nothing matches “${words}”` : "Nothing passes these filters",
    el(
      "p",
      suggestions.length
        ? ["Did you mean ", respellings, "?"]
        : "Try fewer words or filters, or the start of a word with *.",
    ),
    el(
      "div.actions",
      words && !query.has("fuzzy") && offer("Allow misreadings", address("/", query, { fuzzy: true })),
      isFiltered && offer("Remove the filters", address("/", { q: words })),
    ),
  );
}

export function searchView() {
  const form = createSearchForm((fields) => go(address("/", fields)));
  const results = createResults();
  const trend = createTrend();
  const start = el("div");

  function show(query, signal) {
    const isSearch = [...query].some(([name, value]) => value && !MANNER.includes(name));
    setTitle(query.get("q") ?? "Search");
    form.show(query);
    start.hidden = isSearch;
    results.element.hidden = !isSearch;
    trend.show(isSearch && query, signal);
    if (isSearch) return results.show(query, signal, (page) => nothingFound(query, page));
    results.player.close();
    if (!form.element.contains(document.activeElement)) form.focus();
    loadInto(start, signal, () => welcome(signal));
  }
  return {
    element: el("div.stack", el("h1.unseen", "Search"), form.element, start, trend.element, results.element),
    player: results.player,
    show,
  };
}
