// The fields of a job that samples or optimises a model.

import { names, vector } from "../notations.js";
import { CONSTRAINTS, choice, nameColumn, number, numberColumn } from "./parts.js";

const OPTIONS = [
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
];

const SENSE = choice(
  "problem/sense",
  "Favour",
  "As usual for the model",
  { minimize: "Low values", maximize: "High values" },
  "High for cuts and knapsacks, else low, unless the file says",
);

const ONE_A_ROW = {
  type: "rows",
  toRows: (list) => list.map((item) => [item]),
  fromRows: (rows) => rows.map(([item]) => item),
};

const ONE_HOT = {
  ...ONE_A_ROW,
  path: "problem/one_hot",
  label: "Exactly one of",
  hint: "In each group, exactly one variable is 1. Groups may overlap",
  noun: "group",
  columns: [{ head: "Names", notation: names, example: "a, b, c" }],
};

const FIXED = {
  type: "rows",
  path: "problem/fixed",
  label: "Fixed variables",
  hint: "0 or 1, or for spins −1 or 1",
  noun: "fixed variable",
  columns: [nameColumn("Variable"), numberColumn("Value")],
  toRows: Object.entries,
  fromRows: Object.fromEntries,
};

const INITIAL_STATES = {
  ...ONE_A_ROW,
  path: "options/initial_states",
  label: "States to start from",
  hint: "A value for every variable, in order or by name. Chains take the states in turn",
  noun: "state",
  columns: [{ head: "Values", notation: vector, example: "0, 1, 1 or a=0, b=1, c=1" }],
};

const SWEEPS = number(
  "options/sweeps",
  "Sweeps",
  "Automatic",
  "Passes over all variables in a run, when optimising",
);

export function pns({ type }) {
  const binary = type !== "discrete" && type !== "continuous";
  const rules = { title: "Constrain the model", fields: [ONE_HOT, CONSTRAINTS, FIXED] };
  const runs = { title: "Set the start and length of runs", fields: [SWEEPS, INITIAL_STATES] };
  return {
    problem: binary ? [SENSE] : [],
    options: OPTIONS,
    folded: binary ? [rules, runs] : [runs],
  };
}
