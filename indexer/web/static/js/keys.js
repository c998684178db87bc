import { currentView, go } from "./router.js";

const SKIP_SECONDS = 5;
const help = document.querySelector("#keys");
const player = () => currentView().player;

function focusSearch() {
  if (!document.querySelector("input[type=search]")) go("/");
  const box = document.querySelector("input[type=search]");
  box.focus();
  box.select();
}

function neighbour(hit, step) {
  const hits = [...document.querySelectorAll(".hit")];
  return hits[hit ? hits.indexOf(hit) + step : 0];
}

function playNeighbour(step) {
  const hit = neighbour(document.querySelector(".hit[aria-current]"), step);
  hit?.focus();
  hit?.click();
}

const ANYWHERE = {
  "/": focusSearch,
  "?": () => help.showModal(),
  n: () => playNeighbour(1),
  p: () => playNeighbour(-1),
  k: () => player()?.toggle(),
  j: () => player()?.skip(-SKIP_SECONDS),
  l: () => player()?.skip(SKIP_SECONDS),
  ",": () => player()?.step(-1),
  ".": () => player()?.step(1),
  Escape: () => player()?.dismiss(),
};

function actionFor({ key, target }) {
  if (target.matches(".hit")) {
    if (key === "ArrowDown") return () => neighbour(target, 1)?.focus();
    if (key === "ArrowUp")
      return () => (neighbour(target, -1) ? neighbour(target, -1).focus() : focusSearch());
  }
  if (target.matches("input[type=search]") && key === "ArrowDown") return () => neighbour(null)?.focus();
  const isTyping = target.matches("select, input:not([type=range], [type=checkbox])");
  return isTyping ? null : ANYWHERE[key];
}

export function listenForKeys() {
  document.querySelector("#show-keys").addEventListener("click", () => help.showModal());
  addEventListener("keydown", (event) => {
    if (
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      document.querySelector("dialog[open], :popover-open")
    )
      return;
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
