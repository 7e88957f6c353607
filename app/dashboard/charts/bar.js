// A bar with its interval, small enough for a cell of a table.

import { svg } from "../dom.js";

/** A function that draws the bar of a row, with all rows on one scale. */
export function intervalBars(values, halfWidths) {
  const low = values.reduce((least, value, row) => Math.min(least, value - halfWidths[row]), 0);
  const high = values.reduce((most, value, row) => Math.max(most, value + halfWidths[row]), 0);
  const share = (length) => `${(100 * length) / (high - low || 1)}%`;
  const upright = (x, y1, y2, style) => svg("line", { class: style, x1: x, x2: x, y1, y2 });
  return (row) => {
    const value = values[row];
    const [x1, x2] = [-1, 1].map((side) => share(value + side * halfWidths[row] - low));
    const [x, width] = [share(Math.min(0, value) - low), share(Math.abs(value))];
    return svg(
      "svg",
      { class: "interval-bar series-0", "aria-hidden": "true" },
      upright(share(-low), 0, 18, "rule"),
      svg("rect", { class: "area", x, width, y: 3, height: 12 }),
      svg("line", { class: "whisker", x1, x2, y1: 9, y2: 9 }),
      [x1, x2].map((end) => upright(end, 5, 13, "whisker")),
    );
  };
}
