// What a user's file is likely to be, and the request that runs it.

import { Problem } from "../api.js";
import { KINDS } from "../kinds.js";

const HEAD_BYTES = 4096;
const LARGEST_REQUEST_BYTES = 64e6; // the service's default limit on a JSON body
const EXTENSIONS = {
  mhar: /\.(ine|mps|lp|xml|sbml)$/,
  multiway: /\.(mtx|mm|hb|rb|[rp][sur]a|npy|npz|csv|tsv|edges|edgelist)$/,
  pns: /\.(qubo|coo|bqm|bq|qplib|gset|bqm\.json)$/,
};
const OPENINGS = {
  mhar: /"(metabolites|reactions)"|<sbml|H-representation|^ROWS\b/m,
  multiway: /^%%MatrixMarket/i,
  pns: /"BinaryQuadraticModel"|^DIMODBQM|^p qubo|^# vartype/m,
};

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

/** `{request}` if the file is a saved request, else `{kind}`, undefined where nothing tells. */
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
  const name = file.name.toLowerCase().replace(/\.gz$/, "");
  return { kind: matching(EXTENSIONS, name) ?? matching(OPENINGS, head) };
}

export const reference = (stored) => ({ type: "file", file: stored.id });

/** The ways in which each kind can take a file: the problem's type, and the field for the file. */
export const ROLES = {
  mhar: [{ type: "file" }],
  multiway: [
    { type: "linear_system", field: "A", text: "A, in A·x = b" },
    { type: "fixed_point", field: "H", text: "H, in x = H·x + b" },
    { type: "pagerank", field: "graph", text: "A graph, for PageRank" },
  ],
  pns: [
    { type: "file", text: "A model" },
    { type: "qubo", field: "Q", text: "The matrix Q of a QUBO" },
    { type: "maxcut", field: "graph", text: "A graph's matrix or edges, to cut" },
  ],
};

export const problemFor = (stored, { type, field }) =>
  field ? { type, [field]: reference(stored) } : reference(stored);
