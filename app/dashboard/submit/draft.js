// The request being written: {request, file}. It outlasts the view, so leaving loses nothing.

let draft = null;
const submitted = new Map();

export const currentDraft = () => draft;

export function setDraft(next) {
  draft = next;
}

export function markSubmitted(jobId) {
  submitted.set(jobId, draft);
  draft = null;
}

export const wasSubmittedHere = (jobId) => submitted.has(jobId);

export function reopen(jobId) {
  draft = structuredClone(submitted.get(jobId));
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
