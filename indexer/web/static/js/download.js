import { request } from "./api.js";
import { el } from "./dom.js";

// Long enough for the browser to have saved it.
const KEEP_FILE_MS = 60_000;

/** Returns the headers. A plain link would hide the reason for a refusal behind "download failed". */
export async function download(url) {
  const response = await request(url);
  const name = response.headers.get("Content-Disposition").match(/filename\*?=(?:"|utf-8'')([^"]+)/)[1];
  const href = URL.createObjectURL(await response.blob());
  el("a", { href, download: decodeURIComponent(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
  return response.headers;
}
