"""An algorithm with all its settings, what it costs, and which one `auto` takes.

Costs are counted from steps and jumps, in seconds of one typical core, and never read from the
clock: a seed must give the same result on a busy machine.
"""

from dataclasses import dataclass, replace
from math import ceil
from typing import Literal, Self

import numpy as np

from schemas.pns import Algorithm, PnsOptions
from workers.pns.kernels.flips import MENDING_COST
from workers.pns.kernels.programs import NEGATE, POW, SQUARE
from workers.pns.kernels.tiles import LANES
from workers.pns.kernels.walker import Rule
from workers.pns.models.binary import BinaryModel
from workers.pns.models.continuous import ContinuousModel
from workers.pns.models.discrete import DiscreteModel
from workers.pns.models.reading import Model
from workers.sampler import Array

Engine = Literal["single", "lanes", "torch"]

NEVER = 2**60
BLOCK_STEPS = 100
CONTINUOUS_SET_SIZE = 50
MAX_SET_SIZE = 64
MIN_SWAP_STEPS = 32  # more frequent swaps cost more than the steps between them
NANOSECOND = 1e-9
CALL_OPERATIONS = 10  # a function such as log costs as much as so many sums
CACHE_BYTES = 2**20  # beyond it, a step waits for memory

_REJECTING = ("metropolis", "alternating_metropolis", "partial_metropolis")
_WHOLE = ("metropolis", "rejection_free")


