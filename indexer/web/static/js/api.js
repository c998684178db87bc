export class ApiError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** A path with a query string, from any number of objects and URLSearchParams; later ones win. */
export function address(path, ...sources) {
  const query = new URLSearchParams();
  for (const source of sources) {
    const entries = source instanceof URLSearchParams ? [...source] : Object.entries(source);
    for (const [name] of entries) query.delete(name);
    for (const [name, value] of entries) if ((value ?? "") !== "") query.append(name, value);
  }
  return query.size ? `${path}?${query}` : path;
}

export async function request(url, signal) {
  let response;
  try {
    response = await fetch(url, { signal });
  } catch (error) {
    if (signal?.aborted) throw error;
    throw new ApiError(0, "The server does not answer. Check that framedex serve is still running.");
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw new ApiError(response.status, body.detail ?? "The server failed. Its terminal shows why.");
}

export async function get(url, signal) {
  const body = await (await request(url, signal)).json();
  signal?.throwIfAborted();
  return body;
}
