// Saving a result's arrays, without holding them in the page where the browser allows it.

import { Problem, arrayPath, resultPath, send } from "../api.js";
import { html } from "../dom.js";
import { bytes, count } from "../format.js";
import { icon } from "../icons.js";
import { hasKey } from "../key.js";
import { problemSlot } from "../widgets.js";

const FORMATS = { csv: "CSV", parquet: "Parquet", npy: "NumPy", json: "JSON" };
const SMALL_BYTES = 32e6; // below this, asking where to save costs more than the memory does
const BLOB_LIFE_SECONDS = 60; // the browser must have begun to save it by then

function arrayBytes({ shape, dtype }) {
  const bits = Number(dtype.match(/\d+$/)?.[0] ?? 8);
  return shape.reduce((product, length) => product * length, bits / 8);
}

function saveBlob(blob, name) {
  const address = URL.createObjectURL(blob);
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), BLOB_LIFE_SECONDS * 1000);
}

/** A link cannot carry the key, and a key in an address would end up in histories and logs. */
async function fetchAndSave(path, name, size, onBytes) {
  const direct = size > SMALL_BYTES && window.showSaveFilePicker;
  const file = direct && (await window.showSaveFilePicker({ suggestedName: name }));
  const response = await send(path);
  let received = 0;
  const counted = response.body.pipeThrough(
    new TransformStream({
      transform(piece, stream) {
        onBytes((received += piece.length));
        stream.enqueue(piece);
      },
    }),
  );
  if (file) await counted.pipeTo(await file.createWritable());
  else saveBlob(await new Response(counted).blob(), name);
}

function downloadLink({ text, what, path, name, size }, status, problems) {
  async function save() {
    try {
      await fetchAndSave(path, name, size, (received) => {
        status.textContent = `Saving… ${bytes(received)}`;
      });
      status.textContent = "Saved";
    } catch (error) {
      status.textContent = "";
      if (error instanceof Problem || error.name === "AbortError") throw error;
      const detail = "The connection broke or there is no room to save it. Try again.";
      throw new Problem({ code: "download", title: "The download did not finish", detail });
    }
  }
  const shared = { class: "button small", "aria-label": `Download ${what} as ${text}` };
  return hasKey()
    ? html(
        "button",
        { ...shared, type: "button", onclick: () => problems.attempt(save) },
        icon("download"),
        text,
      )
    : html("a", { ...shared, href: path, download: name }, icon("download"), text);
}

export function downloadList(job, arrays) {
  const problems = problemSlot();
  function row(title, note, files) {
    const status = html("small");
    return html(
      "li",
      {},
      html("div", {}, html("strong", {}, title), html("small", {}, note), status),
      html(
        "div",
        { class: "actions" },
        files.map((file) => downloadLink(file, status, problems)),
      ),
    );
  }
  const arrayRow = (array) =>
    row(
      array.name,
      `${array.shape.map(count).join(" × ")} · ${array.dtype} · ${bytes(arrayBytes(array))}`,
      Object.entries(FORMATS).map(([format, text]) => ({
        text,
        what: array.name,
        path: arrayPath(job.id, array.name, format),
        name: `${job.id}-${array.name}.${format}`,
        size: arrayBytes(array),
      })),
    );
  const summary = {
    text: "JSON",
    what: "the summary",
    path: resultPath(job.id),
    name: `${job.id}.json`,
    size: 0,
  };
  return [
    problems.element,
    html(
      "ul",
      { class: "card flush downloads" },
      arrays.map(arrayRow),
      row("Summary", "Estimates, diagnostics and options", [summary]),
    ),
  ];
}
