// The form for a draft. Its fields and its JSON are two views of one request.

import { Problem, submitJob } from "../api.js";
import { fill, html } from "../dom.js";
import { bytes, json, words } from "../format.js";
import { icon } from "../icons.js";
import { KINDS, jobLink } from "../kinds.js";
import { button, kindMark, labelled, problemSlot, select } from "../widgets.js";
import { control } from "./controls.js";
import { markSubmitted, setValue, valueAt } from "./draft.js";
import { fieldsFor } from "./fields.js";
import { ROLES, isRequest, problemFor } from "./files.js";

const invalid = (title, detail) => new Problem({ code: "invalid_request", title, detail });

// crypto.randomUUID is missing on pages served over plain HTTP.
const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

export function requestFor(file, kind, label = file.name) {
  return kind ? { kind, label, problem: problemFor(file, ROLES[kind][0]) } : { label };
}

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
  const [mark, name, note] = file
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

export function draftForm(draft, onDiscard) {
  const problems = problemSlot();
  const [kinds, roles, fields] = [
    html("div"),
    html("div", { class: "contents" }),
    html("div", { class: "contents" }),
  ];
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

  const role = () =>
    draft.file && ROLES[draft.request.kind].find(({ type }) => type === draft.request.problem.type);

  function changed() {
    idempotencyKey = randomKey();
    unreadable = null;
    editor.value = json(draft.request);
  }

  async function whileBusy(action) {
    run.ariaDisabled = String(++busy > 0);
    await problems.attempt(action);
    run.ariaDisabled = String(--busy > 0);
  }

  function drawFields() {
    const { request } = draft;
    const setter = (path) => (value) => {
      setValue(draft.request, path, value);
      changed();
    };
    fill(
      fields,
      request.kind &&
        fieldsFor(request, role()).map((field) =>
          control(field, valueAt(request, field.path), setter(field.path), whileBusy),
        ),
    );
    advanced.hidden = run.hidden = !request.kind;
  }

  function drawRoles() {
    const offered = (draft.file && ROLES[draft.request.kind]) || [];
    const choose = (type) => {
      draft.request.problem = problemFor(
        draft.file,
        offered.find((one) => one.type === type),
      );
      changed();
      drawFields();
    };
    fill(
      roles,
      offered.length > 1 &&
        labelled(
          "The file holds",
          select(
            offered.map(({ type, text }) => [type, text]),
            draft.request.problem.type,
            choose,
          ),
        ),
    );
    drawFields();
  }

  function drawKinds() {
    fill(
      kinds,
      draft.file &&
        kindChooser(draft.request.kind, (kind) => {
          draft.request = requestFor(draft.file, kind, draft.request.label);
          changed();
          drawRoles();
        }),
    );
    drawRoles();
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
    drawKinds();
  }

  function onsubmit(event) {
    event.preventDefault();
    if (busy || !draft.request.kind) return;
    whileBusy(async () => {
      if (unreadable) throw unreadable;
      // The editor's own text, so that the service judges numbers that JavaScript would round.
      const job = await submitJob(editor.value, idempotencyKey);
      markSubmitted(job.id);
      location.hash = jobLink(job);
    });
  }

  changed();
  drawKinds();
  return html(
    "form",
    { class: "card draft", onsubmit },
    source(draft, onDiscard),
    kinds,
    html("div", { class: "fields" }, roles, fields),
    advanced,
    problems.element,
    html("div", { class: "actions" }, run),
  );
}
