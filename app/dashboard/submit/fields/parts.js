// What fields are made of. A field's `type` names its control, `path` its place in the request, and
// `blank` says what happens if it is left empty.

import * as notations from "../notations.js";

const line = (notation) => (path, label, blank, hint) => ({
  type: "line",
  notation,
  path,
  label,
  blank,
  hint,
});

export const text = line(notations.text);
export const number = line(notations.number);
export const names = line(notations.names);
export const vector = line(notations.vector);

export const needed = (field) => ({ ...field, required: true });
export const flag = (path, label) => ({ type: "flag", path, label });

export const choice = (path, label, blank, choices, hint) => ({
  type: "choice",
  path,
  label,
  blank,
  choices,
  hint,
});

/** Columns, for fields of rows. */
export const nameColumn = (head) => ({ head, notation: notations.text, unique: true });
export const numberColumn = (head, blank) => ({ head, notation: notations.number, blank });
export const sumColumn = (head) => ({ head, notation: notations.sum, example: "a + 2*b" });

export const CONSTRAINTS = {
  type: "rows",
  path: "problem/constraints",
  label: "Constraints",
  hint: "Keep a sum of variables within limits",
  noun: "constraint",
  columns: [sumColumn("Sum"), numberColumn("At least", "None"), numberColumn("At most", "None")],
  toRows: (list) => list.map(({ terms, low, high }) => [terms, low, high]),
  fromRows: (rows) => rows.map(([terms, low = null, high = null]) => ({ terms, low, high })),
};
