import { address, get } from "../api.js";
import { el, fill } from "../dom.js";

/** A button that fetches the pages after `first` one by one, and hands each to `add`. */
export function moreButton(path, query, first, signal, add) {
  let offset = first.next_offset;
  const problem = el("p.problem", { role: "alert" });
  const button = el("button.button", { type: "button", onclick: fetchNext }, "Show more");
  const element = el("div.more", { hidden: offset === null }, button, problem);

  async function fetchNext() {
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    try {
      const page = await get(address(path, query, { offset }), signal);
      offset = page.next_offset;
      element.hidden = offset === null;
      fill(problem);
      add(page);
    } catch (error) {
      fill(problem, error.message);
    }
    element.ariaBusy = null;
  }
  return element;
}
