"""Tuning for a density. The covariance of its offsets is learned first, and then held fixed."""

from statistics import NormalDist

import numpy as np

from schemas.errors import Refusal
from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.methods.leaping import leaping
from workers.pns.methods.metropolis import Metropolis
from workers.pns.prepare.modes import with_modes
from workers.pns.problem.continuous import FULL_COVARIANCE_VARIABLES, ContinuousModel
from workers.pns.tune.choice import cheapest
from workers.pns.tune.pilot import WATCHED_VARIABLES, Pilot
from workers.pns.tune.protocol import Tuner, value_spread
from workers.stats.streams import generator

MIN_ROUNDS, MAX_ROUNDS = 4, 40
DRAWS = 24
ACCEPTANCE = 0.3
STEADY = 1.6  # the proposal has settled once no axis of it changes by a larger factor
# A thin curved ridge is best crossed by long offsets that rarely land, so those are tried too.
SIZES = (0.25, 0.75, 2.0)  # relative to the cloud of all chains
WIDENINGS = 4  # each lets the cloud spread further
MARGIN = 1.3
OUTLIER = 3.0  # times the median distance; points beyond are drawn in
MAX_GROWTH = 2.0**52  # offsets so far beyond the first scales would round the density's shape away
# Jumps within one set of offsets often retrace each other, so PNS pays only when they are rare.
PNS_BELOW = 0.03
# At β = 0 an unbounded density has no integral, so its ladder stops at this share of β.
HOTTEST_SHARE = 1e-4
LAST_BETA = 1e10
MAX_CLIMBS = 256  # from the pilot's states, coldest first


class ContinuousTuner(Tuner[ContinuousModel]):
    def explore(self, pilot: Pilot[ContinuousModel], options: PnsOptions, budget: float) -> None:
        model, methods, dispersed = pilot.model, pilot.methods, pilot.states
        pilot.methods = [leaping(Metropolis.of(model, options), leaps=False)]
        if model.modes:  # the offsets are to suit the heaviest mode, and leaps serve the others
            random = generator(pilot.context.seed, "pns offsets")
            heaviest = np.zeros(len(dispersed), int)
            pilot.states = model.in_modes(random, heaviest)[:, None]
        if options.step_size:
            pilot.observe(0, 8 * pilot.spacing)
        else:
            _adapt(pilot, budget / 3)
        if model.modes:
            pilot.states = dispersed
        if pilot.acceptance[0] > PNS_BELOW:
            methods = methods[:1]
        pilot.methods = [cheapest(pilot.model, methods, len(pilot.states), pilot.acceptance)]

    def revise(self, pilot: Pilot[ContinuousModel], options: PnsOptions, agreed: bool) -> bool:
        """Adds the modes that chains have met. Leaps help chains that disagree even within one."""
        model, survey = pilot.model, pilot.model.survey
        assert survey is not None
        known = survey.weighty()
        survey.climb_from(pilot.states.swapaxes(0, 1).reshape(-1, len(model.names))[:MAX_CLIMBS])
        if survey.weighty() == known and (agreed or model.modes):
            return False
        pilot.model = with_modes(model, pilot.context)
        if options.leaps is False or pilot.method.basic or (agreed and model.modes):
            return False
        pilot.methods = [leaping(method) for method in pilot.methods]
        return True

    def first_betas(self, model: ContinuousModel, beta: float, rungs: int) -> Array:
        return beta * np.geomspace(1, HOTTEST_SHARE, rungs)

    def widest(self, betas: Array) -> Array:
        """The factor by which heat widens a normal density."""
        return np.sqrt(betas[0] / betas)

    def annealing_range(self, model: ContinuousModel, context: Context) -> tuple[float, float]:
        spread = value_spread(model, context)
        return 1 / spread, LAST_BETA / min(1.0, spread)


