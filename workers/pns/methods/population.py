"""Good states of a spin glass, and two ways to make better ones of them.

*Renormalising* (Houdayer and Martin) makes one spin of each cluster on which some parents agree,
and anneals the small glass that is left. *Reheating* warms copies of some states a little,
cools them again, and keeps each cluster that has changed for the better.
"""

from dataclasses import dataclass

import numpy as np

from workers.arrays import Array
from workers.pns.kernels.bundles import Cooling
from workers.pns.kernels.cpu.clusters import contract, graft
from workers.pns.kernels.cpu.spin_annealing import Glass, anneal_words, descend_words
from workers.pns.methods.protocol import NANOSECOND
from workers.pns.prepare.elimination import all_up_value
from workers.pns.problem.targets import WIDTH

SPIN_NANOSECONDS, COUPLING_NANOSECONDS = 6.0, 1.2  # in a sweep of all lanes
# What other work on a glass costs, in such sweeps.
DESCENT_SWEEPS, CONTRACTION_SWEEPS, GRAFT_SWEEPS = 12, 8, 7
CALL_SECONDS = 1.5e-4  # of the Python around one annealing
# Over a wider range of β, the glass has several scales, and each gets an equal share of the time.
WIDEST_LINEAR_RANGE = 20.0

CHILD_SWEEPS = 30
FIRST_PARENTS, MAX_PARENTS = 4, 20
CLUSTER_SHARE = 0.15  # parents are added until there are so many clusters for each spin
INNER_PARENTS, MIN_INNER_SPINS = 4, 60
# Where each reheating begins, as a share of the way from the first ln β of annealing to the last.
REHEATS = (0.55, 0.4, 0.65, 0.3, 0.6, 0.45)
VALLEY_SHARE = 1 / 40  # states that differ in fewer of their spins lie in one valley
SPINS_AT_ONCE = 2**15  # bounds the memory that comparing states takes


def sweep_seconds(glass: Glass) -> float:
    work = SPIN_NANOSECONDS * (len(glass.fields) + 8) + COUPLING_NANOSECONDS * len(glass.couplings)
    return work * NANOSECOND


def betas_of(cooling: Cooling) -> Array:
    """For the sweeps `first` to `last`. The temperature falls in equal steps."""
    share = np.arange(cooling.first, cooling.last) / max(1, cooling.length - 1)
    ratio = cooling.beta_end / cooling.beta_start
    if ratio > WIDEST_LINEAR_RANGE:
        return cooling.beta_start * ratio**share
    return cooling.beta_start / (1 - share + share / ratio)


def packed(states: Array) -> Array:
    """(WIDTH, n) states as n words."""
    return np.packbits(states.T.ravel(), bitorder="little").view(np.uint32)


def unpacked(words: Array) -> Array:
    bits = np.unpackbits(words.view(np.uint8), bitorder="little").view(np.int8)
    return np.ascontiguousarray(bits.reshape(-1, WIDTH).T)


def random_words(random: np.random.Generator, count: int) -> Array:
    return random.integers(2**32, size=count, dtype=np.uint32)


def alike(states: Array, others: Array) -> Array:
    """Whether each of `states` lies in the valley of each of `others`, or of its mirror image."""
    overlaps = np.zeros((len(states), len(others)))
    for first in range(0, states.shape[1], SPINS_AT_ONCE):
        part = slice(first, first + SPINS_AT_ONCE)
        spins, other_spins = ((1 - 2 * one[:, part]).astype(np.float32) for one in (states, others))
        overlaps += spins @ other_spins.T
    return np.abs(overlaps) >= (1 - 2 * VALLEY_SHARE) * states.shape[1]


@dataclass
class Population:
    states: Array
    f: Array
    parents: float = FIRST_PARENTS
    children: int = 0
    successes: int = 0
    failures: int = 0
    """Since the last success."""
    reheats: int = 0

    def admit(self, states: Array, f: Array) -> None:
        """Keeps the best state of each valley, for the WIDTH best valleys, the best first."""
        states, f = np.concatenate([states, self.states]), np.append(f, self.f)
        near, kept = alike(states, states), list[int]()
        for member in np.argsort(-f, kind="stable"):
            if len(kept) < WIDTH and not near[member, kept].any():
                kept.append(member)
        self.states, self.f = states[kept], f[kept]


