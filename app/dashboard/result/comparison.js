// How each variable moved from one polytope job to another.

import { intervalBars } from "../charts/bar.js";
import { html } from "../dom.js";
import { count, measured, number, some } from "../format.js";
import { jobNames } from "../kinds.js";
import { empty, facts, keyFigures, notice, section } from "../widgets.js";
import { Z_95 } from "./figures.js";
import { histogramPicks } from "./histograms.js";
import { variableTable } from "./variables.js";

const CLEAR_ERRORS = 3; // a smaller shift may be noise
const FIRST_PLOTS = 3;

const moved = ({ shift, standard_error: error }) =>
  shift === null || (error !== null && Math.abs(shift) > CLEAR_ERRORS * error);

function shiftCell(item) {
  if (item.shift === null) return "Constant in both";
  const text = `${item.shift > 0 ? "+" : ""}${measured(item.shift, item.standard_error)}`;
  return moved(item) ? html("strong", {}, text) : html("span", { class: "muted" }, text);
}

const spread = (mean, sd) => [number(mean), html("small", {}, ` ± ${number(sd, 2)}`)];

function shiftTable(items, picks) {
  const bar = intervalBars(
    items.map(({ shift }) => shift ?? 0),
    items.map(({ standard_error: error }) => Z_95 * (error ?? 0)),
  );
  const columns = {
    Shift: (row) => shiftCell(items[row]),
    "Monte Carlo error": (row) => number(items[row].standard_error, 2, true),
    "Shift and 95% interval": (row) => items[row].shift !== null && bar(row),
    "First: mean ± sd": (row) => spread(items[row].first_mean, items[row].first_sd),
    "Second: mean ± sd": (row) => spread(items[row].second_mean, items[row].second_sd),
  };
  return variableTable({ names: items.map(({ name }) => name), columns }, picks);
}

function summary({ items, converged }) {
  const largest = items.find(({ shift }) => shift !== null);
  const doubt = html("p", {}, "One of the jobs has not converged, or both. Its page says why.");
  return html(
    "div",
    { class: "summary" },
    !converged && notice("bad", "Do not rely on this comparison", doubt),
    keyFigures([
      ["Shared variables", count(items.length), "matched by name"],
      ["Clearly moved", count(items.filter(moved).length), `by over ${CLEAR_ERRORS} errors`],
      largest && [
        "Largest shift",
        measured(largest.shift, largest.standard_error),
        `standard deviations, for ${largest.name}`,
      ],
    ]),
  );
}

function unshared(jobs, { only_first, only_second }) {
  const pairs = [only_first, only_second]
    .map((names, at) => [`Only in ${jobNames(jobs)[at]}`, some(names)])
    .filter(([, names]) => names);
  return pairs.length > 0 && section("Not compared", html("div", { class: "card" }, facts(pairs)));
}

export function comparisonSections(jobs, comparison, signal) {
  const { items } = comparison;
  if (!items.length) {
    const nothing = empty("These jobs share no variable", "Variables are matched by name.");
    return [nothing, unshared(jobs, comparison)];
  }
  const picks = histogramPicks(jobs, signal);
  picks.add(items.slice(0, FIRST_PLOTS).map(({ name }) => name));
  return [
    summary(comparison),
    section("Shifts, largest first", shiftTable(items, picks)),
    unshared(jobs, comparison),
  ];
}
