// Axes: the range that one covers, where its ticks stand, and how they read.

import { compact, number, scientific } from "../format.js";

const FLAT = 1e-12; // a range narrower than this share of its size is rounding noise
const MARGIN = 0.04;
const LONGEST = 12; // characters of a name on an axis
const LINE_HEIGHT = 12;

function extent(values) {
  if (!values.length) return [0, 1];
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - FLAT));
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step - FLAT);
  const length = Math.max(0, Math.floor(high / step + FLAT) - first + 1);
  return Array.from({ length }, (_, place) => (first + place) * step);
}

/** The shortest text that still tells ticks `step` apart. */
function tickText(value, step, largest) {
  if (value === 0) return "0";
  const digits = Math.floor(Math.log10(largest)) - Math.floor(Math.log10(step) + FLAT) + 1;
  if (largest >= 1e4 && largest < 1e15 && digits <= 3) return compact(value);
  if (largest < 1e-3) return scientific(value, Math.max(1, digits));
  return number(value, Math.max(1, digits));
}

function linearTicks(low, high, most, whole) {
  const step = Math.max(whole ? 1 : 0, roundStep((high - low) / most));
  const values = multiples(step, low, high);
  if (values.length < 2) return linearTicks(low, high, most + 1, whole);
  const largest = Math.max(-low, high);
  return values.map((value) => ({ value, text: tickText(value, step, largest) }));
}

function logTicks(low, high, most) {
  const text = (value) =>
    value !== 1 && (low < -3 || high > 14)
      ? scientific(value, 1)
      : value >= 1000
        ? compact(value)
        : number(value, 1);
  const powers = multiples(Math.max(1, Math.ceil((high - low) / most)), low, high);
  if (powers.length >= 2)
    return powers.map((power) => ({ value: 10 ** power, text: text(10 ** power) }));
  if (high - low > most) return logTicks(low, high, most + 1);
  const between = multiples(1, Math.floor(low), high)
    .flatMap((power) => [1, 2, 5].map((factor) => factor * 10 ** power))
    .filter((value) => value >= 10 ** low && value <= 10 ** high);
  if (between.length < 2) return linearTicks(10 ** low, 10 ** high, most, false);
  return between.map((value) => ({ value, text: text(value) }));
}

/**
 * An axis that covers `values` with about `most` ticks. `share` maps a value to its place from
 * 0 to 1. `zero` makes it reach 0, and `snug` leaves no margin at the ends.
 */
export function axis(values, { log = false, zero = false, snug = false, most }) {
  const warp = log ? Math.log10 : (value) => value;
  const usable = values.map((value) => warp(value)).filter(Number.isFinite);
  let [low, high] = extent(zero && !log ? [0, ...usable] : usable);
  const size = Math.max(-low, high);
  if (high - low <= FLAT * size) {
    const value = log ? 10 ** low : low;
    return { ticks: [{ value, text: number(value, 6) }], share: () => (zero ? 0 : 0.5) };
  }
  const margin = snug ? 0 : MARGIN * (high - low);
  if (!(zero && low === 0)) low -= margin;
  if (!(zero && high === 0)) high += margin;
  return {
    ticks: log
      ? logTicks(low, high, most)
      : linearTicks(low, high, most, usable.every(Number.isInteger)),
    // On a logarithmic axis, an interval that reaches zero or below runs off the lower end.
    share: (value) => (log && value <= 0 ? 0 : (warp(value) - low) / (high - low)),
  };
}

/** An axis with a place for each name. Names stand `upright` if only then all of them fit. */
export function categoryAxis(names, width, characterWidth) {
  const texts = names.map((name) =>
    name.length > LONGEST ? `${name.slice(0, LONGEST - 1)}…` : name,
  );
  const room = characterWidth * (2 + Math.max(1, ...texts.map((text) => text.length)));
  const upright = names.length * room > width && names.length * LINE_HEIGHT <= width;
  const every = upright ? 1 : Math.ceil((names.length * room) / width);
  return {
    upright,
    ticks: texts.map((text, value) => ({ value, text })).filter(({ value }) => value % every === 0),
    share: (value) => (value + 0.5) / names.length,
  };
}
