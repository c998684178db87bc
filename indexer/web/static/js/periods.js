// The hours, days, weeks and months by which the server counts. All are in UTC.

const HOUR_MS = 3_600_000;
const HOURS_IN = { hour: 1, day: 24, week: 7 * 24 };
const DAY = { day: "numeric", month: "short", year: "numeric" };
const FORMATS = {
  hour: { ...DAY, hour: "2-digit", minute: "2-digit" },
  day: DAY,
  week: DAY,
  month: { month: "short", year: "numeric" },
};

export const isPeriod = (by) => by in FORMATS;

/** From the name of its group: 2024-03, 2024-03-31 or 2024-03-31T18:00. */
export const startOf = (group) => Date.parse(group.includes("T") ? `${group}Z` : group);

export function nextStart(by, start) {
  if (by !== "month") return start + HOURS_IN[by] * HOUR_MS;
  const moment = new Date(start);
  return moment.setUTCMonth(moment.getUTCMonth() + 1);
}

export const periodName = (by, start) =>
  (by === "week" ? "Week of " : "") +
  new Date(start).toLocaleString("en-GB", { ...FORMATS[by], timeZone: "UTC" });

/** The filters that keep just this period. Both ends are included. */
export function periodFilters(by, start) {
  const [first, last] = [start, nextStart(by, start) - 1].map((moment) => new Date(moment).toISOString());
  if (by === "hour") return { since: first.slice(0, 16), until: last.slice(0, -1) };
  return { since: first.slice(0, 10), until: last.slice(0, 10) };
}
