"""The checks of draws under a formula, for faults that R-hat cannot see."""

from collections.abc import Sequence

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.kernels.cpu.tilted import slopes_at
from workers.mhar.prepare.formula.stage import coordinates_of
from workers.mhar.problem.body import AnyBody
from workers.mhar.problem.formula import Mode, Tilt
from workers.sampler import Draws
from workers.stats.diagnostics import Diagnosis
from workers.stats.draws import pieces

# A mode must be entered so often, unless it could not move a mean by its standard error,
ENTRIES = 10
# even if its share is so many times what Laplace's estimate says.
SHARE_MARGIN = 3.0
# A draw is unresolved if a change of this share of its size moves the log density by a tenth.
RESOLUTION = 1e-14
NAMED = 4


def check_formula(
    body: AnyBody, tilt: Tilt, names: list[str], draws: Draws, found: Diagnosis, context: Context
) -> None:
    variables, surface = tilt.formula.variables, tilt.formula.surface()
    names = [names[variable] for variable in variables]
    sizes = np.maximum(np.abs(found.low), np.abs(found.high))[variables] * body.moving[variables]
    entries, unresolved = np.zeros(len(tilt.modes), int), np.zeros(len(variables))
    for _, _, piece in pieces(draws):
        values = piece[:, :, variables]
        steep = np.abs(slopes_at(surface, values)) * sizes * RESOLUTION > 0.1
        unresolved += steep.sum(axis=(0, 1))
        if len(tilt.modes) > 1:
            entries += _entries(tilt.modes, values)
    share = unresolved.max() / (draws.shape[0] * draws.shape[1])
    if share > min(0.02, 0.5 / (found.min_ess or 1.0) ** 0.5):
        context.warn(
            "not_converged",
            f"In {share:.1%} of the draws the density is too steep in "
            f"{names[unresolved.argmax()]} for double precision. Its mass piles up at one place, "
            "and may be infinite. Soften the density there, or cut that place off with bounds.",
        )
    mean, error = found.mean[variables], np.nan_to_num(found.standard_error[variables])
    for mode, count in zip(tilt.modes, entries, strict=True):
        pull = mode.share * (np.abs(mode.centre - mean) + np.linalg.norm(mode.axes, axis=1))
        matters = (SHARE_MARGIN * pull > error)[body.moving[variables]].any()
        if len(entries) > 1 and count < ENTRIES and matters:
            farthest = np.argsort(-np.abs(mode.centre - mean) / (found.sd[variables] + 1e-300))
            place = ", ".join(f"{names[k]} = {mode.centre[k]:.4g}" for k in farthest[:NAMED])
            context.warn(
                "not_converged",
                f"The density has {len(entries)} modes, and chains entered the one near {place} "
                f"only {count} times, so its weight is unknown. Ask for more `samples` with `walk` "
                "left out, or sample each mode apart with `set_bounds`.",
            )
            return


def _entries(modes: Sequence[Mode], values: Array) -> Array:
    """How often chains (chains, draws, u) came into each mode from another."""
    scores = []
    for mode in modes:
        inverse = coordinates_of(mode.axes)
        sizes = np.linalg.svd(mode.axes, compute_uv=False)
        rank = int((sizes > 1e-13 * sizes[0]).sum())
        distance = np.square((values - mode.centre) @ inverse.T).sum(axis=2)
        score = np.log(mode.share) - np.log(sizes[:rank]).sum() - distance / 2
        # The far tail of one mode is no visit to another.
        scores.append(np.where(distance < 10 * rank + 20, score, -np.inf))
    nearest, inside = np.argmax(scores, axis=0), np.isfinite(scores).any(axis=0)
    chain, visited = np.nonzero(inside)[0], nearest[inside]
    entered = (np.diff(visited) != 0) & (np.diff(chain) == 0)
    return np.bincount(visited[1:][entered], minlength=len(modes))
