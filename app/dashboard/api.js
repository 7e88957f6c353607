// Calls to the public API. Addresses are relative, so a proxy may put the service under a path.

import { authorization } from "./key.js";

/** An RFC 9457 problem, from the service or made up here when it gave none. */
export class Problem extends Error {
  constructor({ code, title, detail, status = 0, errors = [] }) {
    super(detail);
    Object.assign(this, { code, title, detail, status, errors });
  }
}

export const unreachable = () =>
  new Problem({
    code: "unreachable",
    title: "The service cannot be reached",
    detail: "Check that it is running and that you are connected.",
  });

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

function problemFrom(status, text) {
  const body = parsed(text);
  if (body?.code && body.title) return new Problem(body);
  return new Problem({
    code: "unexpected",
    status,
    title: "The answer did not come from the service",
    detail: `A proxy or gateway before it answered with HTTP status ${status}.`,
  });
}

/** Fires `unauthorized` when the service wants a key, or another one. */
export const session = new EventTarget();

function refusal(status, text, quiet) {
  const problem = problemFrom(status, text);
  if (problem.code === "unauthorized" && !quiet) session.dispatchEvent(new Event("unauthorized"));
  return problem;
}

async function overNetwork(promise) {
  try {
    return await promise;
  } catch (error) {
    throw error.name === "AbortError" ? error : unreachable();
  }
}

/** The response, if it is a success. With `key`, that one is tried instead of the kept one. */
export async function send(path, { headers, key, ...options } = {}) {
  const response = await overNetwork(
    fetch(path, { ...options, cache: "no-store", headers: { ...authorization(key), ...headers } }),
  );
  if (response.ok) return response;
  throw refusal(response.status, await overNetwork(response.text()), key !== undefined);
}

async function call(path, options) {
  const response = await send(path, options);
  const text = await overNetwork(response.text());
  const body = parsed(text);
  if (body === null) throw problemFrom(response.status, text);
  return body;
}

const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

export const listWorkers = (options) => call("v1/workers", options);
export const listJobs = (query, signal) => call(`v1/jobs?${query}`, { signal });
export const getJob = (id, waitSeconds, signal) =>
  call(jobPath(id), { signal, headers: { Prefer: `wait=${waitSeconds}` } });
export const getResult = (id, signal) => call(`${jobPath(id)}/result`, { signal });
export const getPlots = (id, signal) => call(`${jobPath(id)}/plots`, { signal });
export const getComparison = (id, other, signal) =>
  call(`${jobPath(id)}/comparison/${encodeURIComponent(other)}`, { signal });
export const getFile = (id) => call(`v1/files/${encodeURIComponent(id)}`);
export const cancelJob = (id) => call(`${jobPath(id)}/cancel`, { method: "POST" });
export const deleteJob = (id) => send(jobPath(id), { method: "DELETE" });
export const listExamples = (signal) => call("dashboard/examples.json", { signal });
export const resultPath = (id) => `${jobPath(id)}/result`;
export const arrayPath = (id, name, format) =>
  `${jobPath(id)}/arrays/${encodeURIComponent(name)}?format=${format}`;

export function getHistograms(id, names, against, signal) {
  const query = new URLSearchParams(names.map((name) => ["name", name]));
  if (against) query.set("against", against);
  return call(`${jobPath(id)}/histograms?${query}`, { signal });
}

/** Python writes an open bound as `Infinity`, which is not JSON. It means the same as null. */
export async function getRequest(id, signal) {
  const response = await send(`${jobPath(id)}/request`, { signal });
  const text = await overNetwork(response.text());
  const strict = text.replace(/("(?:[^"\\]|\\.)*")|-?Infinity/g, (_, string) => string ?? "null");
  const request = parsed(strict);
  if (request === null) throw problemFrom(response.status, text);
  return request;
}

export const submitJob = (body, idempotencyKey) =>
  call("v1/jobs", {
    method: "POST",
    body,
    headers: { "Content-Type": "application/json", "Idempotency-Key": idempotencyKey },
  });

/** Streams a file from disk. XMLHttpRequest, because fetch does not report an upload's progress. */
export function uploadFile(file, onProgress, signal) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", `v1/files?${new URLSearchParams({ name: file.name })}`);
    const headers = { ...authorization(), "Content-Type": "application/octet-stream" };
    for (const header of Object.entries(headers)) request.setRequestHeader(...header);
    request.upload.onprogress = (event) => onProgress(event.loaded / (event.total || 1));
    request.onload = () => {
      if (request.status === 201) resolve(parsed(request.responseText));
      else reject(refusal(request.status, request.responseText));
    };
    request.onerror = () => reject(unreachable());
    request.onabort = () => reject(signal.reason);
    signal?.addEventListener("abort", () => request.abort());
    request.send(file);
  });
}
