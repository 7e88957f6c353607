"""A search of a large, sparse quadratic model, in which the runs share their better parts.

Loosely bound variables are removed first. The lanes of a vector anneal what is left, each on its
own, and then become a population. In a large model every run is right in some regions and wrong
in others, so their children are far better than any of them. The best valleys of all rounds are
kept in an archive, which breeds as well.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import Cooling
from workers.pns.kernels.cpu.spin_annealing import anneal_words, descend_words
from workers.pns.methods.annealing import LaneAnnealing, in_vectors
from workers.pns.methods.chains import CHUNK_SECONDS
from workers.pns.methods.population import (
    DESCENT_SWEEPS,
    GRAFT_SWEEPS,
    REHEATS,
    Breeder,
    Population,
    betas_of,
    packed,
    random_words,
    sweep_seconds,
    unpacked,
)
from workers.pns.methods.protocol import Lesson, SearchMethod
from workers.pns.prepare.elimination import Core, eliminate, glass_of
from workers.pns.prepare.enumeration import MAX_QUADRATIC, Enumeration, enumeration_of_pieces
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.model import TIE, Model
from workers.pns.problem.targets import WIDTH
from workers.stats.streams import derive_seed, generator

# Above it, states differ by a few huge clusters, and running fields are quicker.
MAX_MEAN_DEGREE = 24
HOT = 2.4  # the first β, times the typical gain of a flip in the core
COLDER = 1.4  # than plain annealing ends, as little time is spent there
MIN_COOLING = 4.0
MAX_BETA = 1e300
# Breeding ends after this many failures in a row. Successes and long runs earn it more.
MIN_FAILURES, MAX_FAILURES, SWEEPS_PER_FAILURE = 2, 32, 256
REHEATING_SHARE, MIN_REHEATING_SWEEPS = 1 / 16, 256


@dataclass
class Family:
    """The runs of one vector: words while they anneal, and a population after that."""

    words: Array
    seed: int
    population: Population | None = None
    annealed_f: Array | None = None
    credit: float = 0.0
    """The counted seconds that breeding may still take."""

    def states(self) -> Array:
        return self.population.states if self.population else unpacked(self.words)


@dataclass
class Archive:
    population: Population
    credit: float = 0.0


@dataclass
class FamilyRuns:
    core: Core
    families: list[Family]
    best_f: Array

    def best_states(self) -> Array:
        return np.concatenate([self.core.whole(family.states()) for family in self.families])


@dataclass(frozen=True)
class Recombination(SearchMethod[BinaryModel]):
    """An iteration is a sweep in the first half of a run. In the second, it is as much breeding."""

    core: Core

    name = "metropolis"
    label = "recombination"
    in_lanes = True

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        if not (isinstance(model, BinaryModel) and model.free and options.left_open()):
            return False
        bits, n = model.target, model.moves
        sparse = n > MAX_QUADRATIC and len(bits.couplings) <= MAX_MEAN_DEGREE * n
        return sparse and not len(bits.terms) and model.narrow.base.dtype != np.float64

    @classmethod
    def of(cls, model: Model, options: PnsOptions) -> Self:
        assert isinstance(model, BinaryModel)
        plain = LaneAnnealing.of(model, options)
        return cls(plain.algorithm, plain.scheme, plain.ladder, eliminate(glass_of(model)))

    @property
    def eliminated(self) -> int:
        return self.core.size - len(self.core.kept)

    def busy_chains(self, threads: int) -> int:
        return WIDTH * threads

    def steps_per_iteration(self, model: BinaryModel) -> int:
        return model.moves

    def iteration_seconds(self, model: BinaryModel) -> float:
        return sweep_seconds(self.core.glass)

    def first_length(self, model: BinaryModel, seconds: float) -> int:
        return 2 * LaneAnnealing.of(model, PnsOptions()).first_length(model, seconds / 2)

    def schedule(self, model: BinaryModel, usual: Cooling, context: Context) -> Cooling:
        glass = self.core.glass
        sizes = np.append(glass.fields, glass.couplings) / (model.largest_gain or 1.0)
        typical = 2 * model.largest_gain * np.sqrt(sizes @ sizes / max(1, len(glass.fields)))
        hot = min(HOT / float(typical), MAX_BETA) if typical else 1.0
        cold = min(max(COLDER * usual.beta_end, MIN_COOLING * hot), MIN_COOLING * MAX_BETA)
        return usual._replace(beta_start=hot, beta_end=cold)

    def shown_schedule(self, cooling: Cooling) -> None:
        return None

    def proof(self, model: BinaryModel) -> Enumeration | None:
        return enumeration_of_pieces(self.core)

    def begin(self, model: BinaryModel, count: int, seed: int, purpose: str) -> FamilyRuns:
        random, spins = generator(seed, purpose, "starts"), len(self.core.kept)
        words = [random_words(random, spins) for _ in range(0, count, WIDTH)]
        return self._runs(words, seed, purpose)

    def begin_at(self, model: BinaryModel, states: Array, seed: int, purpose: str) -> FamilyRuns:
        words = [packed(vector) for vector in in_vectors(states[:, self.core.kept])]
        return self._runs(words, seed, purpose)

    def _runs(self, words: list[Array], seed: int, purpose: str) -> FamilyRuns:
        families = [Family(one, derive_seed(seed, purpose, v)) for v, one in enumerate(words)]
        return FamilyRuns(self.core, families, np.full((len(words), WIDTH), -np.inf))

    def cool(
        self,
        model: BinaryModel,
        runs: FamilyRuns,
        cooling: Cooling,
        enough: float,
        context: Context,
    ) -> tuple[int, float]:
        glass, sweeps = self.core.glass, (cooling.length + 1) // 2
        annealing = cooling._replace(length=sweeps, last=min(cooling.last, sweeps))
        betas, each = betas_of(annealing), sweep_seconds(glass)

        def work(family: Family) -> tuple[int, float]:
            breeder = self._breeder(model, cooling, generator(family.seed, cooling.first))
            if len(betas):
                anneal_words(glass, family.words, betas, random_words(breeder.random, WIDTH))
            if cooling.last >= sweeps and family.population is None:
                family.annealed_f = descend_words(glass, family.words, breeder.tie)
                family.population = Population(unpacked(family.words), family.annealed_f.copy())
                breeder.seconds += DESCENT_SWEEPS * each
            if family.population:
                family.credit += (cooling.last - max(cooling.first, sweeps)) * each
                _breed(breeder, family.population, sweeps, family.credit, enough - self.core.offset)
                family.credit -= breeder.seconds
            steps = len(betas) * len(glass.fields) * WIDTH
            return steps + breeder.steps, len(betas) * each + breeder.seconds

        steps, seconds = zip(*context.map(work, runs.families), strict=True)
        return sum(steps), sum(seconds)

    def independent(self, runs: FamilyRuns, scores: Array) -> Array:
        """What the lanes reached by annealing. All that breeding added goes to the best of them."""
        reached = scores.reshape(-1, WIDTH).copy()
        for row, family in zip(reached, runs.families, strict=True):
            if family.population and family.annealed_f is not None:
                winner = row.max()
                row -= family.population.f - family.annealed_f
                row[row.argmax()] = winner
        return reached.ravel()

    def learn(
        self, model: BinaryModel, memory: Archive | None, lesson: Lesson
    ) -> tuple[Archive, Array, float]:
        leaders = np.argsort(-lesson.scores, kind="stable")[: 2 * WIDTH]
        states = np.ascontiguousarray(lesson.states[leaders][:, self.core.kept])
        archive = memory or Archive(Population(states[:0], np.empty(0)))
        # Scored afresh, as a state from elsewhere may not have its removed variables at their best.
        archive.population.admit(states, model.sign * model.values(self.core.whole(states)))
        archive.credit = min(archive.credit + lesson.seconds, 2 * CHUNK_SECONDS)
        population, each = archive.population, sweep_seconds(self.core.glass)
        breeder = self._breeder(model, lesson.cooling, generator(lesson.seed))
        breeder.seconds = 2 * DESCENT_SWEEPS * each
        if archive.credit >= min(4 * MIN_REHEATING_SWEEPS * each, CHUNK_SECONDS):
            population.failures = 0
            while len(population.f) > 1 and breeder.seconds < archive.credit:
                if population.failures >= MIN_FAILURES + archive.credit / each / SWEEPS_PER_FAILURE:
                    break
                breeder.renormalise(population)
            sweeps = int((archive.credit - breeder.seconds) / each) - WIDTH * GRAFT_SWEEPS
            if sweeps >= MIN_REHEATING_SWEEPS:
                breeder.reheat(population, np.arange(len(population.f)), sweeps)
        archive.credit -= breeder.seconds
        best = self.core.whole(population.states[[population.f.argmax()]])
        return archive, best, breeder.seconds

    def _breeder(
        self, model: BinaryModel, cooling: Cooling, random: np.random.Generator
    ) -> Breeder:
        return Breeder(self.core.glass, cooling, TIE * model.largest_gain, random)


def _breed(
    breeder: Breeder, population: Population, sweeps: int, seconds: float, enough: float
) -> None:
    """Renormalises while that pays, and then reheats the winner, after runs of so many sweeps."""
    reheating = int(min(REHEATING_SHARE * sweeps, CHUNK_SECONDS / sweep_seconds(breeder.glass)))
    while breeder.seconds < seconds and population.f.max() < enough:
        earned = MIN_FAILURES + population.successes + sweeps // SWEEPS_PER_FAILURE
        if population.failures < min(earned, MAX_FAILURES):
            breeder.renormalise(population)
        elif population.reheats < len(REHEATS) and reheating >= MIN_REHEATING_SWEEPS:
            breeder.reheat(population, np.array([population.f.argmax()]), reheating)
        else:
            return
