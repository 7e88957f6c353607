// The table of variables. Only the rows on show are built, since there may be a million.

import { fill, html } from "../dom.js";
import { count } from "../format.js";
import { button, table } from "../widgets.js";

const FIRST_ROWS = 10;
const MORE_ROWS = 100;

/** The rows whose names contain the text. A name that is the text comes first. */
function matching(names, text) {
  const wanted = text.trim().toLowerCase();
  const [exact, others] = [[], []];
  names.forEach((name, row) => {
    const lower = name.toLowerCase();
    if (lower.includes(wanted)) (lower === wanted ? exact : others).push(row);
  });
  return exact.concat(others);
}

/**
 * `heading` and each of `columns` give a cell in the row of one of `names`. With `picks`, from
 * `histogramPicks`, each row can be ticked to plot it.
 */
export function variableTable({ names, columns, heading = (row) => names[row] }, picks) {
  const rows = html("div");
  const tally = html("span", { class: "muted", role: "status" });
  const more = button("Show more", () => draw(shown + MORE_ROWS), "small");
  const search = html("input", {
    type: "search",
    placeholder: "Find a variable",
    "aria-label": "Find a variable",
    oninput: () => draw(FIRST_ROWS),
  });
  let shown;

  const cells = (row) => [
    html(
      picks ? "label" : "div",
      {},
      picks && picks.checkbox(names[row]),
      html("span", {}, heading(row)),
    ),
    ...Object.values(columns).map((cell) => cell(row)),
  ];

  function draw(most) {
    const found = matching(names, search.value);
    const scrolled = most > FIRST_ROWS ? rows.firstChild.scrollTop : 0;
    shown = Math.min(most, found.length);
    const heads = ["Name", ...Object.keys(columns)];
    fill(rows, table("Variables", heads, found.slice(0, shown).map(cells), "numbers"));
    rows.firstChild.scrollTop = scrolled;
    tally.textContent = found.length
      ? `${count(shown)} of ${count(found.length)}`
      : "No name matches.";
    more.hidden = shown === found.length;
  }

  draw(FIRST_ROWS);
  const long = names.length > FIRST_ROWS;
  const advice = picks && html("small", {}, "Tick a variable to plot it.");
  return [
    html(
      "div",
      { class: "card flush variables" },
      (long || picks) && html("div", { class: "table-tools" }, long && search, advice),
      rows,
      long && html("div", { class: "table-tools" }, tally, more),
    ),
    picks && picks.element,
  ];
}
