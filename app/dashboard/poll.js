// Keeps a view up to date.

import { Problem } from "./api.js";

const RETRY_SECONDS = 2;

function pause(seconds, signal) {
  return new Promise((resolve) => {
    const over = new AbortController();
    const wake = () => {
      if (document.hidden && !signal.aborted) return; // nobody is looking
      clearTimeout(timer);
      over.abort();
      resolve();
    };
    const timer = setTimeout(wake, seconds * 1000);
    signal.addEventListener("abort", wake, { signal: over.signal });
    document.addEventListener("visibilitychange", wake, { signal: over.signal });
  });
}

/**
 * Repeats `step`, which returns the seconds until its next turn or null to stop. `report` gets
 * each problem, and null after a success. A problem that may pass by itself is retried.
 */
export async function poll(signal, step, report) {
  while (!signal.aborted) {
    let seconds;
    try {
      seconds = await step();
      report(null);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Problem)) throw error;
      const passing = error.status < 400 || error.status >= 500 || error.status === 429;
      report(error, passing);
      seconds = passing ? RETRY_SECONDS : null;
    }
    if (seconds === null) return;
    await pause(seconds, signal);
  }
}
