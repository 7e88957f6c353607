// The parts that several views share.

import { Problem } from "./api.js";
import { fill, html, redraw, uniqueId } from "./dom.js";
import { capital } from "./format.js";
import { icon } from "./icons.js";

export const button = (text, onclick, style = "") =>
  html("button", { type: "button", class: `button ${style}`, onclick }, text);

export const removeButton = (name, onclick) =>
  html("button", { type: "button", class: "remove", "aria-label": name, onclick }, icon("remove"));

export const badge = (state) => html("span", { class: `badge ${state}` }, capital(state));

/** A job that ran to its end without converging must not look like a success. */
export const jobBadge = (job) =>
  job.converged === false
    ? html("span", { class: "badge warn" }, "Not converged")
    : badge(job.status);

export const kindMark = (kind) => html("span", { class: `kind-mark ${kind}` }, icon(kind));

export const pageHead = (title, lead, ...actions) =>
  html(
    "div",
    { class: "page-head" },
    html("div", {}, html("h1", {}, title), html("p", { class: "muted" }, lead)),
    html("div", { class: "actions" }, actions),
  );

export function section(title, ...content) {
  const id = uniqueId();
  return html("section", { "aria-labelledby": id }, html("h2", { id }, title), content);
}

export const empty = (title, text, action) =>
  html(
    "div",
    { class: "empty" },
    html("h2", {}, title),
    html("p", { class: "muted" }, text),
    action,
  );

/** The service's messages mark names with backticks. */
export const prose = (text) =>
  text.split(/`([^`]+)`/).map((part, place) => (place % 2 ? html("code", {}, part) : part));

/** `tone` is good, warn, bad or note. */
export const notice = (tone, title, ...content) =>
  html(
    "div",
    { class: `notice ${tone}`, role: tone === "bad" && "alert" },
    icon(tone),
    html("div", {}, html("strong", {}, title), content),
  );

export function problemNotice(problem, ...more) {
  const faults = problem.errors.length > 1 ? problem.errors : [];
  const item = (fault) => html("li", {}, html("code", {}, fault.pointer), " ", prose(fault.detail));
  return notice(
    "bad",
    problem.title,
    faults.length ? html("ul", {}, faults.map(item)) : html("p", {}, prose(problem.detail)),
    more,
  );
}

/** A place for whatever goes wrong. `report` suits `poll`; `attempt` runs a user's action. */
export function problemSlot() {
  const element = html("div", { class: "slot" });
  const report = (problem, retrying) =>
    redraw(
      element,
      problem?.detail ?? null,
      () => problem && problemNotice(problem, retrying && html("p", {}, "This page keeps trying.")),
    );
  async function attempt(action) {
    report(null);
    try {
      await action();
    } catch (error) {
      if (error.name === "AbortError") return;
      if (!(error instanceof Problem)) throw error;
      report(error);
      element.scrollIntoView({ block: "nearest" });
    }
  }
  return { element, report, attempt };
}

export function progressBar(name) {
  const bar = html("div");
  const element = html("div", { class: "progress", role: "progressbar", "aria-label": name }, bar);
  function set(fraction) {
    element.setAttribute("aria-valuenow", Math.floor(100 * fraction));
    bar.style.width = `${100 * fraction}%`;
  }
  return { element, set };
}

export function labelled(text, control, hint) {
  control.id ||= uniqueId();
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return html(
    "div",
    { class: "field" },
    html("label", { for: control.id }, text),
    control,
    hint && html("small", { id: `${control.id}-hint` }, hint),
  );
}

/** `choices` are [value, text] pairs. */
export function select(choices, chosen, onChoice) {
  const element = html("select", { onchange: () => onChoice(element.value) });
  fill(
    element,
    choices.map(([value, text]) => html("option", { value, selected: value === chosen }, text)),
  );
  return element;
}

/** A table that scrolls sideways by itself, also by keyboard. Its first column names the rows. */
export const table = (name, heads, rows, style = "") =>
  html(
    "div",
    { class: "scroller", tabindex: 0, role: "group", "aria-label": name },
    html(
      "table",
      { class: style },
      html(
        "thead",
        {},
        html(
          "tr",
          {},
          heads.map((head) => html("th", { scope: "col" }, head)),
        ),
      ),
      html(
        "tbody",
        {},
        rows.map(([first, ...rest]) =>
          html(
            "tr",
            {},
            html("th", { scope: "row" }, first),
            rest.map((cell) => html("td", {}, cell)),
          ),
        ),
      ),
    ),
  );

/** `pairs` are [name, value]; one without a value is left out. */
export const facts = (pairs) =>
  html(
    "dl",
    { class: "facts" },
    pairs
      .filter((pair) => pair[1] != null)
      .map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))),
  );

/** `figures` are [name, value, note]; one that is false is left out. */
export const keyFigures = (figures) =>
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

export const factCard = (title, pairs) =>
  html("div", { class: "card" }, html("h3", {}, title), facts(pairs));

/** Resolves to whether the user agreed. */
export function confirmed(title, text, verb) {
  const id = uniqueId();
  const dialog = html(
    "dialog",
    { "aria-labelledby": id },
    html("h2", { id }, title),
    html("p", { class: "muted" }, text),
    html(
      "div",
      { class: "actions" },
      button("Keep it", () => dialog.close()),
      button(verb, () => dialog.close("yes"), "danger"),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
