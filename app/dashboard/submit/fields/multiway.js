// The fields of a linear-system job.

import { choice, nameColumn, names, needed, number, numberColumn, vector } from "./parts.js";

const OPTIONS = [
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
];

const TARGET = {
  ...choice("problem/target", "What to find", "Every entry", {
    top: "The largest entries, ranked",
    components: "Entries that I name",
    functional: "A weighted sum",
  }),
  type: "variant",
  fields: {
    top: [number("problem/target/count", "How many", "10")],
    components: [
      names("problem/target/names", "Names", "", "With commas; without names, positions from 0"),
    ],
    functional: [vector("problem/target/weights", "Weights", "All 1", "By name, as a=1, b=2")],
  },
};

const B = {
  type: "file",
  path: "problem/b",
  label: "The vector b",
  hint: "If none: the matrix file's own, else ones",
};

const FROM = {
  type: "rows",
  path: "problem/personalization",
  label: "As seen from",
  hint: "The nodes where jumps land. Without any, all nodes count alike",
  noun: "node",
  columns: [nameColumn("Node"), numberColumn("Weight", "1")],
  toRows: ({ values }) => Object.entries(values),
  fromRows: (rows) => ({
    type: "named",
    values: Object.fromEntries(rows.map(([name, weight = 1]) => [name, weight])),
  }),
};

const PROBLEMS = new Map([
  ["linear_system", [B]],
  ["fixed_point", [B]],
  [
    "pagerank",
    [number("problem/damping", "Damping", "0.85", "The chance of following a link"), FROM],
  ],
  [
    "katz",
    [
      needed(number("problem/alpha", "Worth of each link, α", "", "Below 1 / spectral radius")),
      number("problem/beta", "Each node's own score, β", "1"),
    ],
  ],
  [
    "absorbing",
    [
      names("problem/absorbing", "Absorbing states", "Those that it never leaves", "With commas"),
      names("problem/reach", "Chance of ending in", "None", "If none, the mean number of steps"),
    ],
  ],
]);

export const multiway = ({ type }) => ({
  problem: [TARGET, ...(PROBLEMS.get(type) ?? [])],
  options: OPTIONS,
  folded: [],
});
