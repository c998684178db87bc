// The search box and its filters. A field's name is its parameter in the address and in the API.

import { el, fill } from "../dom.js";
import { capitalised } from "../format.js";
import { icon } from "../icons.js";

const LONGEST_QUERY = 500;
const KINDS = ["overlay", "ticker", "scene", "jersey", "caption"];
const DATES = ["since", "until"];
const REGIONS = ["top", "bottom", "left", "right"];
const COLOURS = [
  "black",
  "white",
  "grey",
  "red",
  "orange",
  "brown",
  "yellow",
  "green",
  "blue",
  "purple",
  "pink",
];

const named = (words) => words.map((word) => [word, capitalised(word)]);
const options = (choices) => choices.map(([value, label]) => el("option", { value }, label));
const choice = (label, name, choices) =>
  el("label.field", label, el("select", { name }, options([["", "Any"], ...choices])));
const entry = (label, name, attributes) => el("label.field", label, el("input", { name, ...attributes }));

export const searchBox = (name, label, ...more) =>
  el(
    "div.search-box.card",
    icon("search"),
    el("input", {
      type: "search",
      name,
      placeholder: label,
      "aria-label": label,
      maxlength: LONGEST_QUERY,
      autocomplete: "off",
      spellcheck: "false",
    }),
    more,
  );

const kindSwitch = () =>
  el(
    "div.segments",
    { role: "radiogroup", "aria-label": "Kind of text" },
    [["", "All"], ...named(KINDS)].map(([value, label]) =>
      el("label", el("input", { type: "radio", name: "kind", value }), label),
    ),
  );

const filterFields = () => [
  entry("On screen with", "with", { placeholder: "final" }),
  entry("Video or folder", "video", { placeholder: "news-*.ts" }),
  entry("Recorded from", "since", { type: "date" }),
  entry("Recorded until", "until", { type: "date" }),
  entry("From time", "start", { placeholder: "0:00:00" }),
  entry("To time", "end", { placeholder: "1h30m" }),
  choice("Part of the screen", "region", named(REGIONS)),
  choice("Text or shirt colour", "colour", named(COLOURS)),
  entry("Caption track or language", "track", { placeholder: "CC1 or en" }),
  entry("Jersey number", "jersey", { placeholder: "23", inputmode: "numeric" }),
  choice(
    "Confidence",
    "min_confidence",
    [0.7, 0.8, 0.9, 0.95].map((least) => [least, `${least * 100}% or more`]),
  ),
];

function setField(field, value) {
  if (field.type === "checkbox") field.checked = ["true", "1"].includes(value);
  else if (field.type === "radio") field.checked = field.value === value;
  else if (field.value !== value) {
    // A link may hold a value that the list does not offer, such as a region in pixels.
    const isUnlisted = field.options && ![...field.options].some((option) => option.value === value);
    if (isUnlisted) field.append(...options([[value, value]]));
    // A date field would drop a time of day, which a link or the chart may give.
    if (DATES.includes(field.name)) field.type = /^(\d{4}-\d\d-\d\d)?$/.test(value) ? "date" : "text";
    field.value = value;
  }
}

export function createSearchForm(onSearch) {
  const clear = el("button.button", { type: "button", onclick: clearFilters }, "Clear filters");
  const panel = el("div.filters.card", { id: "filters", hidden: true }, filterFields(), clear);
  const filters = [...panel.querySelectorAll("[name]")];
  const inUse = el("span.badge");
  const opener = el(
    "button.toggle",
    { type: "button", "aria-controls": "filters", "aria-expanded": "false", onclick: togglePanel },
    icon("filters"),
    "Filters",
    inUse,
  );
  const orders = [
    ["", "Best match"],
    ["newest", "Newest first"],
    ["time", "Oldest first"],
  ];
  const element = el(
    "form.search",
    { role: "search", onsubmit: submit, onchange: (event) => event.target.name !== "q" && submit(event) },
    searchBox("q", "Search captions, tickers, signs and shirts", el("button.button.primary", "Search")),
    el(
      "div.options",
      kindSwitch(),
      el(
        "label.toggle",
        el("input", { type: "checkbox", name: "fuzzy", value: "true" }),
        "Allow misreadings",
      ),
      opener,
      el("select", { name: "order", "aria-label": "Order" }, options(orders)),
    ),
    panel,
  );

  function submit(event) {
    event.preventDefault();
    onSearch(Object.fromEntries([...new FormData(element)].map(([name, value]) => [name, value.trim()])));
  }

  function togglePanel() {
    panel.hidden = !panel.hidden;
    opener.ariaExpanded = String(!panel.hidden);
  }

  function clearFilters(event) {
    for (const field of filters) field.value = "";
    submit(event);
  }

  function show(query) {
    for (const field of element.querySelectorAll("[name]")) setField(field, query.get(field.name) ?? "");
    fill(inUse, filters.filter((field) => field.value).length || null);
  }
  return { element, show, focus: () => element.elements.q.focus() };
}
