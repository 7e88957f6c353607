// What to show of each kind's result: key figures, and a table with a row for each variable.

import { html } from "../dom.js";
import { compact, count, fixed, measured, number, plural, words } from "../format.js";

export const Z_95 = 1.96;

const mixing = ({ min_ess, max_rhat }, slowest) => [
  [
    "Effective samples",
    count(min_ess),
    slowest ? `fewest, for ${slowest}` : "of the slowest variable",
  ],
  ["R-hat", fixed(max_rhat, 3), "near 1 when chains agree"],
];

const interval = (error) => `± ${number(Z_95 * error, 2)} (95%)`;

function volumeFigure({ volume, log_volume, standard_error }) {
  if (!volume)
    return ["Log volume", measured(log_volume, standard_error), interval(standard_error)];
  const error = volume * standard_error;
  return ["Volume", measured(volume, error), interval(error)];
}

function quantileColumns({ levels, values }) {
  const head = (level) => (level === 0.5 ? "Median" : `${number(100 * level)}%`);
  return Object.fromEntries(
    levels.map((level, at) => [head(level), (row) => number(values[at][row])]),
  );
}

const rangeColumns = ({ minimum, maximum }) => ({
  "Least possible": (row) => (minimum[row] === null ? "−∞" : number(minimum[row])),
  "Greatest possible": (row) => (maximum[row] === null ? "∞" : number(maximum[row])),
});

function mhar(result) {
  const { diagnostics, options, names } = result;
  const loops = new Set(result.loops);
  return {
    trusted: "The chains agree with one another, and the draws passed the checks.",
    figures: [
      ["Draws", count(options.samples), `from ${plural(options.chains, "chain")}`],
      [
        "Dimension",
        count(result.dimension),
        `${plural(names.length, "variable")}, ${plural(result.facets, "facet")}`,
      ],
      ...mixing(diagnostics, diagnostics.slowest_variable),
      result.optimum != null && ["Optimum", number(result.optimum, 6), "of the objective"],
      result.volume && volumeFigure(result.volume),
      ["Walk", words(result.walk), `${plural(options.thinning, "step")} a draw`],
    ],
    table: {
      names,
      heading: (row) => [names[row], loops.has(names[row]) && html("small", {}, " in a loop")],
      columns: {
        Mean: (row) => measured(result.mean[row], result.standard_error[row]),
        "Standard error": (row) => number(result.standard_error[row], 2, true),
        "Standard deviation": (row) => number(result.sd[row], 4, true),
        ...(result.quantiles && quantileColumns(result.quantiles)),
        ...(result.minimum && rangeColumns(result)),
        "Effective samples": (row) => count(diagnostics.ess[row]),
        "R-hat": (row) => fixed(diagnostics.rhat[row], 3),
      },
    },
  };
}

/** Of a direct solution, `standard_error` is a bound, and so the whole half-width. */
export const halfWidths = ({ approach, standard_error: errors }) =>
  approach === "direct" ? errors : errors.map((error) => Z_95 * error);

function approachFigures(result) {
  if (result.approach === "direct") return [["Approach", "Direct", "solved without walks"]];
  const guided = result.transitions === "guided";
  const ways = guided ? `guided, depth ${count(result.ways)}` : plural(result.ways, "way");
  return [
    ["Walks", compact(result.walks), `${compact(result.steps)} steps`],
    result.approach === "local"
      ? ["Approach", "Local", "pushes, then walks nearby"]
      : ["Method", words(result.method), ways],
  ];
}

function multiway(result) {
  const { estimate, standard_error: error } = result;
  const [single, direct] = [estimate.length === 1, result.approach === "direct"];
  const half = halfWidths(result);
  const unnamed = (_, row) => `x[${result.indices?.[row] ?? row}]`;
  const errors = direct
    ? { "Error at most": (row) => number(error[row], 2) }
    : {
        "Standard error": (row) => number(error[row], 2, true),
        "95% from": (row) => measured(estimate[row] - half[row], error[row]),
        "95% to": (row) => measured(estimate[row] + half[row], error[row]),
      };
  return {
    trusted: direct
      ? "The system was solved directly, and each value comes with a bound on its error."
      : "The walks passed the checks, and each estimate comes with its error.",
    figures: [
      single && [
        "Estimate",
        measured(estimate[0], error[0]),
        direct ? `± ${number(error[0], 2)} at most` : interval(error[0]),
      ],
      [
        "Unknowns",
        count(result.unknowns),
        `spectral radius ≤ ${number(result.spectral_radius_bound)}`,
      ],
      result.residual != null && ["Residual", number(result.residual, 2), "relative to b"],
      result.rounds != null && ["Rounds", count(result.rounds), "of refinement"],
      ...approachFigures(result),
    ],
    table: {
      names: single ? [] : (result.names ?? estimate.map(unnamed)),
      columns: { Estimate: (row) => measured(estimate[row], error[row]), ...errors },
    },
  };
}

const STOPS = {
  steps: "It made the steps that were asked for.",
  agreement: "Independent runs agree on the best value, which is evidence but no proof.",
  target: "It reached the target value.",
  bound: "The best value is proven to be the optimum.",
  time_limit: "It searched for the time that was allowed.",
  budget: "It used up its budget of steps.",
};

function pns(result) {
  const { diagnostics, options, mean, mean_standard_error: errors } = result;
  const sampling = options.goal === "sample";
  const best = [
    "Best value",
    number(result.best_value, Math.abs(result.best_value) < 1 ? 6 : 10),
    result.sense === "minimize" ? "lowest found" : "highest found",
  ];
  const { method, eliminated, modes, leap_rate: leaps } = diagnostics;
  const steps = `${compact(result.steps)} steps`;
  const algorithm = ["Algorithm", words(result.algorithm), steps];
  const removed = eliminated > 0 && `${count(eliminated)} eliminated exactly`;
  const leapt = leaps != null && `${number(100 * leaps, 2)}% of leaps accepted`;
  const error = result.standard_error;
  return {
    trusted: sampling
      ? "The chains agree with one another, and the draws passed the checks."
      : STOPS[diagnostics.stopped_by],
    figures: sampling
      ? [
          ["Mean value", measured(result.mean_value, error), error != null && interval(error)],
          best,
          ...mixing(diagnostics),
          modes != null && ["Modes", count(modes), leapt],
          algorithm,
        ]
      : [
          best,
          ["Runs that reached it", count(diagnostics.hits), `of ${count(diagnostics.runs)}`],
          ["Variables", count(result.names.length), removed],
          method ? ["Found by", words(method), steps] : algorithm,
        ],
    table: {
      names: result.names,
      columns: {
        "Best state": (row) => number(result.best_state[row], 6),
        Mean: (row) => (errors ? measured(mean[row], errors[row]) : number(mean[row])),
        ...(errors && { "Standard error": (row) => number(errors[row], 2, true) }),
      },
    },
  };
}

/**
 * `trusted` is the verdict's sentence if the job converged, `figures` are [name, value, note],
 * and `table` is for `variableTable`.
 */
export const digest = (result) => ({ mhar, multiway, pns })[result.kind](result);
