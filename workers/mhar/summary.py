"""Estimates, diagnostics, the verdict and the charts of a finished run."""

from collections.abc import Mapping, Sequence
from math import exp, isfinite

import numpy as np

from schemas.mhar import MharDiagnostics, MharFindings, MharResolvedOptions, MharVolume
from schemas.plots import Plot
from workers.context import Context
from workers.mhar.chains import State
from workers.mhar.plan import Plan
from workers.mhar.uniformity import uniformity_p, volume_shares
from workers.sampler import Array, Draws, Summary
from workers.stats import mixing, plots
from workers.stats.diagnostics import Diagnosis, diagnose
from workers.stats.draws import thinned

# With fewer effective draws than this, neither the ESS nor R-hat can be trusted.
LEAST_ESS = 100
# Nor can they if a chain is worth so few draws: its own variance is then unknown.
LEAST_ESS_PER_CHAIN = 2
# Where a pilot has judged the schedule, a few draws need only be worth this share of their number.
VOUCHED_SHARE = 0.1
# A right sampler has a smaller p-value once in 100,000 runs.
NOT_UNIFORM = 1e-5
# Draws that the uniformity test sees: enough to notice an error of 1% in a probability.
TESTED_DRAWS = 20_000
TESTED_VALUES = 2**23
# Consecutive draws, from a few chains, for the autocorrelation.
FOLLOWED_CHAINS = 16
LAGS = 20
MARGINALS = 6
# They are chosen among this many of the slowest variables, passing over any that correlates this
# closely with one already shown, as the fluxes of a pathway do.
CANDIDATES = 48
SAME_VARIABLE = 0.99
TRACES = 2
# A trace of fewer draws shows nothing.
TRACED_DRAWS = 16
# exp() of more than this is no float.
LARGEST_LOG = 700


