// A result from top to bottom: verdict, key figures, plots, variables, downloads and details.

import { chart } from "../charts/chart.js";
import { html } from "../dom.js";
import { count, duration, number, plural, words } from "../format.js";
import { factCard, keyFigures, notice, prose, section } from "../widgets.js";
import { downloadList } from "./downloads.js";
import { digest } from "./figures.js";
import { histogramPicks } from "./histograms.js";
import { modelSection } from "./model.js";
import { isRanking, ranking } from "./ranking.js";
import { variableTable } from "./variables.js";

function verdict({ converged, warnings }, trusted) {
  const item = (warning) =>
    html("li", {}, prose(warning.detail), " ", html("small", {}, warning.code));
  const list = warnings.length > 0 && html("ul", { "aria-label": "Warnings" }, warnings.map(item));
  if (!converged) return notice("bad", "Not converged: do not rely on this result", list);
  if (list) return notice("warn", `Converged, with ${plural(warnings.length, "warning")}`, list);
  return notice("good", "Converged", html("p", {}, trusted));
}

/** Groups of one chart share a row with their neighbours, and larger groups take their own. */
function plotGroups(plots) {
  const groups = new Map();
  for (const plot of plots) groups.set(plot.group, [...(groups.get(plot.group) ?? []), plot]);
  return html(
    "div",
    { class: "plot-groups" },
    [...groups].map(([name, members]) => {
      const group = section(name, html("div", { class: "plots" }, members.map(chart)));
      group.className = ["one", "two", "three", "four"][members.length - 1] ?? "many";
      return group;
    }),
  );
}

function optionText(value) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return number(value, 6);
  if (value === null || typeof value === "string") return value;
  if (Array.isArray(value)) return `${count(value.length)} given`;
  return Object.entries(value)
    .filter(([, inner]) => inner !== null)
    .map(([name, inner]) => `${name} ${optionText(inner)}`)
    .join(", ");
}

function details(result, jobFacts) {
  const timings = Object.entries(result.timings).map(([name, seconds]) => [
    `Time to ${name.replace("_seconds", "")}`,
    duration(seconds),
  ]);
  return html(
    "div",
    { class: "pair" },
    factCard("Run", [
      ...jobFacts,
      ["Ran on", `${result.device}, with ${result.backend}, in ${plural(result.shards, "shard")}`],
      ["Why there", result.device_reason],
      ["Steps", count(result.steps)],
      ...timings,
    ]),
    factCard(
      "Options as used",
      Object.entries(result.options).map(([name, value]) => [words(name), optionText(value)]),
    ),
  );
}

function eachVariable(job, result, table, signal) {
  const drawn = result.arrays.some(({ name }) => name === "samples");
  const picks = drawn && histogramPicks([job], signal);
  return section("Each variable", variableTable(table, picks));
}

export function resultSections(job, result, plots, jobFacts, signal) {
  const { trusted, figures, table } = digest(result);
  const ranked = isRanking(result);
  return [
    html("div", { class: "summary" }, verdict(result, trusted), keyFigures(figures)),
    ranked && ranking(result),
    modelSection(result),
    plots.length > 0 && plotGroups(plots),
    !ranked && table.names.length > 0 && eachVariable(job, result, table, signal),
    section("Downloads", downloadList(job, result.arrays)),
    section("Details", details(result, jobFacts)),
  ];
}
