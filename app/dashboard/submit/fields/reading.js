// The fields that say how to read an uploaded file.

import { pathOf } from "../files.js";
import { choice } from "./parts.js";

const GUESSED = "Tell from the file";

export const FORMATS = {
  polytope: {
    ine: "cdd or lrs (.ine, .ext)",
    mps: "MPS",
    lp: "LP",
    sbml: "SBML",
    cobra: "COBRA JSON",
    yaml: "COBRA or RAVEN YAML",
    mat: "COBRA Toolbox or RAVEN (.mat)",
  },
  matrix: {
    mtx: "Matrix Market",
    hb: "Harwell-Boeing",
    npy: "NumPy (.npy)",
    npz: "SciPy (.npz)",
    csv: "CSV",
    tsv: "TSV",
    xlsx: "Excel (.xlsx)",
    parquet: "Parquet",
    mat: "MATLAB (.mat)",
    edgelist: "Edge list",
    graphml: "GraphML",
  },
  model: {
    qubo: "qbsolv (.qubo)",
    coo: "dimod COO",
    bqm: "dimod BQM",
    cqm: "dimod CQM",
    gset: "Gset graph",
    triplets: "QUBO, entries count once",
    orlib: "OR-Library, pairs count twice",
    qplib: "QPLIB",
    knapsack: "Knapsack",
    lp: "LP, with binary variables",
    mps: "MPS, with binary variables",
  },
};

export function formatField(kind, role) {
  const family = role.field ? "matrix" : kind === "mhar" ? "polytope" : "model";
  return choice(`${pathOf(role)}/format`, "File format", GUESSED, FORMATS[family]);
}

const whether = (path, label, yes, no) => ({
  ...choice(path, label, GUESSED, { true: yes, false: no }),
  type: "whether",
});

/** For a file that holds a matrix or a graph. */
export function layoutFold(role) {
  const path = pathOf(role);
  const header = whether(`${path}/header`, "First row", "Names the columns", "Is data");
  const edges = [
    whether(`${path}/undirected`, "Edges", "Go both ways", "Go one way"),
    {
      type: "nameOrNone",
      path: `${path}/weight`,
      label: "Column of weights",
      blank: GUESSED,
      none: "Count every edge as 1",
    },
  ];
  const fields = role.type === "vertices" ? [header] : [header, ...edges];
  return { title: "Say how to read the file", fields };
}
