// The state of the workers, in a few words at the top of every page.

import { listWorkers } from "./api.js";
import { plural } from "./format.js";
import { poll } from "./poll.js";

const EVERY_SECONDS = 5;

export function watchHealth(element, signal) {
  function say(tone, text) {
    Object.assign(element, { className: `health ${tone}`, textContent: text, hidden: false });
  }
  async function step() {
    const { items } = await listWorkers({ signal });
    const warm = items.filter((worker) => worker.state !== "starting").length;
    if (warm) say("good", plural(warm, "worker"));
    else if (items.length) say("warn", "Warming up");
    else say("bad", "No worker");
    return EVERY_SECONDS;
  }
  poll(signal, step, (problem) => problem && say("bad", "Unavailable"));
}
