// Empty and error states. Each says what happened and what to do next.

import { el, fill } from "../dom.js";
import { capitalised } from "../format.js";
import { icon } from "../icons.js";

export const notice = (iconName, title, ...advice) =>
  el("div.notice", icon(iconName), el("h2", title), advice);

export const command = (line) => el("pre", line);

export const notFound = () =>
  notice("search", "There is no such page", el("a.button", { href: "/" }, "Go to search"));

export const emptyIndex = () =>
  notice(
    "film",
    "Nothing is indexed yet",
    el("p", "Index a video or a whole archive into this database, then reload the page."),
    command("framedex index broadcast.mp4\nframedex ingest /archive"),
  );

export const staleLink = () =>
  el("p.banner", { role: "status" }, "The linked hit is gone: its video was removed or indexed again.");

function failure(error) {
  const reload = (label) => el("button.button", { type: "button", onclick: () => location.reload() }, label);
  const [title, action] = {
    401: ["You are signed out", reload("Sign in")],
    404: ["That is not in the index", el("a.button", { href: "/videos" }, "See all videos")],
    422: ["That search cannot be run", el("a.button", { href: location.pathname }, "Start again")],
  }[error.status] ?? ["Something went wrong", reload("Try again")];
  const element = notice("alert", title, el("p", capitalised(error.message)), action);
  element.role = "alert";
  return element;
}

/** Fill the target with what `load` returns, or with the reason why it failed. */
export async function loadInto(target, signal, load) {
  target.ariaBusy = "true";
  try {
    fill(target, await load());
  } catch (error) {
    if (!signal.aborted) fill(target, failure(error));
  }
  if (!signal.aborted) target.ariaBusy = null;
}
