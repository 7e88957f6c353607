// What to show of each kind's result: key figures, and a table with a row for each variable.

import { compact, count, fixed, measured, number, plural, words } from "../format.js";

const Z_95 = 1.96;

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

function mhar(result) {
  const { diagnostics, options, names } = result;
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
      result.volume && volumeFigure(result.volume),
      ["Walk", words(result.walk), `${plural(options.thinning, "step")} a draw`],
    ],
    names,
    columns: {
      Mean: (row) => measured(result.mean[row], result.standard_error[row]),
      "Standard error": (row) => number(result.standard_error[row], 2, true),
      "Standard deviation": (row) => number(result.sd[row], 4, true),
      "Effective samples": (row) => count(diagnostics.ess[row]),
      "R-hat": (row) => fixed(diagnostics.rhat[row], 3),
    },
  };
}

function multiway(result) {
  const { estimate, standard_error: error } = result;
  const single = estimate.length === 1;
  const unnamed = (_, row) => `x[${result.indices?.[row] ?? row}]`;
  return {
    trusted: "The walks passed the checks, and each estimate comes with its error.",
    figures: [
      single && ["Estimate", measured(estimate[0], error[0]), interval(error[0])],
      [
        "Unknowns",
        count(result.unknowns),
        `spectral radius ≤ ${number(result.spectral_radius_bound)}`,
      ],
      result.residual != null && ["Residual", number(result.residual, 2), "relative to b"],
      result.rounds != null && ["Rounds", count(result.rounds), "of refinement"],
      ["Walks", compact(result.walks), `${compact(result.steps)} steps`],
      [
        "Method",
        words(result.method),
        result.transitions === "guided"
          ? `guided, depth ${count(result.ways)}`
          : plural(result.ways, "way"),
      ],
    ],
    names: single ? [] : (result.names ?? estimate.map(unnamed)),
    columns: {
      Estimate: (row) => measured(estimate[row], error[row]),
      "Standard error": (row) => number(error[row], 2, true),
      "95% from": (row) => measured(estimate[row] - Z_95 * error[row], error[row]),
      "95% to": (row) => measured(estimate[row] + Z_95 * error[row], error[row]),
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
  const { diagnostics, options, mean_standard_error: errors } = result;
  const sampling = options.goal === "sample";
  const best = [
    "Best value",
    number(result.best_value, Math.abs(result.best_value) < 1 ? 6 : 10),
    result.sense === "minimize" ? "lowest found" : "highest found",
  ];
  const algorithm = ["Algorithm", words(result.algorithm), `${compact(result.steps)} steps`];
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
          algorithm,
        ]
      : [
          best,
          ["Runs that reached it", count(diagnostics.hits), `of ${count(diagnostics.runs)}`],
          ["Variables", count(result.names.length)],
          algorithm,
        ],
    names: result.names,
    columns: {
      "Best state": (row) => number(result.best_state[row], 6),
      Mean: (row) => (errors ? measured(result.mean[row], errors[row]) : number(result.mean[row])),
      ...(errors && { "Standard error": (row) => number(errors[row], 2, true) }),
    },
  };
}

/**
 * `trusted` is the verdict's sentence if the job converged, `figures` are [name, value, note],
 * and `columns` give the cell in the row of each of `names`.
 */
export const digest = (result) => ({ mhar, multiway, pns })[result.kind](result);
