const twoDigits = (number) => String(number).padStart(2, "0");

/** 75.4 becomes 00:01:15. */
export function clock(seconds) {
  const whole = Math.floor(Math.max(seconds, 0));
  return [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60].map(twoDigits).join(":");
}

/** 75.4 becomes 00:01:15.40. */
export function exactClock(seconds) {
  const hundredths = Math.round(Math.max(seconds, 0) * 100);
  return `${clock(hundredths / 100)}.${twoDigits(hundredths % 100)}`;
}

export function lasting(seconds) {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 9.95 ? 1 : 0)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (word) => word[0].toUpperCase() + word.slice(1);

/** In UTC, as the date filters are. */
export const day = (moment) =>
  new Date(moment).toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" });

/** Not "auto", which goes by the first letter: an Arabic line may begin with a Latin name. */
export function direction(text) {
  const letters = text.match(/\p{L}/gu) ?? [];
  const leftwards = letters.filter((letter) => /[\u0590-\u08ff\ufb1d-\ufefc]/.test(letter)).length;
  return 3 * leftwards > letters.length ? "rtl" : "ltr";
}
