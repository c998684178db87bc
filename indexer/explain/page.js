"use strict";

const trace = JSON.parse(document.getElementById("trace").textContent);
const [width, height] = trace.size;
const start = trace.pictures[0][0];
const part = (id) => document.getElementById(id);
const SVG = "http://www.w3.org/2000/svg";
const MOST_HISTORIES = 60;
const NEARBY_SECONDS = 2.5;
const LAYERS = { keep: "kept", drop: "dropped", detect: "detected", "pass over": "passed" };
const PHRASES = {
  search: "searched this region",
  "pass over": "passed over this place",
  detect: "detected a line",
  "pass on": "not a ticker",
  claim: "taken as part of a ticker",
  check: "read again after a change",
  start: "started a track",
  moves: "began to move",
  rests: "came to rest",
  covered: "was partly covered",
  kind: "now counts",
  end: "ended the track",
  join: "joined two pieces",
  drop: "dropped",
  keep: "kept",
};

function element(name, attributes, ...children) {
  const isShape = ["rect", "line", "title"].includes(name);
  const made = isShape ? document.createElementNS(SVG, name) : document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

const clock = (time) => `${Math.floor(time / 60)}:${(time % 60).toFixed(2).padStart(5, "0")}`;
const folded = (text) => text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
const middleOf = (event) => (event.time + (event.end ?? event.time)) / 2;

// A history is the events of one track and of those joined to it, or one event that made no track.
function gatherHistories() {
  const joinedTo = new Map();
  const leader = (track) => (joinedTo.has(track) ? leader(joinedTo.get(track)) : track);
  for (const event of trace.events) {
    for (const track of event.tracks ?? []) {
      if (leader(track) !== leader(event.track)) joinedTo.set(leader(track), leader(event.track));
    }
  }
  const histories = new Map();
  for (const event of trace.events) {
    const key = event.track ? leader(event.track) : event;
    if (!histories.has(key)) histories.set(key, []);
    histories.get(key).push(event);
  }
  return [...histories.values()];
}

const histories = gatherHistories();
const outcomes = trace.events.filter((event) => event.stage === "link" && event.event in LAYERS);

function boxAt(event, time) {
  if (!event.path?.length) return event.box;
  const after = event.path.find((point) => point[0] >= time) ?? event.path.at(-1);
  const before = event.path.findLast((point) => point[0] <= time) ?? after;
  const share = Math.min((time - before[0]) / (after[0] - before[0] || 1), 1);
  return before.slice(1).map((value, side) => value + (after[side + 1] - value) * share);
}

function reasonOf(event) {
  if (!event.rule) return "";
  const features = Object.entries(event.features ?? {}).map(([name, value]) => `${name} ${value.toFixed(1)}`);
  const measured = event.value || event.threshold ? ` was ${event.value}, against ${event.threshold}` : "";
  return `: ${event.rule}${measured}${features.length ? ` (${features.join(", ")})` : ""}`;
}

function sentence(event) {
  const words = [PHRASES[event.event] ?? event.event];
  if (event.text) words.push(" “", element("bdi", {}, event.text), "”");
  if (event.kind && event.event !== "drop") words.push(` as ${event.kind}`);
  if (event.event === "read") words.push(` at confidence ${event.confidence}`);
  if (event.unmended) words.push(", mended from “", element("bdi", {}, event.unmended), "”");
  if (event.end) words.push(` until ${clock(event.end)}`);
  return [...words, reasonOf(event)];
}

function outcomeOf(events, wanted) {
  const ends = events.filter((event) => ["keep", "drop"].includes(event.event));
  return ends.findLast(wanted) ?? ends.at(-1) ?? events.at(-1);
}

function historyView(events, outcome, isOpen) {
  const title = element("summary", { class: LAYERS[outcome.event] ?? "" }, `${clock(outcome.time)} `);
  title.append(...sentence(outcome));
  title.addEventListener("click", () => showTime(middleOf(outcome)));
  const steps = element("ol", {});
  const view = element("details", {}, title, steps);
  view.addEventListener("toggle", () => steps.replaceChildren(...events.map(stepView)), { once: true });
  view.open = isOpen;
  return view;
}

function stepView(event) {
  const step = element("li", {}, element("time", {}, clock(event.time)), element("span", {}, ...sentence(event)));
  step.addEventListener("click", () => showTime(event.time));
  return step;
}

// Returns the outcome of the first history. Rows come first, then other tracks, then lone events.
function showHistories(wanted, whenFound, whenNone) {
  const rank = (event) => (event.event === "keep" ? 0 : event.track ? 1 : event.text ? 2 : 3);
  const found = histories.filter((events) => events.some(wanted)).map((events) => [events, outcomeOf(events, wanted)]);
  const shown = found.sort((a, b) => rank(a[1]) - rank(b[1])).slice(0, MOST_HISTORIES);
  const count = shown.length < found.length ? `The first ${shown.length} of ${found.length}` : found.length;
  part("status").textContent = found.length ? `${count} ${whenFound}` : whenNone;
  part("histories").replaceChildren(...shown.map(([events, outcome], at) => historyView(events, outcome, at === 0)));
  return shown[0]?.[1];
}

function showWord() {
  const word = folded(part("word").value);
  const hint = "Click where it is in the picture to see what was decided about that place.";
  const wanted = (event) => Boolean(word && event.text && folded(event.text).includes(word));
  const none = word ? `No reading holds this word. ${hint}` : `Is a line missing? ${hint}`;
  const outcome = showHistories(wanted, "found with this word.", none);
  if (outcome) showTime(middleOf(outcome));
}

function showPlace(click) {
  const area = part("picture").getBoundingClientRect();
  const x = ((click.clientX - area.left) / area.width) * width;
  const y = ((click.clientY - area.top) / area.height) * height;
  const time = trace.pictures[part("time").value][0];
  const wanted = (event) => {
    const isNear = event.end ? event.time <= time && time < event.end : Math.abs(event.time - time) < NEARBY_SECONDS;
    if (!isNear || !event.box) return false;
    const [left, top, across, down] = boxAt(event, time);
    return left <= x && x <= left + across && top <= y && y <= top + down;
  };
  const none = "No new edges settled here, and the detector found no line here in its sweeps of the frame.";
  showHistories(wanted, `found at this place around ${clock(time)}.`, none);
}

function showTime(time) {
  const distances = trace.pictures.map(([at]) => Math.abs(at - time));
  part("time").value = distances.indexOf(Math.min(...distances));
  showFrame();
}

// A line that was too brief to fall on a picture is drawn on the nearest.
function showFrame() {
  const index = Number(part("time").value);
  const [time, jpeg] = trace.pictures[index];
  const [from, until] = [-1, 1].map((side) => (time + (trace.pictures[index + side]?.[0] ?? side * Infinity)) / 2);
  part("picture").src = `data:image/jpeg;base64,${jpeg}`;
  part("clock").textContent = clock(time);
  const boxes = trace.events.flatMap((event) => {
    const layer = LAYERS[event.event];
    const isNow = (event.time <= time && time < event.end) || (from <= middleOf(event) && middleOf(event) < until);
    if (!layer || !isNow || !event.box || !document.getElementsByName(layer)[0].checked) return [];
    const [x, y, across, down] = boxAt(event, time);
    return element("rect", { class: layer, x, y, width: across, height: down });
  });
  part("boxes").replaceChildren(...boxes);
  for (const end of ["x1", "x2"]) part("playhead").setAttribute(end, time);
}

function drawTimeline() {
  const laneEnds = [];
  const bars = outcomes.toSorted((a, b) => a.time - b.time).map((event) => {
    const free = laneEnds.findIndex((end) => end < event.time);
    const lane = free < 0 ? laneEnds.length : free;
    laneEnds[lane] = event.end;
    const place = { x: event.time, y: lane + 0.1, width: event.end - event.time, height: 0.8 };
    const bar = element("rect", { class: LAYERS[event.event], ...place }, element("title", {}, event.text));
    bar.addEventListener("click", () => showHistories((each) => each === event, "found.", ""));
    return bar;
  });
  const lanes = Math.max(laneEnds.length, 8);
  const timeline = part("timeline");
  timeline.setAttribute("viewBox", `${start} 0 ${trace.end - start} ${lanes}`);
  timeline.replaceChildren(...bars, element("line", { id: "playhead", y1: 0, y2: lanes }));
  timeline.addEventListener("click", (click) => {
    const area = timeline.getBoundingClientRect();
    showTime(start + ((click.clientX - area.left) / area.width) * (trace.end - start));
  });
}

const kept = outcomes.filter((event) => event.event === "keep").length;
part("summary").textContent =
  `From ${clock(start)} to ${clock(trace.end)}. Lines kept: ${kept}. Lines dropped: ${outcomes.length - kept}.` +
  (trace.isCut ? " The trace is too long to show whole: choose a shorter stretch with --start and --end." : "");
part("boxes").setAttribute("viewBox", `0 0 ${width} ${height}`);
part("time").max = trace.pictures.length - 1;
part("time").addEventListener("input", showFrame);
part("layers").addEventListener("change", showFrame);
part("viewer").addEventListener("click", showPlace);
part("word").addEventListener("input", showWord);
drawTimeline();
showFrame();
showWord();
