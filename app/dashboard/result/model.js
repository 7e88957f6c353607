// What a result says of the model itself: how it was read and changed, and what was found in it.

import { html } from "../dom.js";
import { count, number, plural, some } from "../format.js";
import { facts, section } from "../widgets.js";

const MOST_GROUPS = 8;
const MOST_IN_A_GROUP = 12;

function limits([low, high]) {
  if (low === null) return high === null ? "free" : `at most ${number(high, 6)}`;
  if (high === null) return `at least ${number(low, 6)}`;
  return low === high ? `at ${number(low, 6)}` : `from ${number(low, 6)} to ${number(high, 6)}`;
}

const listed = (names) => (names?.length ? some(names) : null);

function changeFacts({ bounds, genes, closed, constraints, objective }) {
  const shut = new Set(closed);
  const set = Object.entries(bounds).filter(([name]) => !shut.has(name));
  return [
    ["Bounds set", listed(set.map(([name, ends]) => `${name} ${limits(ends)}`))],
    ["Genes knocked out", listed(genes)],
    ["Reactions closed", genes.length ? (listed(closed) ?? "None") : null],
    ["Constraints added", constraints ? count(constraints) : null],
    ["Objective kept", objective && limits(objective)],
  ];
}

function groupList(groups) {
  const item = ({ ones, names }) => html("li", {}, `${ones} of ${some(names, MOST_IN_A_GROUP)}`);
  const rest = groups.length - MOST_GROUPS;
  return [
    html("ul", {}, groups.slice(0, MOST_GROUPS).map(item)),
    rest > 0 && html("p", {}, `and ${plural(rest, "more group")}`),
    html("small", {}, "Found in the penalties. They guide the moves, and bind no state."),
  ];
}

export function modelSection({ read_as, changes, loops, structure }) {
  const pairs = [
    ["Read as", read_as],
    ...(changes ? changeFacts(changes) : []),
    ["Reactions in loops", listed(loops)],
    ["Groups", structure?.length ? groupList(structure) : null],
  ];
  const told = pairs.some(([, value]) => value != null);
  return told && section("The model", html("div", { class: "card" }, facts(pairs)));
}
