// The shapes of each type of plot. `x` and `y` map values to pixels.

import { svg } from "../dom.js";

const FEW_POINTS = 30; // up to this many, a line also marks each
const WIDEST_BAR = 48;

const point = (across, up) => `${across.toFixed(1)},${up.toFixed(1)}`;

function column(left, right, base, top) {
  const gap = right - left > 4 ? 0.5 : 0;
  return `M${point(left + gap, base)}V${top.toFixed(1)}H${(right - gap).toFixed(1)}V${base.toFixed(1)}z`;
}

const dots = (series, { x, y }, r) =>
  series.y.map((value, at) =>
    svg("circle", { class: "dot", cx: x(series.x[at]), cy: y(value), r }),
  );

function whiskers(series, centre, y) {
  if (!series.low || !series.high) return null;
  const strokes = series.low.map(
    (low, at) => `M${point(centre(at), y(low))}V${y(series.high[at])}`,
  );
  return svg("path", { class: "whisker", d: strokes.join("") });
}

function histogram(series, { x, y }) {
  const bins = series.y.map((share, at) =>
    column(x(series.x[at]), x(series.x[at + 1]), y(0), y(share)),
  );
  return svg("path", { class: "area", d: bins.join("") });
}

function bars(series, { x, y }, place, total) {
  const width = Math.min(WIDEST_BAR, (0.8 * (x(1) - x(0))) / total);
  const centre = (at) => x(series.x[at]) + (place - (total - 1) / 2) * width;
  const shapes = series.y.map((value, at) =>
    column(centre(at) - width / 2, centre(at) + width / 2, y(0), y(value)),
  );
  return [svg("path", { class: "area", d: shapes.join("") }), whiskers(series, centre, y)];
}

function line(series, frame, _, total) {
  const along = (values) => values.map((value, at) => point(frame.x(series.x[at]), frame.y(value)));
  const banded = series.low && series.high;
  return [
    banded &&
      svg("polygon", {
        class: "band",
        points: [...along(series.high), ...along(series.low).reverse()].join(" "),
      }),
    series.y.length === 1 && whiskers(series, (at) => frame.x(series.x[at]), frame.y),
    svg("polyline", {
      class: total > 2 ? "curve thin" : "curve",
      points: along(series.y).join(" "),
    }),
    series.y.length <= (total > 2 ? 1 : FEW_POINTS) && dots(series, frame, 2.5),
  ];
}

const scatter = (series, frame) => [
  whiskers(series, (at) => frame.x(series.x[at]), frame.y),
  svg("g", { class: "cloud" }, dots(series, frame, 2.4)),
];

const DRAW = { histogram, bars, line, scatter };
const COLOURS = 6;

export const colourOf = (place) => `series-${place % COLOURS}`;

export const marks = (plot, frame) =>
  plot.series.map((series, place) =>
    svg(
      "g",
      { class: `marks ${colourOf(place)}` },
      series.y.length > 0 && DRAW[plot.type](series, frame, place, plot.series.length),
    ),
  );
