// Two polytope jobs side by side. The address remembers which.

import { getComparison, getJob, listJobs } from "../api.js";
import { fill, html, setTitle } from "../dom.js";
import { icon } from "../icons.js";
import { compareLink, jobLink, jobNames } from "../kinds.js";
import { poll } from "../poll.js";
import { comparisonSections } from "../result/comparison.js";
import { empty, labelled, pageHead, problemSlot, select } from "../widgets.js";

const OFFERED = new URLSearchParams({ kind: "mhar", status: "succeeded", limit: 200 });
const LEAD = "A shift is the second mean less the first, in standard deviations.";

function choosers(jobs, ids) {
  const names = jobNames(jobs);
  const choices = [["", "Choose a job"], ...jobs.map((job, at) => [job.id, names[at]])];
  const chooser = (side, label) =>
    labelled(
      label,
      select(choices, ids[side], (id) => {
        location.hash = compareLink({ ...ids, [side]: id });
      }),
      ids[side] && html("a", { href: jobLink({ id: ids[side] }) }, "Open its page"),
    );
  const swapped = compareLink({ first: ids.second, second: ids.first });
  return html(
    "div",
    { class: "card choosers" },
    chooser("first", "First job"),
    chooser("second", "Second job"),
    html("a", { class: "button", href: swapped }, "Swap"),
  );
}

export function compareView({ signal, query }) {
  setTitle("Compare");
  const ids = { first: query.get("first") ?? "", second: query.get("second") ?? "" };
  const problems = problemSlot();
  const top = html("div");
  const body = html("div", { class: "contents" });

  async function step() {
    const { items } = await listJobs(OFFERED, signal);
    fill(top, choosers(items, ids));
    // A job that the address names may be older than those on offer.
    const find = (id) => items.find((job) => job.id === id) ?? getJob(id, 0, signal);
    const jobs = await Promise.all([ids.first, ids.second].filter(Boolean).map(find));
    const older = jobs.filter((job) => !items.includes(job));
    if (older.length) fill(top, choosers([...items, ...older], ids));
    if (jobs.length < 2) {
      fill(body, empty("Choose two jobs", "To make a second, run the first again with changes."));
      return null;
    }
    const comparison = await getComparison(ids.first, ids.second, signal);
    fill(body, comparisonSections(jobs, comparison, signal));
    return null;
  }

  poll(signal, step, problems.report);
  return [
    html("a", { class: "back", href: "#/jobs" }, icon("back"), "All jobs"),
    pageHead("Compare two jobs", LEAD),
    problems.element,
    html("div", { class: "stack" }, top, body),
  ];
}
