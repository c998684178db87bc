const SVG = "http://www.w3.org/2000/svg";

const OUTLINES = {
  search: "M17 10.5a6.5 6.5 0 1 1-13 0 6.5 6.5 0 0 1 13 0zM15.5 15.5 20 20",
  filters: "M4 7h16M7 12h10M10 17h4",
  download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
  link: "M10 14a4 4 0 0 0 5.7 0l3-3A4 4 0 0 0 13 5.3l-1 1M14 10a4 4 0 0 0-5.7 0l-3 3a4 4 0 0 0 5.7 5.7l1-1",
  close: "M6 6l12 12M18 6 6 18",
  play: "M8 5v14l11-7z",
  pause: "M8 5v14M16 5v14",
  back: "M14 6l-6 6 6 6",
  on: "M10 6l6 6-6 6",
  sound: "M4 10v4h3l5 4V6l-5 4zM16 9a4 4 0 0 1 0 6M18.5 6.5a8 8 0 0 1 0 11",
  muted: "M4 10v4h3l5 4V6l-5 4zM16 10l4 4M20 10l-4 4",
  frame: "M4 9V5h4M16 5h4v4M20 15v4h-4M8 19H4v-4",
  film: "M4 5h16v14H4zM8 5v14M16 5v14M4 10h4M4 14h4M16 10h4M16 14h4",
  alert: "M12 4 3 20h18zM12 10v4M12 17v.1",
  shirt: "M9 3 2 6l1.5 5L6 10.3V21h12V10.3l2.5.7L22 6l-7-3a3.2 3.2 0 0 1-6 0z",
};

export function icon(name) {
  const path = document.createElementNS(SVG, "path");
  path.setAttribute("d", OUTLINES[name]);
  const picture = document.createElementNS(SVG, "svg");
  picture.setAttribute("viewBox", "0 0 24 24");
  picture.classList.add("icon");
  picture.ariaHidden = "true";
  picture.append(path);
  return picture;
}