@dataclass
class Breeder:
    """Improves populations, and counts what that costs."""

    glass: Glass
    cooling: Cooling
    tie: float
    random: np.random.Generator
    seconds: float = 0.0
    steps: int = 0

    def renormalise(self, population: Population) -> None:
        """Each member in turn is the first parent, and gives way to a better child.

        A child that falls into the valley of a parent as good is dropped. That keeps them varied.
        """
        states, f = population.states, population.f
        first = population.children % len(f)
        others = (first + 1 + self.random.permutation(len(f) - 1)) % len(f)
        parents = np.append(first, others[: int(population.parents) - 1])
        child, gain, clusters = self._child(self.glass, states[parents], nested=True)
        change = 0.5 if clusters < CLUSTER_SHARE * len(child) else -0.5
        population.parents = min(max(2, population.parents + change), MAX_PARENTS)
        population.children += 1
        population.failures += 1
        as_good = parents[f[parents] >= f[first] + gain - self.tie]
        if gain > self.tie and not alike(child[None], states[as_good]).any():
            states[first], f[first] = child, f[first] + gain
            population.successes, population.failures = population.successes + 1, 0

    def reheat(self, population: Population, members: Array, sweeps: int) -> None:
        """The lanes take `members` in turn."""
        hot, cold = self.cooling[:2]
        share = REHEATS[population.reheats % len(REHEATS)]
        cooling = self.cooling._replace(
            beta_start=hot * min(cold / hot, WIDEST_LINEAR_RANGE) ** share
        )
        lanes = np.resize(members, WIDTH)
        copies, f = self._anneal(self.glass, packed(population.states[lanes]), cooling, sweeps)
        for member, copy, copy_f in zip(lanes, copies, f, strict=True):
            old = population.states[member], population.f[member]
            population.states[member], population.f[member] = self._merged(
                self.glass, old, (copy, copy_f)
            )
        population.reheats += 1

    def _merged(
        self, glass: Glass, old: tuple[Array, float], new: tuple[Array, float]
    ) -> tuple[Array, float]:
        """The better state, with the other's better clusters. On a tie the new one leads."""
        (state, f), (donor, _) = (new, old) if new[1] >= old[1] else (old, new)
        self.seconds += GRAFT_SWEEPS * sweep_seconds(glass)
        state = state.copy()
        return state, f + graft(glass, state, donor, self.tie)

    def _child(self, glass: Glass, parents: Array, nested: bool) -> tuple[Array, float, int]:
        """Also what it gains over the first parent, and the number of clusters."""
        marks = np.zeros(len(glass.fields), np.uint32)
        for differs in (parents[1:] ^ parents[0]).view(np.uint8):
            marks = 2 * marks + differs
        small, owners = contract(glass, parents[0], marks)
        self.seconds += CONTRACTION_SWEEPS * sweep_seconds(glass)
        clusters = len(small.fields)
        words = random_words(self.random, clusters)
        states, f = self._anneal(small, words, self.cooling, CHILD_SWEEPS)
        leaders = np.argsort(-f, kind="stable")[:INNER_PARENTS]
        unchanged, base = np.zeros(clusters, np.int8), all_up_value(small)
        flips, top = states[leaders[0]], f[leaders[0]]
        if nested and clusters >= MIN_INNER_SPINS and f[leaders[-1]] < top - self.tie:
            inner = np.vstack([states[leaders], unchanged])
            flips, gain, _ = self._child(small, inner, nested=False)
            top += gain
        flips, top = self._merged(small, (unchanged, base), (flips, top))
        return parents[0] ^ flips[owners], top - base, clusters

    def _anneal(
        self, glass: Glass, words: Array, cooling: Cooling, sweeps: int
    ) -> tuple[Array, Array]:
        betas = betas_of(cooling._replace(length=sweeps, first=0, last=sweeps))
        anneal_words(glass, words, betas, random_words(self.random, WIDTH))
        f = descend_words(glass, words, self.tie)
        self.seconds += CALL_SECONDS + (sweeps + DESCENT_SWEEPS) * sweep_seconds(glass)
        self.steps += sweeps * len(words) * WIDTH
        return unpacked(words), f
