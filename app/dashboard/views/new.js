// A new job: first a file or an example, then the form.

import { Problem, listExamples, uploadFile } from "../api.js";
import { fill, html, setTitle } from "../dom.js";
import { bytes, capital, words } from "../format.js";
import { icon } from "../icons.js";
import { KINDS } from "../kinds.js";
import { poll } from "../poll.js";
import { currentDraft, setDraft } from "../submit/draft.js";
import { inspect, requestFor } from "../submit/files.js";
import { draftForm } from "../submit/form.js";
import { button, kindMark, pageHead, problemSlot, progressBar, section } from "../widgets.js";

let offered = null;

/** Files that were dropped on some page, for this view to take when it opens. */
export function offerFiles(files) {
  offered = files;
}

function dropZone(onFiles) {
  const input = html("input", {
    type: "file",
    class: "unseen",
    onchange: () => onFiles([...input.files]),
  });
  return html(
    "label",
    { class: "drop-zone" },
    input,
    icon("upload"),
    html("strong", {}, "Drop a file here, or ", html("span", {}, "choose one")),
    html("small", {}, "A polytope, a matrix, a model or a saved request. It may be gzipped."),
  );
}

function exampleColumn(kind, examples, onChoice) {
  const { name, purpose, files } = KINDS[kind];
  const choice = ([id, request]) =>
    html(
      "li",
      {},
      html(
        "button",
        { type: "button", "data-example": id, onclick: () => onChoice(request) },
        html("span", {}, capital(request.label || words(id))),
        html("small", {}, words(request.problem.type)),
        icon("next"),
      ),
    );
  return html(
    "div",
    { class: "card flush examples" },
    html(
      "div",
      { class: "named" },
      kindMark(kind),
      html("div", {}, html("h3", {}, name), html("small", {}, purpose)),
    ),
    html(
      "ul",
      {},
      Object.entries(examples)
        .filter(([, request]) => request.kind === kind)
        .map(choice),
    ),
    html("small", {}, `Reads ${files}.`),
  );
}

export function newJobView({ signal }) {
  setTitle("New job");
  const [problems, refusals] = [problemSlot(), problemSlot()];
  const body = html("div", { class: "stack" });
  const columns = html("div", { class: "trio" });

  function open(draft) {
    setDraft(draft);
    refusals.report(null);
    draw();
    body.closest("main")?.focus();
  }

  async function upload(file) {
    const stop = new AbortController();
    const bar = progressBar("Upload");
    fill(
      body,
      html(
        "div",
        { class: "card running-card" },
        html(
          "div",
          {},
          html("strong", {}, `Uploading ${file.name} (${bytes(file.size)})`),
          button("Stop", () => stop.abort(), "small"),
        ),
        bar.element,
      ),
    );
    try {
      return await uploadFile(file, bar.set, AbortSignal.any([signal, stop.signal]));
    } finally {
      draw();
    }
  }

  const take = (files) =>
    refusals.attempt(async () => {
      if (files.length > 1) {
        const detail = "Drop the problem's file alone. The form then asks for any other.";
        throw new Problem({ code: "invalid_request", title: "One file at a time", detail });
      }
      if (!files.length) return;
      const { request, ...guess } = await inspect(files[0]);
      const file = !request && (await upload(files[0]));
      open(request ? { request } : { file, request: requestFor(file, guess) });
    });

  function draw() {
    const draft = currentDraft();
    if (draft)
      fill(
        body,
        draftForm(draft, () => open(null)),
      );
    else fill(body, dropZone(take), section("Or start from an example", columns));
  }

  poll(
    signal,
    async () => {
      const examples = await listExamples(signal);
      const choose = (request) => open({ request: structuredClone(request) });
      fill(
        columns,
        Object.keys(KINDS).map((kind) => exampleColumn(kind, examples, choose)),
      );
      return null;
    },
    problems.report,
  );

  draw();
  if (offered) take(offered);
  offered = null;
  return [
    pageHead("New job", "Whatever you leave blank is chosen for you."),
    problems.element,
    refusals.element,
    body,
  ];
}
