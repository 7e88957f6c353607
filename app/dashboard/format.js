// Numbers, sizes and times as people read them.

const LOCALE = "en-US"; // the page is in English, where 1.000 must not mean a thousand
export const MISSING = "–";

const signed = (text) => text.replaceAll("-", "−");

export const count = (value) =>
  value == null ? MISSING : Math.round(value).toLocaleString(LOCALE);

export const plural = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

export const scientific = (value, digits) =>
  signed(value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e"));

/** At least `digits` significant digits; the whole part is never rounded away. */
export function number(value, digits = 4, keepZeros = false) {
  if (value == null) return MISSING;
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e12) return scientific(value, digits);
  const kept = Math.max(digits, Math.floor(Math.log10(size)) + 1);
  const style = { minimumSignificantDigits: keepZeros ? kept : 1, maximumSignificantDigits: kept };
  return signed(value.toLocaleString(LOCALE, style));
}

/** With as many digits as its error leaves meaningful. */
export function measured(value, error) {
  if (!error || !value) return number(value, 10);
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(error)) + 2;
  return number(value, Math.min(12, Math.max(2, digits)), true);
}

export const fixed = (value, places) => (value == null ? MISSING : signed(value.toFixed(places)));

export const compact = (value) =>
  signed(value.toLocaleString(LOCALE, { notation: "compact", maximumSignificantDigits: 3 }));

export function bytes(size) {
  const units = ["bytes", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(size || 1) / 3));
  return `${number(size / 1000 ** power, 3)} ${units[power]}`;
}

export function duration(seconds) {
  if (seconds < 0.9995) return `${Math.max(0, Math.round(seconds * 1000))} ms`;
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

export const moment = (time) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export function ago(time) {
  const minutes = Math.floor((Date.now() - new Date(time)) / 60_000);
  if (minutes < 1) return "just now";
  if (minutes < 60) return `${minutes} min ago`;
  if (minutes < 1440) return `${Math.floor(minutes / 60)} h ago`;
  return `${plural(Math.floor(minutes / 1440), "day")} ago`;
}

/** The first few of a list, and how many more it has. */
export function some(names, most = 40) {
  const more = names.length > most ? ` and ${count(names.length - most)} more` : "";
  return names.slice(0, most).join(", ") + more;
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

const SPELLINGS = {
  pns: "PNS",
  basic_pns: "Basic PNS",
  mcsa: "MCSA",
  qubo: "QUBO",
  maxcut: "Maximum cut",
  pagerank: "PageRank",
};

/** A name of the API, such as `hit_and_run`, as words. */
export const words = (name) => SPELLINGS[name] ?? capital(name.replaceAll("_", " "));

/** JSON with each list of plain values on one line, so that a matrix looks like one. */
export function json(value, indent = "") {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  const list = Array.isArray(value);
  if (list && value.every((item) => item === null || typeof item !== "object")) {
    return `[${value.map((item) => JSON.stringify(item)).join(", ")}]`;
  }
  const inner = `${indent}  `;
  const lines = Object.entries(value).map(
    ([name, item]) => `${inner}${list ? "" : `${JSON.stringify(name)}: `}${json(item, inner)}`,
  );
  const [open, close] = list ? "[]" : "{}";
  return lines.length ? `${open}\n${lines.join(",\n")}\n${indent}${close}` : "{}";
}
