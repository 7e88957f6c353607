// The list of jobs, live, with filters and pages that the address remembers.

import { cancelJob, listJobs } from "../api.js";
import { html, redraw, setTitle } from "../dom.js";
import { ago, capital, duration, moment } from "../format.js";
import { icon } from "../icons.js";
import { KINDS, STATUSES, jobLink, jobName, runSeconds, shortId } from "../kinds.js";
import { poll } from "../poll.js";
import {
  button,
  confirmed,
  empty,
  jobBadge,
  kindMark,
  labelled,
  pageHead,
  problemSlot,
  progressBar,
  select,
} from "../widgets.js";

const PAGE_SIZE = 20;
const BUSY_SECONDS = 0.7;
const IDLE_SECONDS = 3;
const FILTERS = ["status", "kind", "label"];

export const confirmCancel = (job) =>
  confirmed(
    `Cancel “${jobName(job)}”?`,
    "It stops, and its work so far is lost.",
    "Cancel the job",
  );

/** A row that is updated in place, so that the focus stays where it is. */
function jobRow(first, onCancel) {
  const [status, detail, created, took] = ["status", "detail", "created", "took"].map((name) =>
    html("td", { class: name }),
  );
  const bar = progressBar(`Progress of ${jobName(first)}`);
  const phase = html("span");
  const cancel = button("Cancel", () => onCancel(first), "small");
  cancel.ariaLabel = `Cancel ${jobName(first)}`;
  created.title = moment(first.created_at);
  const element = html(
    "tr",
    {},
    html(
      "th",
      { scope: "row" },
      html(
        "div",
        { class: "named" },
        kindMark(first.kind),
        html(
          "div",
          {},
          html("a", { href: jobLink(first) }, jobName(first)),
          html("small", {}, `${first.kind} · ${shortId(first)}`),
        ),
      ),
    ),
    status,
    detail,
    created,
    took,
    html("td", { class: "end" }, cancel),
  );

  function update(job) {
    const { fraction, phase: name } = job.progress;
    const running = job.status === "running";
    redraw(status, job.status, () => jobBadge(job));
    redraw(detail, job.status, () =>
      job.finished_at ? job.error?.title : [phase, running && bar.element],
    );
    phase.textContent = running
      ? `${capital(name)} · ${Math.floor(100 * fraction)}%`
      : name === "queued"
        ? "Waiting for its turn"
        : capital(name);
    bar.set(fraction);
    created.textContent = ago(job.created_at);
    took.textContent = job.started_at ? duration(runSeconds(job)) : "";
    cancel.hidden = Boolean(job.finished_at);
  }
  return { element, update };
}

function jobTable(onCancel) {
  const body = html("tbody");
  const heads = ["Job", "Status", "Progress", "Submitted", "Run time"];
  const element = html(
    "table",
    { class: "jobs", "aria-label": "Jobs", hidden: true },
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        heads.map((head) => html("th", { scope: "col" }, head)),
        html("th", { scope: "col" }, html("span", { class: "unseen" }, "Actions")),
      ),
    ),
    body,
  );
  let rows = new Map();

  function update(jobs) {
    const kept = new Map(jobs.map((job) => [job.id, rows.get(job.id) ?? jobRow(job, onCancel)]));
    for (const [id, row] of rows) if (!kept.has(id)) row.element.remove();
    rows = kept;
    jobs.forEach((job, place) => {
      const row = rows.get(job.id);
      row.update(job);
      if (body.children[place] !== row.element)
        body.insertBefore(row.element, body.children[place]);
    });
    element.hidden = !jobs.length;
  }
  return { element, update };
}

function filterBar(query, onChange) {
  const choice = (name, all, choices) =>
    labelled(
      capital(name),
      select([["", all], ...choices], query.get(name) ?? "", (value) => onChange(name, value)),
    );
  const label = html("input", {
    type: "search",
    placeholder: "The exact label",
    value: query.get("label"),
  });
  label.addEventListener("input", () => onChange("label", label.value));
  return html(
    "div",
    { class: "filters", role: "search" },
    choice(
      "status",
      "Any status",
      STATUSES.map((status) => [status, capital(status)]),
    ),
    choice(
      "kind",
      "Any kind",
      Object.entries(KINDS).map(([kind, { name }]) => [kind, `${name} (${kind})`]),
    ),
    labelled("Label", label),
  );
}

function nothingHere(query) {
  if (!String(query)) {
    return empty(
      "No jobs yet",
      "Drop a file anywhere on this page, or start from an example.",
      html("a", { class: "button primary", href: "#/new" }, "Run your first job"),
    );
  }
  return empty(
    "No job matches",
    query.has("label") ? "A label must match in full, capitals included." : "Try fewer filters.",
    html("a", { class: "button", href: "#/jobs" }, "Show all jobs"),
  );
}

export function jobsView({ signal, query }) {
  setTitle("Jobs");
  const [problems, refusals] = [problemSlot(), problemSlot()];
  const jobs = jobTable(async (job) => {
    if (await confirmCancel(job)) refusals.attempt(() => cancelJob(job.id).then(load));
  });
  const nothing = html("div");
  // The API pages in one direction only, so the way back is the cursors that led here.
  const trail = [];
  let following = null;
  let loading = new AbortController();
  const newer = button("Newer", () => turnTo(trail.pop()));
  const older = button("Older", () => {
    trail.push(query.get("cursor"));
    turnTo(following);
  });
  const pager = html("div", { class: "pager", hidden: true }, newer, older);

  function change(name, value) {
    if (value) query.set(name, value);
    else query.delete(name);
    history.replaceState(null, "", String(query) ? `#/jobs?${query}` : "#/jobs");
    load();
  }

  function turnTo(cursor) {
    older.disabled = true;
    change("cursor", cursor);
    jobs.element.closest("main").focus();
  }

  function filter(name, value) {
    trail.length = 0;
    query.delete("cursor");
    change(name, value);
  }

  function load() {
    loading.abort();
    loading = new AbortController();
    const current = AbortSignal.any([signal, loading.signal]);
    const asked = [...query].filter(([name]) => name === "cursor" || FILTERS.includes(name));
    poll(
      current,
      async () => {
        const page = await listJobs(new URLSearchParams([...asked, ["limit", PAGE_SIZE]]), current);
        jobs.update(page.items);
        redraw(nothing, [page.items.length, asked], () => !page.items.length && nothingHere(query));
        following = page.next_cursor;
        newer.disabled = !query.has("cursor");
        older.disabled = !following;
        pager.hidden = newer.disabled && older.disabled;
        return page.items.some((job) => !job.finished_at) ? BUSY_SECONDS : IDLE_SECONDS;
      },
      problems.report,
    );
  }

  load();
  return [
    pageHead(
      "Jobs",
      "Newest first, and kept up to date.",
      html("a", { class: "button primary wide-only", href: "#/new" }, icon("plus"), "New job"),
    ),
    problems.element,
    refusals.element,
    html("div", { class: "card flush" }, filterBar(query, filter), jobs.element, nothing),
    pager,
  ];
}
