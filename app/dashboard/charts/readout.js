// The values under the pointer, or under a cursor that the arrow keys move.

import { announce, html } from "../dom.js";
import { measured, number } from "../format.js";

function describe(plot, series, at) {
  const [x, y] = [series.x[at], series.y[at]];
  const spread = series.low && series.high && (series.high[at] - series.low[at]) / 2;
  const value = spread ? `${measured(y, spread)} ± ${number(spread, 2)}` : number(y, 6);
  const where =
    plot.type === "histogram"
      ? `${number(x)} to ${number(series.x[at + 1])}`
      : (plot.categories?.[x] ?? `${plot.x_label}: ${number(x, 6)}`);
  return `${where}\n${plot.series.length > 1 ? series.name : plot.y_label}: ${value}`;
}

/** Makes `area` readable. `frame()` gives the present mapping from values to pixels. */
export function addReadout(area, plot, frame) {
  const points = plot.series.flatMap((series) =>
    series.y
      .map((y, at) => {
        const x = plot.type === "histogram" ? (series.x[at] + series.x[at + 1]) / 2 : series.x[at];
        return { series, at, x, y };
      })
      .sort((a, b) => a.x - b.x),
  );
  if (!points.length) return;
  const cursor = html("div", { class: "cursor", hidden: true });
  const tip = html("div", { class: "tip", hidden: true });
  let chosen = -1;

  function choose(place) {
    chosen = place;
    cursor.hidden = tip.hidden = place < 0;
    if (place < 0) return;
    const { series, at, x, y } = points[place];
    const [left, top] = [frame().x(x), frame().y(y)];
    tip.textContent = describe(plot, series, at);
    const fitted = Math.max(
      0,
      Math.min(area.clientWidth - tip.offsetWidth, left - tip.offsetWidth / 2),
    );
    cursor.style.translate = `${left}px ${top}px`;
    tip.style.translate = `${fitted}px ${top - tip.offsetHeight - 10}px`;
  }

  function pointTo(event) {
    const box = area.getBoundingClientRect();
    const { x, y } = frame();
    const upright = plot.type === "scatter" ? 1 : plot.series.length > 1 ? 0.2 : 0;
    const distances = points.map((point) =>
      Math.hypot(
        box.left + x(point.x) - event.clientX,
        upright * (box.top + y(point.y) - event.clientY),
      ),
    );
    choose(distances.indexOf(Math.min(...distances)));
  }

  function step(event) {
    const last = points.length - 1;
    const moves = {
      ArrowRight: Math.min(last, chosen + 1),
      ArrowLeft: Math.max(0, chosen - 1),
      Home: 0,
      End: last,
      Escape: -1,
    };
    if (!(event.key in moves)) return;
    event.preventDefault();
    choose(moves[event.key]);
    if (chosen >= 0) announce(tip.textContent);
  }

  area.tabIndex = 0;
  area.append(cursor, tip);
  area.addEventListener("pointermove", pointTo);
  area.addEventListener("pointerdown", pointTo);
  area.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && choose(-1));
  area.addEventListener("blur", () => choose(-1));
  area.addEventListener("keydown", step);
}
