// The largest entries of a solution in order, with their intervals.

import { intervalBars } from "../charts/bar.js";
import { html } from "../dom.js";
import { count, measured, number } from "../format.js";
import { section } from "../widgets.js";
import { halfWidths } from "./figures.js";
import { variableTable } from "./variables.js";

const FINEST = 1e-5; // of an entry; finer digits would only crowd the table

/** A ranking bounds what it leaves out, unless it lists every entry. */
export function isRanking({ unlisted_bound, indices, unknowns, estimate, names }) {
  if (!indices || !names) return false;
  const falling = estimate.every((value, row) => row === 0 || value <= estimate[row - 1]);
  return unlisted_bound != null || (new Set(indices).size === unknowns && falling);
}

/** The place of each entry. Neighbours that cannot be told apart share a range, such as 2–3. */
export function places(estimate, half) {
  const close = (row) => estimate[row - 1] - estimate[row] <= Math.hypot(half[row - 1], half[row]);
  const texts = [];
  for (let row = 1; row <= estimate.length; row++) {
    if (row < estimate.length && close(row)) continue;
    const first = texts.length + 1;
    const text = first < row ? `${count(first)}–${count(row)}` : count(row);
    while (texts.length < row) texts.push(text);
  }
  return texts;
}

export function ranking(result) {
  const { names, estimate, unlisted_bound: unlisted } = result;
  const half = halfWidths(result);
  const place = places(estimate, half);
  const blur = (row) => Math.max(half[row], FINEST * Math.abs(estimate[row]));
  const shown = (side) => (row) => measured(estimate[row] + side * half[row], blur(row));
  const interval = result.approach === "direct" ? "error bound" : "95% interval";
  const notes = [
    place.some((text) => text.includes("–")) && "Entries that share places cannot be told apart.",
    unlisted != null && `No other entry is likely to exceed ${number(unlisted)}.`,
  ];
  return section(
    "Ranking",
    variableTable({
      names,
      heading: (row) => [html("span", { class: "place" }, place[row]), " ", names[row]],
      columns: {
        Estimate: shown(0),
        [`Size and ${interval}`]: intervalBars(estimate, half),
        From: shown(-1),
        To: shown(1),
      },
    }),
    html("p", { class: "muted footnote" }, notes.filter(Boolean).join(" ")),
  );
}
