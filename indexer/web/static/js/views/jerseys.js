import { address, get } from "../api.js";
import { el } from "../dom.js";
import { capitalised, counted } from "../format.js";
import { icon } from "../icons.js";
import { command, loadInto, notice } from "../parts/notices.js";
import { createResults } from "../parts/results.js";
import { setTitle } from "../router.js";

const noJerseys = () =>
  notice(
    "shirt",
    "No jersey numbers yet",
    el("p", "The default profile finds large, clear numbers. For matches, index with the sports profile."),
    command("framedex index match.mp4 --profile sports"),
  );

const link = (parameters, isCurrent) => ({
  href: address("/jerseys", parameters),
  "aria-current": isCurrent && "true",
});

function colourSwitch(tally, chosen) {
  const colours = [...new Set(tally.map(({ colour }) => colour).filter(Boolean))].sort();
  return el(
    "nav.colours",
    { "aria-label": "Shirt colour" },
    el("a.button", link({}, !chosen), "All colours"),
    colours.map((colour) =>
      el(
        "a.button",
        link({ colour }, colour === chosen),
        el(`span.swatch.shirt-${colour}`),
        capitalised(colour),
      ),
    ),
  );
}

function tile({ number, colour, sightings }, query) {
  const isCurrent = number === query.get("jersey") && [null, colour].includes(query.get("colour"));
  return el(
    "a.jersey.card",
    link({ jersey: number, colour }, isCurrent),
    el(`span.shirt.shirt-${colour ?? "unknown"}`, icon("shirt"), el("b", number)),
    el("span", colour ? capitalised(colour) : "Unknown"),
    el("span.about", counted(sightings, "hit")),
  );
}

export function jerseysView() {
  const rack = el("div.stack");
  const results = createResults();
  let tally = null;

  async function build(query, signal) {
    tally ??= await get("/api/jerseys", signal);
    if (!tally.length) return noJerseys();
    const colour = query.get("colour");
    const shirts = tally.filter((each) => !colour || each.colour === colour);
    return [
      colourSwitch(tally, colour),
      el(
        "div.rack",
        shirts.map((each) => tile(each, query)),
      ),
    ];
  }

  async function show(query, signal) {
    const number = query.get("jersey");
    const hadFocus = rack.contains(document.activeElement);
    setTitle(number ? `Jersey ${number}` : "Jerseys");
    results.element.hidden = !number;
    rack.classList.toggle("is-compact", Boolean(number));
    if (number)
      results.show(query, signal, () =>
        notice("shirt", "No such shirt was seen", el("p", "Choose one above.")),
      );
    else results.player.close();
    await loadInto(rack, signal, () => build(query, signal));
    const current = [...rack.querySelectorAll("[aria-current]")].at(-1);
    current?.scrollIntoView({ block: "nearest", inline: "center" });
    if (hadFocus) current?.focus();
  }
  return {
    element: el("div.stack", el("header.heading", el("h1", "Jerseys")), rack, results.element),
    player: results.player,
    show,
  };
}
