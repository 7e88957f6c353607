// The form for a draft. Its fields and its JSON are two views of one request.

import { Problem, submitJob } from "../api.js";
import { fill, html, redraw } from "../dom.js";
import { bytes, json, words } from "../format.js";
import { icon } from "../icons.js";
import { KINDS, jobLink } from "../kinds.js";
import { button, kindMark, labelled, notice, problemSlot, select } from "../widgets.js";
import { controls, fileInput } from "./controls.js";
import { findUploads, markSubmitted, setValue, valueAt } from "./draft.js";
import { fieldsFor } from "./fields/layout.js";
import { ROLES, isRequest, problemFor, references, requestFor, roleIn } from "./files.js";

const invalid = (title, detail) => new Problem({ code: "invalid_request", title, detail });

// crypto.randomUUID is missing on pages served over plain HTTP.
const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

function readRequest(text) {
  let request;
  try {
    request = JSON.parse(text);
  } catch (error) {
    throw invalid("The request is not valid JSON", error.message);
  }
  if (isRequest(request)) return request;
  throw invalid(
    "The request is not complete",
    "It needs a `kind` (mhar, multiway or pns) and a `problem`.",
  );
}

function kindChooser(chosen, onChoice) {
  return html(
    "fieldset",
    { class: "kinds" },
    html(
      "legend",
      {},
      chosen ? "What is in the file?" : "What is in the file? Its name does not tell.",
    ),
    Object.entries(KINDS).map(([kind, { name, purpose }]) =>
      html(
        "label",
        { class: "named" },
        html("input", {
          type: "radio",
          name: "kind",
          value: kind,
          checked: kind === chosen,
          onchange: () => onChoice(kind),
        }),
        kindMark(kind),
        html("div", {}, html("strong", {}, name), html("small", {}, purpose)),
      ),
    ),
  );
}

function source({ file, request }, onDiscard) {
  const uploaded = file && !file.lost;
  const [mark, name, note] = uploaded
    ? [
        html("span", { class: "kind-mark" }, icon("file")),
        file.name,
        `${bytes(file.size)}, uploaded`,
      ]
    : [
        kindMark(request.kind),
        request.label || "Request",
        `${request.kind} · ${words(String(request.problem.type))}`,
      ];
  return html(
    "div",
    { class: "source" },
    html(
      "div",
      { class: "named" },
      mark,
      html("div", {}, html("strong", {}, name), html("small", {}, note)),
    ),
    button("Start over", onDiscard, "small"),
  );
}

const lostNotice = (path, input) =>
  notice(
    "warn",
    "This request's file is no longer on the service",
    html("p", {}, "It has expired or was deleted. Everything else is as you had it."),
    labelled(`Choose the file again (${path})`, input),
  );

export function draftForm(draft, onDiscard) {
  const problems = problemSlot();
  const [top, kinds] = [html("div"), html("div")];
  const lost = html("div", { class: "lost" });
  const fields = html("div", { class: "fields" });
  const folds = html("div", { class: "contents" });
  const editor = html("textarea", {
    rows: 14,
    spellcheck: "false",
    "aria-label": "Request as JSON",
    oninput: edited,
  });
  const advanced = html(
    "details",
    {},
    html("summary", {}, "Edit the whole request as JSON"),
    editor,
  );
  const run = html("button", { class: "button primary" }, "Run the job");
  let unreadable = null; // the problem with the editor's text, if it has one
  let idempotencyKey = randomKey();
  let busy = 0;

  const form = {
    get: (path) => valueAt(draft.request, path),
    set(path, value) {
      setValue(draft.request, path, value);
      changed();
    },
    async whileBusy(action) {
      run.ariaDisabled = String(++busy > 0);
      await problems.attempt(action);
      run.ariaDisabled = String(--busy > 0);
    },
  };

  function changed() {
    idempotencyKey = randomKey();
    unreadable = null;
    editor.value = json(draft.request);
    drawUploads();
  }

  function replaceUpload(id, stored) {
    for (const [, one] of references(draft.request)) if (one.file === id) one.file = stored.id;
    if (draft.file?.id === id) draft.file = stored;
    changed();
  }

  function drawUploads() {
    const gone = (draft.lost?.length ? references(draft.request) : [])
      .map(([path, { file }]) => [path, file])
      .filter(([, id]) => draft.lost.includes(id));
    const chooser = (id) => fileInput(form, (stored) => replaceUpload(id, stored));
    redraw(lost, gone, () => gone.map(([path, id]) => lostNotice(path, chooser(id))));
    redraw(top, [draft.file], () => source(draft, onDiscard));
  }

  function roleChooser() {
    const { kind, problem } = draft.request;
    const choose = (type) => {
      const role = ROLES[kind].find((one) => one.type === type);
      draft.request.problem = problemFor(draft.file, role);
      changed();
      drawFields();
      fields.querySelector("select").focus();
    };
    const choices = ROLES[kind].map(({ type, text }) => [type, text]);
    return labelled("The file holds", select(choices, problem.type, choose));
  }

  function fold({ title, fields: inner, edits }) {
    const open = inner.some(({ path }) => form.get(path) != null) || (edits && "original" in draft);
    const body = html("div", { class: "fields" }, controls(inner, form));
    return html("details", { open }, html("summary", {}, title), body);
  }

  function drawFields() {
    const { request } = draft;
    advanced.hidden = run.hidden = !request.kind;
    if (!request.kind) return;
    const { usual, folded } = fieldsFor(request);
    fill(fields, draft.file && roleIn(request) && roleChooser(), controls(usual, form));
    fill(folds, folded.map(fold));
  }

  function drawKinds() {
    fill(
      kinds,
      draft.file &&
        kindChooser(draft.request.kind, (kind) => {
          draft.request = requestFor(draft.file, { kind }, draft.request.label);
          changed();
          drawFields();
        }),
    );
    drawFields();
  }

  function edited() {
    idempotencyKey = randomKey();
    try {
      draft.request = readRequest(editor.value);
      unreadable = null;
    } catch (problem) {
      unreadable = problem;
      return;
    }
    drawUploads();
    drawKinds();
  }

  async function submit() {
    if (unreadable) throw unreadable;
    // An upload may have gone since the form was opened.
    draft.lost = (await findUploads(draft.request)).lost;
    drawUploads();
    if (draft.lost.length) return lost.querySelector("input").focus();
    // The editor's own text, so that the service judges numbers that JavaScript would round.
    const job = await submitJob(editor.value, idempotencyKey);
    markSubmitted(job.id);
    location.hash = jobLink(job);
  }

  function onsubmit(event) {
    event.preventDefault();
    if (!busy && draft.request.kind) form.whileBusy(submit);
  }

  // The browser can point at a faulty field only if it is not folded away.
  const unfold = ({ target }) => target.closest("details")?.setAttribute("open", "");
  folds.addEventListener("invalid", unfold, { capture: true });
  changed();
  drawKinds();
  return html(
    "form",
    { class: "card draft", onsubmit },
    top,
    lost,
    kinds,
    fields,
    html("div", { class: "folds" }, folds, advanced),
    problems.element,
    html("div", { class: "actions" }, run),
  );
}
