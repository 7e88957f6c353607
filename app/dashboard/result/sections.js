// A result from top to bottom: verdict, key figures, plots, variables, downloads and details.

import { chart } from "../charts/chart.js";
import { html } from "../dom.js";
import { count, duration, number, plural, words } from "../format.js";
import { facts, notice, prose, section } from "../widgets.js";
import { downloadList } from "./downloads.js";
import { digest } from "./figures.js";
import { variableTable } from "./variables.js";

function verdict({ converged, warnings }, trusted) {
  const item = (warning) =>
    html("li", {}, prose(warning.detail), " ", html("small", {}, warning.code));
  const list = warnings.length > 0 && html("ul", { "aria-label": "Warnings" }, warnings.map(item));
  if (!converged) return notice("bad", "Not converged: do not rely on this result", list);
  if (list) return notice("warn", `Converged, with ${plural(warnings.length, "warning")}`, list);
  return notice("good", "Converged", html("p", {}, trusted));
}

const keyFigures = (figures) =>
  html(
    "dl",
    { class: "figures" },
    figures
      .filter(Boolean)
      .map(([name, value, note]) =>
        html(
          "div",
          {},
          html("dt", {}, name),
          html("dd", {}, value, note && html("small", {}, note)),
        ),
      ),
  );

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
  return Object.entries(value)
    .filter(([, inner]) => inner !== null)
    .map(([name, inner]) => `${name} ${optionText(inner)}`)
    .join(", ");
}

function details(result, jobFacts) {
  const card = (title, pairs) =>
    html("div", { class: "card" }, html("h3", {}, title), facts(pairs));
  const timings = Object.entries(result.timings).map(([name, seconds]) => [
    `Time to ${name.replace("_seconds", "")}`,
    duration(seconds),
  ]);
  return html(
    "div",
    { class: "pair" },
    card("Run", [
      ...jobFacts,
      ["Read as", result.read_as],
      ["Ran on", `${result.device}, with ${result.backend}, in ${plural(result.shards, "shard")}`],
      ["Steps", count(result.steps)],
      ...timings,
    ]),
    card(
      "Options as used",
      Object.entries(result.options).map(([name, value]) => [words(name), optionText(value)]),
    ),
  );
}

export function resultSections(job, result, plots, jobFacts) {
  const { trusted, figures, names, columns } = digest(result);
  return [
    html("div", { class: "summary" }, verdict(result, trusted), keyFigures(figures)),
    plots.length > 0 && plotGroups(plots),
    section("Downloads", downloadList(job, result.arrays)),
    names.length > 0 && section("Each variable", variableTable(names, columns)),
    section("Details", details(result, jobFacts)),
  ];
}
