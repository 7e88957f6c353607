// Shows the view that the address names, or asks for a key first.

import { session } from "./api.js";
import { fill, html, setTitle } from "./dom.js";
import { watchHealth } from "./health.js";
import { forgetKey, hasKey } from "./key.js";
import { acceptDrops } from "./submit/drops.js";
import { compareView } from "./views/compare.js";
import { jobView } from "./views/job.js";
import { jobsView } from "./views/jobs.js";
import { newJobView, offerFiles } from "./views/new.js";
import { unlockView } from "./views/unlock.js";
import { workersView } from "./views/workers.js";
import { empty } from "./widgets.js";

const ROUTES = [
  [/^\/?$|^\/jobs\/?$/, "#/jobs", jobsView],
  [/^\/jobs\/(\w+)$/, "#/jobs", jobView],
  [/^\/compare$/, "#/jobs", compareView],
  [/^\/new$/, "#/new", newJobView],
  [/^\/workers$/, "#/workers", workersView],
];

const main = document.getElementById("view");
const forget = document.getElementById("forget");
let showing = new AbortController();
let locked = false;

function lostView() {
  setTitle("Not found");
  return empty(
    "There is no such page",
    "The address may be mistyped.",
    html("a", { class: "button", href: "#/jobs" }, "See all jobs"),
  );
}

/** A view gets a signal that aborts when it is left, and returns its elements. */
function show(view, options) {
  showing.abort();
  showing = new AbortController();
  forget.hidden = !hasKey();
  document.getElementById("health").hidden ||= locked;
  document.querySelector("dialog")?.close();
  fill(main, view({ ...options, signal: showing.signal }));
  window.scrollTo(0, 0);
}

function route() {
  if (locked) return;
  const [path, query] = location.hash.slice(1).split("?");
  const [pattern, tab, view] = ROUTES.find(([one]) => one.test(path)) ?? [/^/, null, lostView];
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === tab ? "page" : null;
  }
  show(view, { id: path.match(pattern)[1], query: new URLSearchParams(query) });
  watchHealth(document.getElementById("health"), showing.signal);
}

function navigate() {
  route();
  if (!locked) main.focus({ preventScroll: true });
}

function lock(refused) {
  if (locked) return;
  locked = true;
  forgetKey();
  const onUnlocked = () => {
    locked = false;
    navigate();
  };
  show(unlockView, { refused, onUnlocked });
  main.querySelector("input").focus();
}

session.addEventListener("unauthorized", () => lock(hasKey()));
forget.addEventListener("click", () => {
  forgetKey();
  location.reload(); // drafts and uploads belong to the key, and go with it
});
document.getElementById("skip").addEventListener("click", () => main.focus());
window.addEventListener("hashchange", navigate);
acceptDrops((files) => {
  offerFiles(files);
  if (location.hash === "#/new") navigate();
  else location.hash = "#/new";
});
route();
