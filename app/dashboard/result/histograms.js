// Histograms of the variables that the user ticks, for one job or for two overlaid.

import { getHistograms } from "../api.js";
import { chart } from "../charts/chart.js";
import { html } from "../dom.js";
import { jobNames } from "../kinds.js";
import { problemSlot, removeButton } from "../widgets.js";

export function histogramPicks(jobs, signal) {
  const problems = problemSlot();
  const charts = html("div", { class: "plots" });
  const legend = jobNames(jobs);
  const places = new Map(); // of each picked name, the element that holds its chart
  const boxes = new Map(); // of each name, its latest checkbox

  function remove(name) {
    places.get(name)?.remove();
    places.delete(name);
    if (boxes.has(name)) boxes.get(name).checked = false;
  }

  function draw(name, plot) {
    const series = plot.series.map((one, at) => ({ ...one, name: legend[at] }));
    const figure = chart({ ...plot, series });
    figure.append(removeButton(`Remove the plot of ${name}`, () => remove(name)));
    places.get(name)?.replaceChildren(figure);
  }

  function add(names) {
    for (const name of names) {
      const waiting = html("div", { class: "card muted" }, `Reading the draws of ${name}…`);
      places.set(name, html("div", { class: "contents" }, waiting));
    }
    charts.prepend(...names.map((name) => places.get(name)));
    return problems.attempt(async () => {
      try {
        const { items } = await getHistograms(jobs[0].id, names, jobs[1]?.id, signal);
        items.forEach((plot, at) => draw(names[at], plot));
      } catch (error) {
        names.forEach(remove);
        throw error;
      }
    });
  }

  function checkbox(name) {
    const box = html("input", {
      type: "checkbox",
      checked: places.has(name),
      "aria-label": `Plot ${name}`,
      onchange: () => (box.checked ? add([name]) : remove(name)),
    });
    boxes.set(name, box);
    return box;
  }

  const element = html("div", { class: "picked many" }, problems.element, charts);
  return { element, add, checkbox };
}
