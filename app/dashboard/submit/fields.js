// The settings that the form offers. Every other one can be written into the request's JSON.

export const FORMATS = {
  polytope: { ine: "cdd or lrs (.ine)", mps: "MPS", lp: "LP", sbml: "SBML", cobra: "COBRA JSON" },
  matrix: {
    mtx: "Matrix Market",
    hb: "Harwell-Boeing",
    npy: "NumPy (.npy)",
    npz: "SciPy (.npz)",
    csv: "CSV",
    tsv: "TSV",
    edgelist: "Edge list",
  },
  model: {
    qubo: "qbsolv (.qubo)",
    coo: "dimod COO",
    bqm: "dimod BQM",
    gset: "Gset graph",
    triplets: "QUBO, entries count once",
    orlib: "OR-Library, pairs count twice",
    qplib: "QPLIB",
    knapsack: "Knapsack",
  },
};

// `type` is number, text, flag, choice or file. `blank` says what happens if it is left empty.
const number = (path, label, blank, hint) => ({ type: "number", path, label, blank, hint });
const choice = (path, label, blank, choices, hint) => ({
  type: "choice",
  path,
  label,
  blank,
  choices,
  hint,
});

export const OPTIONS = {
  mhar: [
    number("options/samples", "Samples", "1000", "Of all chains together"),
    number(
      "options/target_ess",
      "Effective samples",
      "No target",
      "Keeps drawing until each variable has them",
    ),
    choice("options/walk", "Walk", "Automatic", {
      hit_and_run: "Hit and run",
      coordinate: "Coordinate",
      billiard: "Billiard",
    }),
    { type: "flag", path: "options/volume", label: "Also estimate the volume" },
  ],
  multiway: [
    choice("options/method", "Method", "Automatic", {
      forward: "Forward",
      adjoint: "Adjoint",
      sequential: "Sequential",
      mcsa: "MCSA",
    }),
    number(
      "options/relative_error",
      "Relative error",
      "0.01",
      "Half the 95% interval; forward and adjoint",
    ),
    number("options/tolerance", "Residual to reach", "1e-8", "For sequential and MCSA"),
  ],
  pns: [
    choice(
      "options/goal",
      "Goal",
      "Automatic",
      { sample: "Sample", optimize: "Optimise" },
      "Samples, unless given a time limit or target",
    ),
    choice("options/algorithm", "Algorithm", "Automatic", {
      metropolis: "Metropolis",
      rejection_free: "Rejection-free",
      pns: "Partial neighbour search",
    }),
    number("options/beta", "Inverse temperature", "1", "β, when sampling"),
    number("options/samples", "Samples", "Automatic"),
    number("options/time_limit_seconds", "Time limit", "None", "Seconds, when optimising"),
  ],
};

const COMMON = [
  { type: "text", path: "label", label: "Label", blank: "None", hint: "To find the job by" },
  number("seed", "Seed", "Random", "Makes the result repeatable"),
];

/** `role` says where an uploaded file stands in the problem, if there is one. */
export function fieldsFor({ kind, problem }, role) {
  const fields = [];
  if (role) {
    const formats = role.field
      ? FORMATS.matrix
      : kind === "mhar"
        ? FORMATS.polytope
        : FORMATS.model;
    const path = role.field ? `problem/${role.field}/format` : "problem/format";
    fields.push(choice(path, "File format", "Tell from the file", formats));
  }
  if (role && kind === "multiway" && problem.type !== "pagerank") {
    fields.push({
      type: "file",
      path: "problem/b",
      label: "The vector b",
      hint: "If none: the matrix file's own, else ones",
    });
  }
  if (role && kind === "pns") {
    const senses = { minimize: "Low values", maximize: "High values" };
    fields.push(
      choice(
        "problem/sense",
        "Favour",
        "As usual for the format",
        senses,
        "High for cuts and knapsacks, else low, unless the file says",
      ),
    );
  }
  return [...fields, ...COMMON, ...OPTIONS[kind]];
}
