// One job: its progress while it runs, then its result or why it has none.

import { cancelJob, deleteJob, getJob, getPlots, getResult } from "../api.js";
import { announce, fill, html, redraw, setTitle } from "../dom.js";
import { capital, duration, moment, plural } from "../format.js";
import { icon } from "../icons.js";
import { KINDS, compareLink, jobName, runSeconds } from "../kinds.js";
import { poll } from "../poll.js";
import { resultSections } from "../result/sections.js";
import { originalOf, reopen } from "../submit/draft.js";
import {
  button,
  confirmed,
  facts,
  jobBadge,
  kindMark,
  notice,
  problemNotice,
  problemSlot,
  progressBar,
  section,
} from "../widgets.js";
import { confirmCancel } from "./jobs.js";

// The service answers as soon as the job ends, so this only sets how often the bar moves. Unlike
// a stream of events, it leaves hidden tabs none of a browser's six connections to hold.
const WAIT_SECONDS = 1;
const PAUSE_SECONDS = 0.1; // in case a proxy drops the request to wait

function progressCard() {
  const [phase, share, note] = [html("strong"), html("span"), html("p", { class: "muted" })];
  const bar = progressBar("Progress");
  function update(job) {
    const { phase: name, fraction } = job.progress;
    const running = job.status === "running";
    phase.textContent = name === "queued" ? "Waiting for its turn" : capital(name);
    share.textContent = running ? `${Math.floor(100 * fraction)}%` : "";
    bar.set(fraction);
    const time = running ? `Running for ${duration(runSeconds(job))}. ` : "";
    note.textContent = `${time}The job goes on if you close this page.`;
  }
  const element = html(
    "div",
    { class: "card running-card" },
    html("div", {}, phase, share),
    bar.element,
    note,
  );
  return { element, update };
}

const jobFacts = (job) => [
  ["Id", html("code", {}, job.id)],
  ["Seed", String(job.seed)],
  ["Submitted", moment(job.created_at)],
  ["Started", job.attempts > 1 ? plural(job.attempts, "time") : null],
  ["Error code", job.error && html("code", {}, job.error.code)],
  ["Kept until", job.expires_at && moment(job.expires_at)],
];

function heading(job) {
  const took = job.finished_at && job.started_at && `Ran for ${duration(runSeconds(job))}`;
  return [
    kindMark(job.kind),
    html(
      "div",
      {},
      html("h1", {}, jobName(job)),
      html(
        "p",
        { class: "muted byline" },
        jobBadge(job),
        html("span", {}, `${KINDS[job.kind].name} (${job.kind})`),
        took && html("span", {}, took),
      ),
    ),
  ];
}

function compareButton(id) {
  const original = originalOf(id);
  const href = compareLink(original ? { first: original, second: id } : { first: id });
  return html("a", { class: "button", href }, original ? "Compare with the original" : "Compare");
}

export function jobView({ signal, id }) {
  setTitle("Job");
  const [problems, refusals] = [problemSlot(), problemSlot()];
  const title = html("div", { class: "named large" });
  const actions = html("div", { class: "actions" });
  const body = html("div", { class: "stack" });
  const progress = progressCard();
  const deleting = new AbortController();
  const watching = AbortSignal.any([signal, deleting.signal]);
  let waitSeconds = 0;

  async function cancel(job) {
    if (await confirmCancel(job)) refusals.attempt(() => cancelJob(id));
  }

  async function remove(job) {
    const question = `Delete “${jobName(job)}”?`;
    if (
      !(await confirmed(
        question,
        "The job and its results are removed for good.",
        "Delete the job",
      ))
    )
      return;
    refusals.attempt(async () => {
      await deleteJob(id);
      deleting.abort();
      announce("The job was deleted.");
      location.replace("#/jobs");
    });
  }

  function showDownloads() {
    const first = body.querySelector(".downloads .button");
    first?.focus({ preventScroll: true });
    first?.scrollIntoView({ block: "center" });
  }

  const runAgain = () =>
    refusals.attempt(async () => {
      await reopen(id, signal);
      location.hash = "#/new";
    });

  async function ending(job) {
    if (job.status === "succeeded") {
      const [result, plots] = await Promise.all([getResult(id, watching), getPlots(id, watching)]);
      return resultSections(job, result, plots.items, jobFacts(job), watching);
    }
    const stopped = html("p", {}, "It was stopped before it had a result.");
    return [
      job.error ? problemNotice(job.error) : notice("note", "This job was cancelled", stopped),
      section("Details", html("div", { class: "card" }, facts(jobFacts(job)))),
    ];
  }

  async function step() {
    const job = await getJob(id, waitSeconds, watching);
    waitSeconds = WAIT_SECONDS;
    redraw(title, job.status, () => {
      setTitle(job.finished_at ? jobName(job) : `${capital(job.status)}: ${jobName(job)}`);
      announce(`Job ${job.status}.`);
      return heading(job);
    });
    redraw(actions, job.finished_at, () =>
      job.finished_at
        ? [
            button("Run again with changes", runAgain),
            job.kind === "mhar" && job.status === "succeeded" && compareButton(id),
            button("Delete", () => remove(job)),
            job.status === "succeeded" &&
              button([icon("download"), "Download"], showDownloads, "primary"),
          ]
        : button("Cancel", () => cancel(job)),
    );
    if (job.finished_at) {
      fill(body, await ending(job));
      return null;
    }
    progress.update(job);
    redraw(body, job.attempts, () => [
      progress.element,
      section("Details", html("div", { class: "card" }, facts(jobFacts(job)))),
    ]);
    return PAUSE_SECONDS;
  }

  poll(watching, step, (problem, retrying) => {
    problems.report(problem, retrying);
    if (problem?.code === "not_found") [title, actions, body].forEach((part) => fill(part));
  });
  return [
    html("a", { class: "back", href: "#/jobs" }, icon("back"), "All jobs"),
    html("div", { class: "page-head" }, title, actions),
    problems.element,
    refusals.element,
    body,
  ];
}
