// A field that is a list of rows, such as bounds or constraints.

import { html } from "../dom.js";
import { icon } from "../icons.js";
import { button, removeButton } from "../widgets.js";
import { readInput, written } from "./notations.js";

const MOST_ROWS = 100; // a longer list is easier to edit as JSON

/** The text of each cell, or null if the value does not fit the field's columns. */
export function rowTexts({ columns, toRows }, value) {
  try {
    const rows = value == null ? [] : toRows(value);
    if (rows.length > MOST_ROWS) return null;
    const texts = rows.map((row) => columns.map((column, at) => written(column.notation, row[at])));
    return texts.flat().includes(null) ? null : texts;
  } catch {
    return null;
  }
}

/** A column without `blank` must be filled in, and one that is `unique` must not repeat. */
function readRows(columns, rows) {
  const seen = new Set();
  return rows.flatMap((inputs) => {
    const cells = inputs.map((input, at) => readInput(columns[at].notation, input));
    if (inputs.every((input) => !input.value.trim())) return [];
    columns.forEach(({ blank, unique }, at) => {
      if (!blank && !inputs[at].value.trim()) inputs[at].setCustomValidity("Fill this in too.");
      if (!unique) return;
      if (seen.has(cells[at])) inputs[at].setCustomValidity("This name already has a row.");
      seen.add(cells[at]);
    });
    return inputs.every((input) => input.validity.valid) ? [cells] : [];
  });
}

export function rowEditor({ label, hint, noun, columns, fromRows }, texts, set) {
  const list = html("div", { class: "row-list", oninput: changed });

  function changed() {
    const inputs = [...list.children].map((row) => [...row.querySelectorAll("input")]);
    const rows = readRows(columns, inputs);
    set(rows.length ? fromRows(rows) : undefined);
  }

  function addRow(cells = []) {
    const cell = ({ head, blank, example }, at) =>
      html(
        "label",
        {},
        html("small", {}, head),
        html("input", {
          type: "text",
          value: cells[at],
          placeholder: blank ?? example,
          autocomplete: "off",
          spellcheck: "false",
        }),
      );
    const remove = removeButton(`Remove this ${noun}`, () => {
      row.remove();
      changed();
      add.focus();
    });
    const row = html("div", {}, columns.map(cell), remove);
    list.append(row);
    return row;
  }

  const another = () => addRow().querySelector("input").focus();
  const add = button([icon("plus"), `Add a ${noun}`], another, "small");
  for (const cells of texts) addRow(cells);
  return html(
    "fieldset",
    { class: "rows whole" },
    html("legend", {}, label),
    html("small", {}, hint),
    list,
    add,
  );
}
