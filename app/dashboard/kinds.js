// The three kinds of job, and what all jobs have in common.

export const KINDS = {
  mhar: {
    name: "Polytope",
    purpose: "Draw points from a polytope",
    files: ".ine, .ext, MPS, LP, SBML, COBRA JSON, YAML, .mat",
  },
  multiway: {
    name: "Linear system",
    purpose: "Solve by random walks",
    files: "Matrix Market, Harwell-Boeing, NumPy, CSV, Excel, Parquet, .mat, edge list, GraphML",
  },
  pns: {
    name: "QUBO and more",
    purpose: "Sample or optimise a model",
    files: "qbsolv, dimod, Gset, OR-Library, QPLIB, knapsack, LP, MPS",
  },
};

export const STATUSES = ["queued", "running", "succeeded", "failed", "cancelled"];

export const shortId = (job) => job.id.slice(-8);

export const jobName = (job) => job.label?.trim() || `Job ${shortId(job)}`;

export const jobLink = (job) => `#/jobs/${job.id}`;

export const compareLink = (ids) => `#/compare?${new URLSearchParams(ids)}`;

/** For how long it ran or has been running, or null if it never started. */
export const runSeconds = (job) =>
  job.started_at && (new Date(job.finished_at ?? Date.now()) - new Date(job.started_at)) / 1000;

/** A name for each job, with its id where labels alone would not tell them apart. */
export function jobNames(jobs) {
  const names = jobs.map(jobName);
  const repeated = (name) => names.indexOf(name) !== names.lastIndexOf(name);
  return names.map((name, at) => (repeated(name) ? `${name} (${shortId(jobs[at])})` : name));
}
