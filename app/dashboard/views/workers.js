// The queues and the workers that serve them.

import { listWorkers } from "../api.js";
import { html, redraw, setTitle } from "../dom.js";
import { count, plural } from "../format.js";
import { poll } from "../poll.js";
import { badge, empty, notice, pageHead, problemSlot, section, table } from "../widgets.js";

const EVERY_SECONDS = 1;
const QUEUE_NAMES = { cpu: "CPU", cuda: "GPU" };

function queueCard(queue, workers) {
  const busy = workers.filter((one) => one.queue === queue.name && one.state === "busy").length;
  const figure = (name, value) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, count(value)));
  return html(
    "div",
    { class: "card queue" },
    html("h3", {}, `${QUEUE_NAMES[queue.name]} queue`),
    html(
      "dl",
      {},
      figure("Waiting", queue.waiting),
      figure("Workers", queue.workers),
      figure("Busy", busy),
    ),
  );
}

const stranded = (queue) =>
  notice(
    "warn",
    `No worker serves the ${QUEUE_NAMES[queue.name]} queue`,
    html(
      "p",
      {},
      `${plural(queue.waiting, "job")} will wait until you start one with `,
      html("code", {}, `manywalks worker --device ${queue.name === "cpu" ? "cpu" : "cuda:0"}`),
      ".",
    ),
  );

function workerTable(workers) {
  if (!workers.length) {
    return empty("No worker is running", [
      "Jobs are accepted and wait. Start one with ",
      html("code", {}, "manywalks worker"),
      ".",
    ]);
  }
  const rows = workers.map((one) => [one.name, badge(one.state), one.device, count(one.threads)]);
  return table("Workers", ["Name", "State", "Device", "Threads"], rows);
}

export function workersView({ signal }) {
  setTitle("Workers");
  const problems = problemSlot();
  const body = html("div", { class: "stack" });

  async function step() {
    const { items, queues } = await listWorkers({ signal });
    redraw(body, [queues, items.map((one) => [one.name, one.state])], () => [
      queues.filter((queue) => queue.waiting && !queue.workers).map(stranded),
      section(
        "Queues",
        html(
          "div",
          { class: "pair" },
          queues.map((queue) => queueCard(queue, items)),
        ),
      ),
      section("Live workers", html("div", { class: "card flush" }, workerTable(items))),
    ]);
    return EVERY_SECONDS;
  }

  poll(signal, step, problems.report);
  return [pageHead("Workers", "Each takes one job or shard at a time."), problems.element, body];
}
