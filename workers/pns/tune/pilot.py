"""Short runs from dispersed states: how fast do the chains forget, and do they agree at all?"""

from dataclasses import dataclass, field
from typing import Generic

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import JUMPS, NEVER, TALLY_ROWS, Span
from workers.pns.methods.protocol import SamplingMethod, SomeModel
from workers.pns.problem.model import Model
from workers.pns.tune.choice import cheapest
from workers.stats.draws import spread

DRAWS = 64  # of each chain in a round
SETTLED_TIME = 5.0  # an autocorrelation time, in draws, that so short a round can measure
ROUGH_TIME = 12.0  # one that it measures roughly, which must do when no longer round is affordable
GROWTH = 4
WATCHED_VARIABLES = 256
# A bit that is 1 about once in a round would give a wild estimate. A trapped chain shows anyway.
QUIET_VARIANCE = 2e-3
BUDGET_SECONDS = 8.0


@dataclass
class Pilot(Generic[SomeModel]):
    model: SomeModel
    methods: list[SamplingMethod]
    """Those still in the running, all on one ladder."""
    states: Array
    context: Context
    spacing: int
    acceptance: Array = field(default_factory=lambda: np.ones(1))
    memory: float = np.inf
    """The autocorrelation time in steps, once a round has settled."""
    steps: int = 0
    spent: float = 0.0
    rounds: int = 0
    best_state: Array | None = None
    best_score: float = -np.inf

    @property
    def method(self) -> SamplingMethod:
        return cheapest(self.model, self.methods, len(self.states), self.acceptance)

    def seconds(self, steps: float) -> float:
        return steps * self.method.step_seconds(self.model, len(self.states), self.acceptance)

    def settle(self, until: float, longest: float = np.inf) -> bool:
        """Longer and longer rounds, while `spent` stays below `until` and steps below `longest`."""
        self.memory = np.inf
        self.observe(0, DRAWS // 2 * self.spacing)
        while True:
            time = autocorrelation_time(self.model, self.observe(DRAWS, self.spacing)[0])
            steps = GROWTH * DRAWS * self.spacing
            last = self.spent + self.seconds(steps) > until
            if time <= (ROUGH_TIME if last else SETTLED_TIME):
                self.memory = max(1.0, time) * self.spacing
                return True
            if last or steps > min(longest, NEVER // 2**10):
                return False
            self.spacing *= GROWTH

    def observe(self, draws: int, spacing: int) -> tuple[Array, Array]:
        """(chains, draws, the value and some variables), and the tally.

        With no draws, it just runs for `spacing` steps.
        """
        model, method, context = self.model, self.method, self.context
        self.rounds += 1
        chains = method.chains_at(model, self.states, context.seed, f"pns pilot {self.rounds}")
        watched = spread(len(model.names), WATCHED_VARIABLES)
        seen = np.empty((len(self.states), draws, 1 + len(watched)))
        total, drawn = max(1, draws) * spacing, 0
        tally = np.zeros((TALLY_ROWS, method.rungs))
        while chains.clock < total:
            context.progress("tuning", min(0.99, self.spent / BUDGET_SECONDS))
            steps = method.chunk_steps(model, chains, spacing, context)
            first_draw = (drawn + 1) * spacing if draws else NEVER
            span = Span(chains.clock, min(total, chains.clock + steps), first_draw, spacing)
            chunk = method.advance(model, chains, span, context)
            if count := chunk.draws.shape[1]:
                seen[:, drawn : drawn + count, 0] = self.note(chunk.draws)
                seen[:, drawn : drawn + count, 1:] = chunk.draws[:, :, watched]
            drawn, tally = drawn + count, tally + chunk.tally
        self.states, self.steps = chains.states, total
        self.acceptance = (tally[JUMPS] + 1) / (len(self.states) * total + 1)
        self.spent += total * method.step_seconds(model, len(self.states), self.acceptance)
        return seen, tally

    def note(self, states: Array) -> Array:
        """The values of `states`, the best of which is remembered."""
        values = self.model.values(states)
        scores = self.model.sign * values
        place = np.unravel_index(scores.argmax(), scores.shape)
        if scores[place] > self.best_score:
            self.best_state, self.best_score = states[place].copy(), float(scores[place])
        return values


def autocorrelation_time(model: Model, seen: Array) -> float:
    """The largest, in draws, from how much the means of half chains differ.

    A mean of h draws has τ/h times the variance of one. Chains that drift or that are trapped
    apart give a large τ as well, which is what the pilot needs to know.
    """
    halves = seen.reshape(2 * len(seen), seen.shape[1] // 2, -1)
    if model.two_valued:
        halves[:, :, 0] = _bounded(seen[:, :, :1]).reshape(halves.shape[:2])
    else:
        halves = _bounded(halves)
        halves = np.concatenate([halves, np.abs(halves)], axis=2)
    means = halves.mean(axis=1)
    mean_square = np.einsum("cdv,cdv->v", halves, halves) / halves[:, :, 0].size
    within = mean_square - (means**2).mean(axis=0)
    return float((halves.shape[1] * means.var(axis=0) / (within + QUIET_VARIANCE)).max())


def _bounded(draws: Array) -> Array:
    """Each variable centred and squeezed into (−1, 1), so that no heavy tail can dominate."""
    centred = draws - np.median(draws[:, ::8], axis=(0, 1))
    sizes = np.abs(centred)
    typical = np.median(sizes[:, ::8], axis=(0, 1))
    typical = np.where(typical > 0, typical, sizes.max(axis=(0, 1)))
    return centred / np.maximum(sizes + typical, np.finfo(float).tiny)
