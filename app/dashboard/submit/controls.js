// The control for each field of the form.

import { uploadFile } from "../api.js";
import { fill, html } from "../dom.js";
import { words } from "../format.js";
import { labelled, select } from "../widgets.js";
import { reference } from "./files.js";
import { readInput, text, written } from "./notations.js";
import { rowEditor, rowTexts } from "./rows.js";

function textInput({ notation, blank, required }, typed, set) {
  const input = html("input", {
    type: "text",
    placeholder: blank,
    value: typed,
    required,
    autocomplete: "off",
    spellcheck: "false",
    oninput: () => set(readInput(notation, input)),
  });
  return input;
}

/** Stands in for a control that could not show its value in full, and would so destroy it. */
const leftToJson = ({ label }) =>
  labelled(label, html("input", { type: "text", disabled: true, value: "See the JSON below" }));

function checkbox(label, checked, onChange) {
  const box = html("input", { type: "checkbox", checked, onchange: () => onChange(box.checked) });
  return html("label", { class: "check" }, box, label);
}

const CONTROLS = {
  line(field, value, set) {
    const typed = written(field.notation, value);
    if (typed === null) return leftToJson(field);
    const element = labelled(field.label, textInput(field, typed, set), field.hint);
    element.classList.toggle("whole", field.long === true);
    return element;
  },

  rows(field, value, set) {
    const texts = rowTexts(field, value);
    return texts ? rowEditor(field, texts, set) : leftToJson(field);
  },

  choice(field, value, set) {
    const chosen = typeof value === "string" && value !== "auto" ? value : "";
    const choices = { "": field.blank, ...field.choices };
    choices[chosen] ??= words(chosen); // written into the JSON
    const control = select(Object.entries(choices), chosen, (next) => set(next || undefined));
    return labelled(field.label, control, field.hint);
  },

  /** Yes, no, or left to the service. */
  whether: (field, value, set) =>
    CONTROLS.choice(field, String(value ?? ""), (next) => set(next && next === "true")),

  /** A choice of `type`, followed by the fields that this type has. */
  variant(field, value, set, form) {
    const inner = html("div", { class: "contents" });
    const draw = (type) =>
      fill(inner, Object.hasOwn(field.fields, type) && controls(field.fields[type], form));
    draw(value?.type);
    const chooser = CONTROLS.choice(field, value?.type, (type) => {
      set(type && { type });
      draw(type);
    });
    return [chooser, inner];
  },

  flag: (field, value, set) => checkbox(field.label, value === true, (on) => set(on || undefined)),

  /** A name, or `false` for none at all. */
  nameOrNone(field, value, set) {
    const input = textInput({ ...field, notation: text }, value || "", set);
    input.disabled = value === false;
    const none = checkbox(field.none, value === false, (on) => {
      input.disabled = on;
      set(on ? false : readInput(text, input));
    });
    const element = labelled(field.label, input);
    element.append(none);
    return element;
  },

  file(field, value, set, form) {
    const input = fileInput(form, (stored) => set(reference(stored)));
    input.addEventListener("change", () => set(undefined));
    return labelled(
      field.label,
      input,
      value ? "One is given; a file here replaces it" : field.hint,
    );
  },
};

/** Uploads the file that is chosen, and passes on the service's description of it. */
export function fileInput({ whileBusy }, onStored) {
  async function upload() {
    try {
      if (input.files.length) onStored(await uploadFile(input.files[0], () => {}));
    } catch (error) {
      input.value = "";
      throw error;
    }
  }
  const input = html("input", { type: "file", onchange: () => whileBusy(upload) });
  return input;
}

/** `form` can `get` and `set` a path, and holds the submission back `whileBusy` with an upload. */
export const controls = (fields, form) =>
  fields.map((field) =>
    CONTROLS[field.type](field, form.get(field.path), (value) => form.set(field.path, value), form),
  );
