// The control for each field of the form.

import { uploadFile } from "../api.js";
import { html } from "../dom.js";
import { words } from "../format.js";
import { labelled, select } from "../widgets.js";
import { reference } from "./files.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function textInput(field, value, onInput) {
  const input = html("input", {
    type: "text",
    placeholder: field.blank,
    value,
    autocomplete: "off",
  });
  input.addEventListener("input", () => onInput(input));
  return labelled(field.label, input, field.hint);
}

const CONTROLS = {
  text: (field, value, set) => textInput(field, value, (input) => set(input.value || undefined)),

  // Not type=number, which reads 1,000 as one in some languages and as a thousand in others.
  number: (field, value, set) =>
    textInput(field, value, (input) => {
      const text = input.value.trim();
      const valid = NUMBER.test(text) && Number.isFinite(Number(text));
      input.setCustomValidity(
        valid || !text ? "" : "Write a number without commas, such as 5000, 0.01 or 1e6.",
      );
      set(valid ? Number(text) : text || undefined);
    }),

  choice(field, value, set) {
    const chosen = typeof value === "string" && value !== "auto" ? value : "";
    const choices = { "": field.blank, ...field.choices };
    choices[chosen] ??= words(chosen); // written into the JSON
    const control = select(Object.entries(choices), chosen, (next) => set(next || undefined));
    return labelled(field.label, control, field.hint);
  },

  flag(field, value, set) {
    const box = html("input", { type: "checkbox", checked: value === true });
    box.addEventListener("change", () => set(box.checked || undefined));
    return html("label", { class: "check" }, box, field.label);
  },

  file(field, value, set, whileBusy) {
    const input = html("input", { type: "file" });
    input.addEventListener("change", () =>
      whileBusy(async () => {
        const [file] = input.files;
        set(undefined);
        try {
          if (file) set(reference(await uploadFile(file, () => {})));
        } catch (error) {
          input.value = "";
          throw error;
        }
      }),
    );
    return labelled(
      field.label,
      input,
      value ? "One is given; a file here replaces it" : field.hint,
    );
  },
};

/** `set` takes each new value. `whileBusy` runs an upload, and holds the form back meanwhile. */
export const control = (field, value, set, whileBusy) =>
  CONTROLS[field.type](field, value, set, whileBusy);
