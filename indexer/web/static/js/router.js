// The address holds the whole state of the page, so every view can be bookmarked and shared.
//
// A view is a function that returns {element, show(query, signal), player?}. `show` runs again
// whenever the query string changes, and its signal aborts when the user moves on.

import { address } from "./api.js";
import { fill } from "./dom.js";
import { notFound } from "./parts/notices.js";

const main = document.querySelector("main");
let routes = [];
let current = { path: null, view: null, visit: null };

export const currentView = () => current.view;

export const currentQuery = () => new URLSearchParams(location.search);

export function go(url) {
  if (url !== location.pathname + location.search) history.pushState(null, "", url);
  render();
}

/** Change the address without a new history entry, and without showing the view again. */
export function remember(changes) {
  history.replaceState(null, "", address(location.pathname, currentQuery(), changes));
}

export function setTitle(title) {
  document.title = `${title} · framedex`;
}

function open(path) {
  current.view?.player?.close();
  const [pattern, makeView] = routes.find(([pattern]) => pattern.test(path)) ?? [];
  const view = pattern ? makeView(...path.match(pattern).slice(1)) : { element: notFound(), show() {} };
  fill(main, view.element);
  for (const link of document.querySelectorAll(".masthead nav a")) {
    link.ariaCurrent = link.pathname.split("/")[1] === path.split("/")[1] ? "page" : null;
  }
  if (current.view) main.focus({ preventScroll: true });
  scrollTo(0, 0);
  return view;
}

function render() {
  current.visit?.abort();
  const path = location.pathname;
  current = { path, view: path === current.path ? current.view : open(path), visit: new AbortController() };
  current.view.show(currentQuery(), current.visit.signal);
}

function followLink(event) {
  const link = event.target.closest("a[href]");
  const wantsNewTab = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!link || link.target || link.hasAttribute("download") || wantsNewTab) return;
  event.preventDefault();
  go(link.pathname + link.search);
}

export function startRouter(table) {
  routes = table;
  addEventListener("popstate", render);
  addEventListener("click", followLink);
  render();
}