def summarize(
    plan: Plan, states: Sequence[State], arrays: Mapping[str, Draws], context: Context
) -> Summary:
    draws, body, schedule, options = arrays["samples"], plan.body, plan.schedule, plan.options
    (chains, length), moves = draws.shape[:2], schedule.moves
    found = diagnose(draws, context, constant=~body.moving)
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
    doubts = _doubts(plan, found, diagnostics, chains, length) if body.dimension else []
    for code, detail in doubts:
        context.warn(code, detail)
    if body.dimension and not doubts and (found.min_ess or 0) < LEAST_ESS:
        context.warn(
            "few_draws",
            "The chains are too short for a reliable ESS or R-hat, so `converged` rests on the "
            "pilot runs. Ask for more `samples` before relying on `mean` and `sd`.",
        )
    findings = MharFindings(
        kind="mhar",
        backend=context.backend,
        converged=not doubts,
        steps=sum(state.crowd.clock * len(state.crowd.slack) for state in states),
        dimension=body.dimension,
        facets=len(body.A),
        read_as=plan.read_as,
        names=plan.names,
        walk=moves.walk,
        mean=found.mean.tolist(),
        sd=found.sd.tolist(),
        standard_error=_listed(found.standard_error),
        diagnostics=diagnostics,
        volume=_volume(plan),
        options=MharResolvedOptions(
            samples=chains * length,
            chains=chains,
            walk=moves.walk,
            directions=moves.directions,
            thinning=schedule.thinning,
            burn_in=schedule.burn_in,
            target_ess=options.target_ess,
            round=options.round,
            precision=moves.precision,
            density=options.density.type if options.density else "uniform",
            volume=options.volume,
        ),
    )
    names = [plan.names[variable] for variable in slowest]
    charts = [] if seen is None else _charts(seen, names, length, correlation)
    return Summary(findings, columns={"samples": plan.names}, plots=charts)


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
    if body.gradient is not None or not body.dimension:
        return None
    most = min(TESTED_DRAWS, max(500, TESTED_VALUES // max(draws.shape[2], len(body.A))))
    chains = min(draws.shape[0], most)
    seen = thinned(draws, chains, most // chains, np.arange(draws.shape[2]))
    return uniformity_p(volume_shares(body, seen))


def _doubts(
    plan: Plan, found: Diagnosis, diagnostics: MharDiagnostics, chains: int, length: int
) -> list[tuple[str, str]]:
    options, doubts = plan.options, []
    cure = (
        "Leave `round` on."
        if not options.round
        else "Leave `thinning` and `burn_in` out, or raise them."
        if options.thinning or options.burn_in is not None
        else "Ask for more `samples`, or set `target_ess`."
    )
    slowest, ess, rhat = diagnostics.slowest_variable, found.min_ess, found.max_rhat
    stuck = np.flatnonzero(found.constant & plan.body.moving)
    least = max(LEAST_ESS, LEAST_ESS_PER_CHAIN * chains)
    if plan.schedule.vouched:
        least = min(least, int(VOUCHED_SHARE * chains * length))
    if length < mixing.MIN_DRAWS:
        if not plan.schedule.vouched:
            detail = f"Chains of {length} draws are too short to judge. Ask for more `samples`."
            doubts.append(("too_few_draws", detail))
    elif len(stuck) or ess is None or rhat is None:
        detail = f"{plan.names[stuck[0]]} is free to move, but never did. {cure}"
        doubts.append(("not_converged", detail))
    elif ess < least:
        advice = cure if ess < chains * length / 4 else "Ask for more `samples`."
        detail = f"The draws of {slowest} are worth {ess:,.0f} independent ones, under {least:,}."
        doubts.append(("low_ess", f"{detail} {advice}"))
    elif rhat > found.rhat_limit:
        worst = plan.names[int(np.nanargmax(found.rhat))]
        detail = f"Chains disagree on {worst}: R-hat is {rhat:.3f}, over {found.rhat_limit:.3f}."
        doubts.append(("not_converged", f"{detail} {cure}"))
    elif ess < (options.target_ess or 0):
        detail = (
            f"The draws of {slowest} are worth {ess:,.0f} independent ones, under `target_ess`."
        )
        doubts.append(("low_ess", f"{detail} Raise `samples` or `thinning`."))
    if (p := diagnostics.uniformity_p) is not None and p < NOT_UNIFORM:
        doubts.append(("not_uniform", f"The draws fail the uniformity test (p = {p:.1g}). {cure}"))
    if plan.volume and not plan.volume.settled:
        detail = "The volume's chains had too little time to mix. Raise `timeout_seconds`."
        doubts.append(("volume_not_converged", detail))
    return doubts


def _volume(plan: Plan) -> MharVolume | None:
    if plan.volume is None:
        return None
    log_volume = plan.volume.log_volume
    return MharVolume(
        log_volume=log_volume,
        standard_error=plan.volume.standard_error,
        volume=exp(log_volume) if abs(log_volume) < LARGEST_LOG else None,
    )


def _charts(seen: Array, names: list[str], length: int, correlation: list[float]) -> list[Plot]:
    """Of the variables that mixed worst, where trouble would show first."""
    flat = seen.reshape(-1, len(names))
    unit = flat - flat[0]
    unit /= np.abs(unit).max(axis=0) + np.finfo(float).smallest_subnormal
    unit -= unit.mean(axis=0)
    products = np.abs(unit.T @ unit)
    alike = products >= SAME_VARIABLE * np.sqrt(np.outer(*2 * [products.diagonal()]))
    shown: list[int] = []
    for k in range(len(names)):
        if len(shown) < MARGINALS and not alike[k, shown].any():
            shown.append(k)
    charts = [plots.histogram(flat[:, k], title=names[k]) for k in shown]
    for k in shown[1:2]:
        charts.append(plots.scatter(flat[:, 0], flat[:, k], x_label=names[0], y_label=names[k]))
    if length < TRACED_DRAWS:
        return charts
    charts += [plots.trace(seen[:, :, k], title=names[k], length=length) for k in shown[:TRACES]]
    if correlation:
        charts.append(
            plots.line(
                np.arange(len(correlation)),
                correlation,
                title=f"Autocorrelation of {names[0]}",
                group="Mixing",
                x_label="lag in draws",
                y_label="autocorrelation",
            )
        )
    return charts