def _adapt(pilot: Pilot[ContinuousModel], until: float) -> None:
    """Gives `pilot.model` tuned offsets. The pilot's only method must be Metropolis."""
    d = len(pilot.model.names)
    first = pilot.model.target.shape
    shape = np.diag(first[0]) if len(first) == 1 else first
    for number in range(MAX_ROUNDS):
        if pilot.spent + pilot.seconds(DRAWS * max(4, d)) > until:
            return
        seen, _ = pilot.observe(DRAWS, max(4, d))
        better: Array = _reshaped(shape, seen[:, :, 1:]) * _resizing(float(pilot.acceptance[0]))
        if not np.abs(better).max() < MAX_GROWTH * pilot.model.scales.max():
            raise Refusal(
                "unbounded",
                "The chains run off to infinity, so the density has no finite integral. "
                "Give the variables bounds, or check the signs in log_density.",
            )
        change = np.diag(better) / np.diag(shape)
        if d <= FULL_COVARIANCE_VARIABLES:
            change = np.linalg.svd(np.linalg.solve(shape, better), compute_uv=False)
        shape = better
        _use(pilot, shape)
        if number + 1 >= MIN_ROUNDS and change.max() < STEADY and change.min() > 1 / STEADY:
            break
    for _ in range(WIDENINGS if d <= FULL_COVARIANCE_VARIABLES else 0):
        if pilot.spent > until or _widest_useful(pilot, shape) is shape:
            break


def _use(pilot: Pilot[ContinuousModel], shape: Array) -> None:
    full = len(shape) <= FULL_COVARIANCE_VARIABLES
    pilot.model = pilot.model.with_offsets(shape if full else np.diag(shape))


def _resizing(acceptance: float) -> float:
    """On a normal target, offsets of size s are accepted at the rate 2Φ(−cs)."""
    quantile = NormalDist().inv_cdf
    factor = min(10.0, quantile(ACCEPTANCE / 2) / quantile(min(0.99, acceptance) / 2))
    return 0.3 * factor if acceptance < 0.02 else factor


def _reshaped(shape: Array, points: Array) -> Array:
    """The factor of the covariance within chains, at the same volume as `shape`."""
    d = len(shape)
    if d > WATCHED_VARIABLES:
        return shape
    centred = points - points.mean(axis=1, keepdims=True)
    white = np.linalg.solve(shape, centred.reshape(-1, d).T).T.reshape(centred.shape)
    # Chains that are still on their way in would swamp the rest.
    sizes = np.abs(white).max(axis=(1, 2), keepdims=True)
    white = (white / np.maximum(sizes, np.median(sizes) or 1.0)).reshape(-1, d)
    covariance = white.T @ white
    if not covariance.trace():
        return shape
    if d > FULL_COVARIANCE_VARIABLES:
        covariance = np.diag(np.diag(covariance))
    shrinkage = min(1.0, 10 * d / len(white)) * covariance.trace() / d
    factor = np.linalg.cholesky(covariance + shrinkage * np.eye(d))
    return shape @ factor / np.exp(np.log(np.diag(factor)).mean())


def _widest_useful(pilot: Pilot[ContinuousModel], local: Array) -> Array:
    """Of `local` and the shape of the whole cloud, at several sizes, what moves chains farthest."""
    d = len(local)
    cloud = pilot.observe(DRAWS, 8)[0][:, :, 1:].reshape(-1, d)
    white = np.linalg.solve(local, (cloud - np.median(cloud, axis=0)).T)
    distances = np.abs(white).max(axis=0)
    white /= np.maximum(1.0, distances / (OUTLIER * np.median(distances) or 1.0))
    whole = local @ np.linalg.cholesky(white @ white.T / len(cloud) + np.eye(d) / 100)
    best, record = local, 0.0
    for shape in [local, *(size * whole / np.sqrt(d) for size in SIZES)]:
        _use(pilot, shape)
        moves = np.diff(pilot.observe(DRAWS, 16)[0][:, :, 1:], axis=1).reshape(-1, d)
        distance = float((np.linalg.solve(whole, moves.T) ** 2).sum())
        if distance > MARGIN * record:
            best, record = shape, distance
    _use(pilot, best)
    return best
