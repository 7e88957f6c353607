// What a user's file is likely to be, and the request that runs it.

import { Problem } from "../api.js";
import { KINDS } from "../kinds.js";

const HEAD_BYTES = 4096;
const LARGEST_REQUEST_BYTES = 64e6; // the service's default limit on a JSON body
const EXTENSIONS = {
  mhar: /\.(ine|ext|mps|lp|xml|sbml|ya?ml|mat)$/,
  multiway: /\.(mtx|mm|hb|rb|[rp][sur]a|npy|npz|csv|tsv|xlsx|parquet)$/,
  pns: /\.(qubo|coo|bqm|cqm|bq|qplib|gset|bqm\.json)$/,
};
const OPENINGS = {
  mhar: /"(metabolites|reactions)"|<sbml|[HV]-representation|^ROWS\b|^(- )?metabolites:/m,
  multiway: /^%%MatrixMarket|^PAR1/i,
  pns: /"BinaryQuadraticModel"|^DIMOD[BC]QM|^p qubo|^# vartype/m,
};
const GRAPH_EXTENSIONS = /\.(edges|edgelist|el|graphml)$/;
const GRAPH_OPENINGS = /<graphml|^\W*(source|from|src)\W+(target|to|dst)\b/im;

const matching = (patterns, text) =>
  Object.keys(patterns).find((kind) => patterns[kind].test(text));

export const isRequest = (value) =>
  Object.hasOwn(KINDS, value?.kind) && typeof value.problem === "object" && value.problem !== null;

async function savedRequest(file, head) {
  if (!head.trimStart().startsWith("{") || file.size > LARGEST_REQUEST_BYTES) return null;
  try {
    const value = JSON.parse(await file.text());
    return isRequest(value) ? value : null;
  } catch {
    return null; // the service's readers say what is wrong with it, and where
  }
}

/** `{request}` if the file is a saved request, else as much of `{kind, type}` as it tells. */
export async function inspect(file) {
  let head;
  try {
    head = await file.slice(0, HEAD_BYTES).text();
  } catch {
    const detail = `${file.name} may be a folder, or it was moved. Choose a single file.`;
    throw new Problem({ code: "unreadable_file", title: "The file cannot be opened", detail });
  }
  const request = await savedRequest(file, head);
  if (request) return { request };
  const name = file.name.toLowerCase().replace(/(\.(gz|tgz|tar|zip))+$/, "");
  if (GRAPH_EXTENSIONS.test(name) || GRAPH_OPENINGS.test(head)) {
    return { kind: "multiway", type: "pagerank" };
  }
  return { kind: matching(EXTENSIONS, name) ?? matching(OPENINGS, head) };
}

export const reference = (stored) => ({ type: "file", file: stored.id });

/** The ways in which each kind can take a file: the problem's type, and the field for the file. */
export const ROLES = {
  mhar: [
    { type: "file", text: "A polytope or a metabolic model" },
    { type: "vertices", field: "points", text: "A table of points, for their hull" },
  ],
  multiway: [
    { type: "linear_system", field: "A", text: "A, in A·x = b" },
    { type: "fixed_point", field: "H", text: "H, in x = H·x + b" },
    { type: "pagerank", field: "graph", text: "A graph, for PageRank" },
    { type: "katz", field: "graph", text: "A graph, for Katz scores" },
    { type: "absorbing", field: "transitions", text: "An absorbing chain's transitions" },
  ],
  pns: [
    { type: "file", text: "A model" },
    { type: "qubo", field: "Q", text: "The matrix Q of a QUBO" },
    { type: "maxcut", field: "graph", text: "A graph's matrix or edges, to cut" },
  ],
};

export const problemFor = (stored, { type, field }) =>
  field ? { type, [field]: reference(stored) } : reference(stored);

export const pathOf = ({ field }) => (field ? `problem/${field}` : "problem");

/** The role of the problem's main file, if it has one. */
export const roleIn = ({ kind, problem }) =>
  ROLES[kind]?.find(
    ({ type, field }) => type === problem.type && (!field || problem[field]?.type === "file"),
  );

export function requestFor(file, { kind, type }, label = file.name) {
  if (!kind) return { label };
  const role = ROLES[kind].find((one) => one.type === type) ?? ROLES[kind][0];
  return { kind, label, problem: problemFor(file, role) };
}

/** Each [path, reference] to an upload within a request. */
export function references(value, path = []) {
  if (typeof value !== "object" || value === null || typeof value[0] === "number") return [];
  if (value.type === "file" && typeof value.file === "string") return [[path.join("/"), value]];
  return Object.entries(value).flatMap(([name, inner]) => references(inner, [...path, name]));
}
