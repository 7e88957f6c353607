"""The estimates and diagnostics of a finished run."""

from collections.abc import Mapping, Sequence
from math import exp, isfinite

import numpy as np

from schemas.mhar import MharDiagnostics, MharFindings, MharResolvedOptions, MharVolume
from workers.arrays import Array
from workers.context import Context
from workers.mhar.report.charts import charts
from workers.mhar.report.loops import warn_of_loops
from workers.mhar.report.modes import check_formula
from workers.mhar.report.quantiles import quantiles
from workers.mhar.report.ranges import ranges
from workers.mhar.report.uniformity import uniformity_p, volume_shares
from workers.mhar.report.verdict import check
from workers.mhar.run.state import State
from workers.mhar.tune.plan import Plan
from workers.sampler import Draws, Summary
from workers.stats import mixing, plots
from workers.stats.diagnostics import diagnose
from workers.stats.draws import thinned
from workers.verdict import converged

# Draws that the uniformity test sees: enough to notice an error of 1% in a probability.
TESTED_DRAWS = 20_000
TESTED_VALUES = 2**21
# Consecutive draws, from a few chains, for the autocorrelation.
FOLLOWED_CHAINS = 16
LAGS = 20
# The charts choose among this many of the slowest variables.
CANDIDATES = 48
# exp() of more than this is no float.
LARGEST_LOG = 700


def summarize(
    plan: Plan, states: Sequence[State], arrays: Mapping[str, Draws], context: Context
) -> Summary:
    draws, body, schedule, options = arrays["samples"], plan.body, plan.schedule, plan.options
    (chains, length), moves = draws.shape[:2], schedule.moves
    found = states[0].diagnosis or diagnose(draws, context, constant=~body.moving)
    moving = np.flatnonzero(~found.constant)
    slowest = moving[np.argsort(found.ess[moving], kind="stable")][:CANDIDATES]
    seen = plots.preview(draws, slowest) if len(slowest) else None
    correlation = _autocorrelation(draws, int(slowest[0])) if found.min_ess else []
    diagnostics = MharDiagnostics(
        min_ess=found.min_ess,
        max_rhat=found.max_rhat,
        uniformity_p=_uniformity(plan, draws),
        ess=_listed(found.ess),
        rhat=_listed(found.rhat),
        slowest_variable=plan.names[slowest[0]] if found.min_ess else None,
        autocorrelation=correlation,
        geweke_z=None if seen is None else _listed(mixing.geweke(seen[:, :, :1]))[0],
    )
    if body.tilt:
        check_formula(body, body.tilt, plan.names, draws, found, context)
    if body.dimension:
        check(plan, found, diagnostics, (chains, length), context)
    study, extremes = plan.study, None
    if options.ranges:
        extremes = ranges(study.polytope, found.mean, body.moving, context)
    findings = MharFindings(
        kind="mhar",
        backend="torch" if schedule.on_torch else "numba",
        converged=converged(context),
        steps=sum(state.chains.clock * len(state.chains.slack) for state in states),
        dimension=body.dimension,
        facets=body.facets,
        read_as=plan.read_as,
        names=plan.names,
        walk=moves.walk,
        mean=found.mean.tolist(),
        sd=found.sd.tolist(),
        standard_error=_listed(found.standard_error),
        diagnostics=diagnostics,
        volume=_volume(plan),
        quantiles=quantiles(draws),
        minimum=_listed(extremes[0]) if extremes else None,
        maximum=_listed(extremes[1]) if extremes else None,
        optimum=study.optimum,
        changes=study.changes,
        loops=warn_of_loops(study.polytope, body.moving, context),
        options=MharResolvedOptions(
            samples=chains * length,
            chains=chains,
            walk=moves.walk,
            directions=moves.directions,
            thinning=schedule.spacing.thinning,
            burn_in=schedule.spacing.burn_in,
            target_ess=options.target_ess,
            round=options.round,
            precision=moves.precision,
            density=options.density.type if options.density else "uniform",
            volume=options.volume,
            ranges=options.ranges,
        ),
    )
    names = [plan.names[variable] for variable in slowest]
    shown = [] if seen is None else charts(seen, names, length, correlation)
    return Summary(findings, columns={"samples": plan.names}, plots=shown)


def _listed(values: Array) -> list[float | None]:
    return [value if isfinite(value) else None for value in values.tolist()]


def _autocorrelation(draws: Draws, variable: int) -> list[float]:
    chains = min(draws.shape[0], FOLLOWED_CHAINS)
    length = min(
        draws.shape[1], 50 * LAGS, max(4 * LAGS, TESTED_VALUES // (chains * draws.shape[2]))
    )
    series = draws.read(slice(0, chains), slice(0, length))[:, :, variable, None]
    values = mixing.autocorrelation(series, LAGS)[:, 0]
    return values.tolist() if np.isfinite(values).all() else []


def _uniformity(plan: Plan, draws: Draws) -> float | None:
    body = plan.body
    if not body.uniform or body.tilt or not body.dimension:
        return None
    most = min(TESTED_DRAWS, max(500, TESTED_VALUES // max(draws.shape[2], body.facets)))
    chains = min(draws.shape[0], most)
    seen = thinned(draws, chains, most // chains, slice(None))
    return uniformity_p(volume_shares(body, seen))


def _volume(plan: Plan) -> MharVolume | None:
    if plan.volume is None:
        return None
    log_volume = plan.volume.log_volume
    return MharVolume(
        log_volume=log_volume,
        standard_error=plan.volume.standard_error,
        volume=exp(log_volume) if abs(log_volume) < LARGEST_LOG else None,
    )
