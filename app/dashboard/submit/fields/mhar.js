// The fields of a polytope job.

import {
  CONSTRAINTS,
  choice,
  flag,
  nameColumn,
  names,
  needed,
  number,
  numberColumn,
  sumColumn,
  text,
  vector,
} from "./parts.js";

const OPTIONS = [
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
  flag("options/ranges", "Also find each variable's exact range"),
  flag("options/volume", "Also estimate the volume"),
];

const BOUNDS = {
  type: "rows",
  path: "problem/set_bounds",
  label: "Bounds",
  hint: "Both ends replace the variable's own, so a blank end means no bound",
  noun: "bound",
  columns: [nameColumn("Variable"), numberColumn("Lower", "None"), numberColumn("Upper", "None")],
  toRows: (bounds) => Object.entries(bounds).map(([name, ends]) => [name, ...ends]),
  fromRows: (rows) =>
    Object.fromEntries(rows.map(([name, low = null, high = null]) => [name, [low, high]])),
};

const FILE_EDITS = [
  number(
    "problem/fraction_of_optimum",
    "Fraction of the optimum",
    "No limit",
    "0.9 keeps the objective within 90% of its best",
  ),
  names("problem/knock_out", "Genes to knock out", "None", "With commas between them"),
];

const TOLERANCE = number(
  "problem/tolerance",
  "Tolerance for rounded data",
  "None",
  "Rows this close, as a share, are taken as exact",
);

const MEASUREMENTS = {
  type: "rows",
  path: "options/density/measurements",
  label: "What was measured",
  hint: "Independent observations with Gaussian errors",
  noun: "measurement",
  columns: [
    sumColumn("Variable or sum"),
    numberColumn("Value"),
    numberColumn("Standard deviation"),
  ],
  toRows: (list) => list.map(({ terms, mean, sd }) => [terms, mean, sd]),
  fromRows: (rows) => rows.map(([terms, mean, sd]) => ({ terms, mean, sd })),
};

const FORMULA = text(
  "options/density/log_density",
  "Logarithm of the density",
  "2*log(a) - b^2",
  "Up to a constant. Put a name such as `EX_glc(e)` between backticks",
);

const EACH = "In order, as 1, 2, or by name, as a=1, b=2";

const DENSITY = {
  ...choice("options/density", "Density", "Uniform", {
    measurements: "Fit to measurements",
    expression: "A formula",
    gaussian: "Gaussian",
    exponential: "Exponential",
  }),
  type: "variant",
  fields: {
    measurements: [MEASUREMENTS],
    expression: [{ ...needed(FORMULA), long: true }],
    gaussian: [
      vector("options/density/mean", "Means", "All 0", EACH),
      vector("options/density/covariance", "Variances", "All 1", EACH),
    ],
    exponential: [needed(vector("options/density/c", "Rates", "", EACH))],
  },
};

export const mhar = ({ type }) => ({
  problem: [],
  options: OPTIONS,
  folded: [
    {
      title: "Change the model",
      edits: true,
      fields: [...(type === "file" ? FILE_EDITS : []), TOLERANCE, BOUNDS, CONSTRAINTS],
    },
    { title: "Weight the draws", fields: [DENSITY] },
  ],
});
