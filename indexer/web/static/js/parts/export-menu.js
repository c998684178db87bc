import { address } from "../api.js";
import { el, fill } from "../dom.js";
import { download } from "../download.js";
import { capitalised, counted } from "../format.js";
import { icon } from "../icons.js";
import { trackLabel } from "./hits.js";

const FOR_ANY_HITS = [
  ["csv", "Spreadsheet", "CSV"],
  ["edl", "Edit list", "CMX 3600"],
  ["html", "Contact sheet", "HTML"],
  ["jsonl", "Data", "JSON Lines"],
  ["google", "Google Video Intelligence", "JSON"],
];
const FOR_ONE_VIDEO = [
  ["rekognition", "Amazon Rekognition", "JSON"],
  ["srt", "Text in the picture as subtitles", "SRT"],
  ["vtt", "Text in the picture as subtitles", "WebVTT"],
  ["srt", "Burned-in subtitles only", "SRT", { region: "bottom" }],
];

export function exportMenu(query, { isOneVideo, hasReel, tracks = [] }) {
  const item = (name, type, url) =>
    el("button", { type: "button", onclick: () => choose(url) }, name, el("span.muted", type));
  const items = [
    hasReel && item("Reel of the hits", "MP4", address("/api/clips", { order: "time" }, query)),
    [...FOR_ANY_HITS, ...(isOneVideo ? FOR_ONE_VIDEO : [])].map(([format, name, type, filters]) =>
      item(name, type, address("/api/export", query, { format, ...filters })),
    ),
    tracks.map(({ name, language }) =>
      item(
        `Captions: ${trackLabel(name, language)}`,
        "SRT",
        address("/api/export", query, { format: "srt", track: name }),
      ),
    ),
  ];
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

  async function choose(url) {
    menu.ariaBusy = "true";
    try {
      const skipped = Number((await download(url)).get("Skipped-Videos"));
      if (skipped) fill(problem, `The reel lacks ${counted(skipped, "video")} that could not be read.`);
      else menu.togglePopover(false);
    } catch (error) {
      fill(problem, capitalised(error.message));
    }
    menu.ariaBusy = null;
  }
  return el("div", button, menu);
}
