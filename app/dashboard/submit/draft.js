// The request being written. It outlasts the view, so leaving loses nothing.
// A draft is {request, file, lost, original}: the request, its main upload, the ids of uploads that
// are gone, and the id of the job that it was taken from.

import { getFile, getRequest } from "../api.js";
import { pathOf, references, roleIn } from "./files.js";

let draft = null;
const originals = new Map();

export const currentDraft = () => draft;

export function setDraft(next) {
  draft = next;
}

export function markSubmitted(jobId) {
  originals.set(jobId, draft?.original);
  draft = null;
}

/** The job from which this one was run again, as long as the page remembers. */
export const originalOf = (jobId) => originals.get(jobId);

async function storedOrLost(id) {
  try {
    return await getFile(id);
  } catch (error) {
    if (error.code === "not_found") return { id, lost: true };
    throw error;
  }
}

/** Asks the service which of a request's uploads it still has. */
export async function findUploads(request) {
  const ids = new Set(references(request).map(([, reference]) => reference.file));
  const files = await Promise.all([...ids].map(storedOrLost));
  const role = roleIn(request);
  return {
    file: role && files.find(({ id }) => id === valueAt(request, pathOf(role)).file),
    lost: files.filter((file) => file.lost).map(({ id }) => id),
  };
}

/** Makes a job's request the draft. */
export async function reopen(jobId, signal) {
  const request = await getRequest(jobId, signal);
  const uploads = await findUploads(request);
  signal.throwIfAborted();
  draft = { request, ...uploads, original: jobId };
}

/** The value at a path such as `options/samples`. */
export const valueAt = (request, path) =>
  path.split("/").reduce((value, name) => value?.[name], request);

/** Sets the value at a path, or with `undefined` leaves it to the service. */
export function setValue(request, path, value) {
  const names = path.split("/");
  const last = names.pop();
  const parent = names.reduce((outer, name) => {
    if (typeof outer[name] !== "object" || outer[name] === null) outer[name] = {};
    return outer[name];
  }, request);
  if (value === undefined) delete parent[last];
  else parent[last] = value;
}
