// The settings that the form offers. Every other one can be written into the request's JSON.

import { roleIn } from "../files.js";
import { mhar } from "./mhar.js";
import { multiway } from "./multiway.js";
import { number, text } from "./parts.js";
import { pns } from "./pns.js";
import { formatField, layoutFold } from "./reading.js";

const COMMON = [
  text("label", "Label", "None", "To find the job by"),
  number("seed", "Seed", "Random", "Makes the result repeatable"),
];

/**
 * The `usual` fields, and the rarer ones in `folded` groups of {title, fields}. A group of `edits`
 * is what people come to change when they run a job again.
 */
export function fieldsFor(request) {
  const { problem, options, folded } = { mhar, multiway, pns }[request.kind](request.problem);
  const role = roleIn(request);
  return {
    usual: [...(role ? [formatField(request.kind, role)] : []), ...problem, ...COMMON, ...options],
    folded: [...folded, ...(role?.field ? [layoutFold(role)] : [])],
  };
}