@dataclass(frozen=True)
class Method:
    algorithm: Algorithm
    engine: Engine
    rule: Rule
    betas: Array
    """The ladder, coldest first; without tempering, β alone."""
    reaches: Array
    """Each rung's factor on continuous offsets."""

    @property
    def rungs(self) -> int:
        return len(self.betas)

    @property
    def bundle_chains(self) -> int:
        """The chains that run together."""
        return max(1, LANES // self.rungs) if self.engine == "lanes" else 1

    def on_ladder(self, betas: Array, reaches: Array, variables: int) -> Self:
        swap_steps = max(variables, MIN_SWAP_STEPS) if len(betas) > 1 else NEVER
        rule = self.rule._replace(swap_steps=swap_steps)
        return replace(self, rule=rule, betas=betas, reaches=reaches)


def method_for(model: Model, algorithm: Algorithm, engine: Engine, options: PnsOptions) -> Method:
    """`algorithm` at the one temperature of `options`, with the sets that they ask for."""
    partial, basic = algorithm not in _WHOLE, algorithm == "basic_pns"
    optimizing = options.goal == "optimize"
    if isinstance(model, ContinuousModel):
        moves = size = 2 * ceil((options.set_size or CONTINUOUS_SET_SIZE) / 2)
        random_sets = True
    else:
        moves = model.moves
        if isinstance(model, DiscreteModel) and (basic or not partial):
            moves = model.degree
        size = max(2, moves // 4) if optimizing else min(max(1, moves // 2), MAX_SET_SIZE)
        if isinstance(model, DiscreteModel) and model.in_turn:
            size = 1
        size = min(moves, options.set_size or size) if partial else moves
        random_sets = basic or options.sets == "random" or (optimizing and not options.sets)
    rule = Rule(
        rejection_free=algorithm not in _REJECTING,
        partial=partial,
        random_sets=random_sets,
        basic=basic,
        moves=moves,
        set_size=size,
        block_steps=(options.block_steps or BLOCK_STEPS) if partial and not basic else NEVER,
        swap_steps=NEVER,
    )
    return Method(algorithm, engine, rule, np.array([options.beta]), np.ones(1))


def candidates(model: Model, options: PnsOptions) -> list[Method]:
    """The methods that `options` leave open, for sampling on the CPU."""
    lanes = isinstance(model, BinaryModel) and not options.keep_jumps
    pairs: list[tuple[Algorithm, Engine]] = [("metropolis", "lanes")] if lanes else []
    pairs.append(("metropolis", "single"))
    if options.algorithm == "auto" and (options.set_size or options.block_steps or options.sets):
        pairs = [("pns", "single")]
    elif options.algorithm == "auto":
        pairs.append(("pns" if isinstance(model, ContinuousModel) else "rejection_free", "single"))
    elif options.algorithm != "metropolis":
        pairs = [(options.algorithm, "single")]
    return [method_for(model, *pair, options) for pair in pairs]


def cheapest(model: Model, methods: list[Method], chains: int, acceptance: Array) -> Method:
    return min(methods, key=lambda method: step_seconds(model, method, chains, acceptance))


def step_seconds(model: Model, method: Method, chains: int, acceptance: Array) -> float:
    """The cost of one step of all `chains`, given the jumps per step on each rung."""
    rule, rate = method.rule, float(acceptance.mean())
    swapping = 12 / rule.swap_steps
    if isinstance(model, BinaryModel) and method.engine == "lanes":
        tiles = ceil(chains / method.bundle_chains) * ceil(method.rungs / LANES)
        busy = -np.expm1(-min(LANES, chains * method.rungs) * rate)
        each = (
            17 * _waiting(model.lanes.base.nbytes * LANES)
            + busy * tile_flip_nanoseconds(model)
            + LANES * swapping
        )
        return float(tiles * each * NANOSECOND)
    proposing, weighing, moving = _nanoseconds(model, rule)
    blocks = 1 / rule.block_steps + 1 / rule.swap_steps
    each = swapping + 20 * blocks + choosing_nanoseconds(model, rule) / rule.block_steps
    if rule.rejection_free:
        each += rate * (weighing + moving) + blocks * weighing
        each += rate * rule.basic * choosing_nanoseconds(model, rule)
    else:
        each += proposing + rate * moving
    return chains * method.rungs * each * NANOSECOND


def iteration_seconds(model: Model, rule: Rule) -> float:
    """The cost of one iteration of an optimiser that runs one replica at a time."""
    proposing, weighing, moving = _nanoseconds(model, rule)
    if not rule.rejection_free:
        return (20 + proposing + moving / 4) * NANOSECOND
    weighing = max(weighing, 40 + 1.5 * rule.set_size)
    return (weighing + moving + choosing_nanoseconds(model, rule)) * NANOSECOND


def tile_flip_nanoseconds(model: BinaryModel) -> float:
    bits = model.lanes
    each = 0.6 * bits.base.itemsize * _waiting(bits.base.nbytes * LANES)
    return 8 + each * (len(bits.couplings) + 1.5 * _term_work(model)) / model.moves


def choosing_nanoseconds(model: Model, rule: Rule) -> float:
    if not rule.partial:
        return 0.0
    if isinstance(model, ContinuousModel):
        return rule.set_size / 2 * _offset_nanoseconds(model)
    return rule.set_size * (3.0 if rule.random_sets else 1.0)


def _waiting(size: int) -> float:
    """The factor by which scattered reads of so many bytes are slowed."""
    return min(6.0, max(1.0, size / CACHE_BYTES) ** 0.6)


def _term_work(model: BinaryModel) -> float:
    orders = np.diff(model.target.factor_starts).astype(np.float64)
    return float((orders**3).sum()) if len(orders) else 0.0


def _offset_nanoseconds(model: ContinuousModel) -> float:
    return 30 * len(model.names) + model.target.shape.size / 2


def _nanoseconds(model: Model, rule: Rule) -> tuple[float, float, float]:
    """Of one proposal, of weighing a set and picking from it, and of one move."""
    if isinstance(model, ContinuousModel):
        codes, d = model.target.operations, len(model.names)
        calls = int(((codes >= POW) & (codes != SQUARE) & (codes != NEGATE)).sum())
        operations = len(codes) + CALL_OPERATIONS * calls
        proposing = 30 + 3 * operations + (0 if rule.partial else _offset_nanoseconds(model))
        return proposing, 70 + 6 * operations + rule.set_size * (2 + d + operations / 4), 10 + d
    if isinstance(model, DiscreteModel):
        if not len(model.target.starts):
            return 15, 50 + 5 * rule.set_size, 5
        degree = len(model.target.ends) / len(model.target.log_weights)
        searching = 10 * rule.set_size * rule.partial
        return 25 + searching / 2, 50 + searching + 10 * degree * rule.set_size / rule.moves, 5
    bits, n = model.target, model.moves
    degree = len(bits.couplings) / n
    moving = 20 + (0.15 * n if len(bits.dense) else 1.0 * degree) + _term_work(model) / n
    weighing = 50 + rule.set_size * (1.8 if rule.partial else 1.0)
    if not (rule.partial or len(bits.weights) or len(bits.terms)):
        weighing = min(weighing, 80 + MENDING_COST * (degree + 1))
    waiting = _waiting(16 * n + 12 * len(bits.couplings) * (not len(bits.dense)))
    return 9 * waiting, weighing * (1 if rule.partial else waiting), moving * waiting
