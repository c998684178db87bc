import { address, request } from "../api.js";
import { el, fill } from "../dom.js";
import { capitalised } from "../format.js";
import { icon } from "../icons.js";

// Long enough for the browser to have saved it.
const KEEP_FILE_MS = 60_000;
const FOR_ANY_HITS = [
  ["csv", "Spreadsheet", "CSV"],
  ["edl", "Edit list", "CMX 3600"],
  ["html", "Contact sheet", "HTML"],
  ["jsonl", "Data", "JSON Lines"],
  ["google", "Google Video Intelligence", "JSON"],
];
const FOR_ONE_VIDEO = [
  ["rekognition", "Amazon Rekognition", "JSON"],
  ["srt", "All as subtitles", "SRT"],
  ["vtt", "All as subtitles", "WebVTT"],
  ["srt", "Burned-in subtitles only", "SRT", { region: "bottom" }],
];

/** A plain link would hide the server's reason for a refusal behind the browser's "download failed". */
async function download(url) {
  const response = await request(url);
  const name = response.headers.get("Content-Disposition").match(/filename\*?=(?:"|utf-8'')([^"]+)/)[1];
  const href = URL.createObjectURL(await response.blob());
  el("a", { href, download: decodeURIComponent(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}

export function exportMenu(query, { isOneVideo }) {
  const items = [...FOR_ANY_HITS, ...(isOneVideo ? FOR_ONE_VIDEO : [])].map(([format, name, type, filters]) =>
    el(
      "button",
      { type: "button", onclick: () => choose({ format, ...filters }) },
      name,
      el("span.muted", type),
    ),
  );
  const problem = el("p.problem", { role: "alert" });
  const menu = el("div.menu", { popover: true }, items, problem);
  const button = el("button.button", { type: "button", onclick: place }, icon("download"), "Export");
  button.popoverTargetElement = menu;

  function place() {
    const { bottom, right } = button.getBoundingClientRect();
    menu.style.top = `${bottom + scrollY}px`;
    menu.style.right = `${document.documentElement.clientWidth - right}px`;
    fill(problem);
  }

  async function choose(parameters) {
    menu.ariaBusy = "true";
    try {
      await download(address("/api/export", query, parameters));
      menu.togglePopover(false);
    } catch (error) {
      fill(problem, capitalised(error.message));
    }
    menu.ariaBusy = null;
  }
  return el("div", button, menu);
}
