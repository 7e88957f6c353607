// Asks for an API key, and tries it before keeping it.

import { Problem, listWorkers } from "../api.js";
import { html, setTitle } from "../dom.js";
import { icon } from "../icons.js";
import { keepKey } from "../key.js";
import { labelled, problemSlot, prose } from "../widgets.js";

const ADVICE =
  "Ask whoever runs it for yours: they set keys in `MANYWALKS_USERS`. You see only your own jobs.";

const wrongKey = (detail) =>
  new Problem({ code: "unauthorized", title: "That key was not accepted", detail });

export function unlockView({ refused, onUnlocked }) {
  setTitle("API key");
  const problems = problemSlot();
  const input = html("input", {
    type: "password",
    required: true,
    autocomplete: "current-password",
  });
  const remember = html("input", { type: "checkbox" });
  if (refused) problems.report(wrongKey("The service no longer knows the key that was kept here."));

  async function unlock() {
    const key = input.value.trim();
    try {
      await listWorkers({ key });
    } catch (error) {
      input.select();
      throw error.code === "unauthorized" ? wrongKey("Check it for missing characters.") : error;
    }
    keepKey(key, remember.checked);
    onUnlocked();
  }

  function onsubmit(event) {
    event.preventDefault();
    problems.attempt(unlock);
  }

  return html(
    "form",
    { class: "card unlock", onsubmit },
    html("span", { class: "kind-mark" }, icon("key")),
    html("h1", {}, "This service needs a key"),
    html("p", { class: "muted" }, prose(ADVICE)),
    labelled("API key", input),
    html("label", { class: "check" }, remember, "Remember it on this device"),
    problems.element,
    html("button", { class: "button primary" }, "Continue"),
  );
}
