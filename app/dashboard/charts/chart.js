// One plot of the API as a figure, drawn afresh for each width so that its text keeps its size.

import { fill, html, svg } from "../dom.js";
import { colourOf, marks } from "./marks.js";
import { addReadout } from "./readout.js";
import { axis, categoryAxis } from "./scales.js";

const CHARACTER_WIDTH = 6.6; // of a digit in the ticks' font
const [TOP, RIGHT, BOTTOM] = [8, 8, 40];
const Y_LABEL_WIDTH = 26;
const TICK_SPACING = { x: 56, y: 28 };
const TYPE_NAMES = {
  histogram: "Histogram",
  line: "Line chart",
  scatter: "Scatter plot",
  bars: "Bar chart",
};

const textWidth = (ticks) => CHARACTER_WIDTH * Math.max(1, ...ticks.map(({ text }) => text.length));

function horizontalAxis(plot, width) {
  if (plot.type === "bars") {
    const names = plot.categories ?? plot.series[0].x.map(String);
    return categoryAxis(names, width, CHARACTER_WIDTH);
  }
  const values = plot.series.flatMap((series) => series.x);
  if (plot.type === "histogram" && values.length === 2) {
    // An empty bin on either side, or a single one would fill the chart.
    values.push(2 * values[0] - values[1], 2 * values[1] - values[0]);
  }
  const within = (most) => axis(values, { log: plot.log_x, snug: plot.type !== "scatter", most });
  const first = within(width / TICK_SPACING.x);
  const room = textWidth(first.ticks) + 16;
  return room > TICK_SPACING.x ? within(Math.max(1, width / room)) : first;
}

function layOut(plot, width, height) {
  const values = plot.series.flatMap(({ y, low, high }) => [...y, ...(low ?? []), ...(high ?? [])]);
  const zero = plot.type === "histogram" || plot.type === "bars";
  const up = axis(values, {
    log: plot.log_y,
    zero,
    most: (height - BOTTOM - TOP) / TICK_SPACING.y,
  });
  const [left, right] = [Y_LABEL_WIDTH + textWidth(up.ticks), width - RIGHT];
  const across = horizontalAxis(plot, right - left);
  const bottom = height - BOTTOM - (across.upright ? textWidth(across.ticks) - 10 : 0);
  return {
    width,
    height,
    left,
    right,
    bottom,
    across,
    up,
    x: (value) => left + (right - left) * across.share(value),
    y: (value) => bottom - (bottom - TOP) * up.share(value),
  };
}

function axes(plot, { width, height, left, right, bottom, across, up, x, y }) {
  const rule = (style, d) => svg("path", { class: style, d });
  const crisp = (pixels) => Math.round(pixels) + 0.5;
  const inside = (tick) => Math.min(x(tick.value), width - textWidth([tick]) / 2);
  const placed = (tick) =>
    across.upright
      ? {
          transform: `translate(${x(tick.value) + 4} ${bottom + 7}) rotate(-90)`,
          "text-anchor": "end",
        }
      : { x: inside(tick), y: bottom + 17, "text-anchor": "middle" };
  return [
    up.ticks.map(({ value, text }) => [
      rule("grid", `M${left},${crisp(y(value))}H${right}`),
      svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, text),
    ]),
    rule("rule", `M${left},${crisp(bottom)}H${right}`),
    across.ticks.map((tick) => [
      rule("rule", `M${crisp(x(tick.value))},${bottom}v4`),
      svg("text", placed(tick), tick.text),
    ]),
    svg("text", { class: "axis-name", x: (left + right) / 2, y: height - 4 }, plot.x_label),
    svg(
      "text",
      { class: "axis-name", transform: `translate(10 ${(TOP + bottom) / 2}) rotate(-90)` },
      plot.y_label,
    ),
  ];
}

const legend = (plot) =>
  html(
    "ul",
    { class: "legend" },
    plot.series.map((series, place) => html("li", { class: colourOf(place) }, series.name)),
  );

export function chart(plot) {
  const caption = html(
    "figcaption",
    {},
    html("h3", {}, plot.title),
    plot.series.length > 1 && legend(plot),
  );
  if (!plot.series.some((series) => series.y.length)) {
    return html(
      "figure",
      { class: "card chart" },
      caption,
      html("p", { class: "muted" }, "No finite values to draw."),
    );
  }
  const canvas = svg("svg", { "aria-hidden": "true" });
  const name = `${TYPE_NAMES[plot.type]} of ${plot.y_label} against ${plot.x_label}. Arrow keys read its values.`;
  const area = html("div", { class: "plot", role: "img", "aria-label": name }, canvas);
  let frame;
  new ResizeObserver(
    ([
      {
        contentRect: { width, height },
      },
    ]) => {
      if (!width) return;
      frame = layOut(plot, width, height);
      fill(canvas, axes(plot, frame), marks(plot, frame));
    },
  ).observe(area);
  addReadout(area, plot, () => frame);
  area.classList.toggle("overlaid", plot.type === "histogram" && plot.series.length > 1);
  return html("figure", { class: "card chart" }, caption, area);
}
