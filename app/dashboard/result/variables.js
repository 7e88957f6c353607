// The table of variables. Only the rows on show are built, since there may be a million.

import { fill, html } from "../dom.js";
import { count } from "../format.js";
import { button, table } from "../widgets.js";

const FIRST_ROWS = 10;
const MORE_ROWS = 100;

export function variableTable(names, columns) {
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

  function draw(most) {
    const wanted = search.value.trim().toLowerCase();
    const found = [...names.keys()].filter((row) => names[row].toLowerCase().includes(wanted));
    const cells = (row) => [names[row], ...Object.values(columns).map((cell) => cell(row))];
    shown = Math.min(most, found.length);
    fill(
      rows,
      table(
        "Variables",
        ["Name", ...Object.keys(columns)],
        found.slice(0, shown).map(cells),
        "numbers",
      ),
    );
    tally.textContent = found.length
      ? `${count(shown)} of ${count(found.length)}`
      : "No name matches.";
    more.hidden = shown === found.length;
  }

  draw(FIRST_ROWS);
  const long = names.length > FIRST_ROWS;
  return html(
    "div",
    { class: "card flush" },
    long && html("div", { class: "table-tools" }, search),
    rows,
    long && html("div", { class: "table-tools" }, tally, more),
  );
}
