// Line icons on a 24 by 24 grid.

import { svg } from "./dom.js";

const RING = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18z";
const PATHS = {
  mhar: "M12 3l9 6.5-3 10.5H6L3 9.5zM9.5 11h.01M14.5 10.5h.01M12.5 15.5h.01",
  multiway: "M7 4H4v16h3M17 4h3v16h-3M8.5 8.5h.01M12 12h.01M15.5 15.5h.01M15.5 8.5h.01",
  pns: "M3 5c2 0 2 9 4.5 9S10 9 12 9s2 11 4.5 11S19 6 21 6",
  good: `${RING}M8 12.5l3 3 5-6.5`,
  warn: "M12 4l9.5 16h-19zM12 10.5v4M12 17.3h.01",
  bad: `${RING}M9 9l6 6M15 9l-6 6`,
  note: `${RING}M12 11v5M12 8h.01`,
  upload: "M12 15V4M7.5 8.5L12 4l4.5 4.5M4 15v5h16v-5",
  download: "M12 4v11M7.5 10.5L12 15l4.5-4.5M5 20h14",
  file: "M6 3h8l5 5v13H6zM14 3v5h5",
  key: "M7.5 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM11.5 12H21v3.5M17 12v2.5",
  plus: "M12 5v14M5 12h14",
  remove: "M6 6l12 12M18 6L6 18",
  next: "M5 12h14M13 6l6 6-6 6",
  back: "M14 6l-6 6 6 6",
};

export const icon = (name) =>
  svg(
    "svg",
    { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" },
    svg("path", { d: PATHS[name] }),
  );
