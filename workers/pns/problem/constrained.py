"""A binary model with moves that suit its constraints, whether stated or written as penalties."""

from dataclasses import dataclass, replace
from math import ceil, log2

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.pns.problem.binary import FREE, BinaryModel, cache_delay, without_pinned
from workers.pns.problem.layout import Layout, lay_out
from workers.pns.problem.model import Costs, Model, choosing_cost
from workers.pns.problem.rows import Rows, propagated
from workers.pns.problem.targets import (
    EXCHANGE,
    FLIP,
    GAUGES,
    NONE,
    SWAP,
    Bits,
    Grouped,
    Menu,
    Scheme,
    Soft,
)

# In a penalty model, flips and the swaps within a closed grid mostly run into the penalty.
FLIP_SHARE, CLOSED_SWAP_SHARE = 0.15, 0.1
# An excursion may take so many steps for each variable, within these limits.
EXCURSION_SWEEPS, SHORTEST_EXCURSION, LONGEST_EXCURSION = 64, 1024, 2**19
SHORTEST_PERIOD = 32
SOFT_BLOCK_STEPS = 8
PROPOSING_NANOSECONDS, LOOKUP_NANOSECONDS, ENTRY_NANOSECONDS = 80, 6, 6


@dataclass(frozen=True, kw_only=True)
class ConstrainedModel(Model):
    target: Grouped
    plain: BinaryModel
    """The same values, without the constraints."""
    rows: Rows
    """What every state must satisfy, beside `pinned`. A penalty model has none."""
    pinned: Array
    layout: Layout
    feasible: Array | None = None
    """Feasible states for chains to start from, where scattering does not give any."""
    feasible_share: float = 1.0
    """Of the steps that a sampler makes. The others lie on excursions, and are not counted."""

    dtype = np.int8
    two_valued = True

    def values(self, states: Array) -> Array:
        return self.plain.values(states)

    def allows(self, states: Array) -> Array:
        return self.rows.allow(states) & ((self.pinned == FREE) | (states == self.pinned)).all(-1)

    def shown(self, states: Array) -> Array:
        return self.plain.shown(states)

    @property
    def levels(self) -> tuple[int, int]:
        return self.plain.levels

    def kernel_f(self, value: float) -> float:
        return self.plain.kernel_f(value)

    def disperse(self, random: np.random.Generator, count: int) -> Array:
        if self.feasible is not None:
            return self.feasible[np.arange(count) % len(self.feasible)]
        states = np.where(self.pinned == FREE, self.plain.disperse(random, count), self.pinned)
        # Penalties bind no state, so one start in eight knows nothing of them.
        self.layout.scatter(random, states if len(self.rows) else states[: count - count // 8])
        return states

    def sized(self, scheme: Scheme, options: PnsOptions) -> Scheme:
        scheme = super().sized(scheme, options)
        if not scheme.partial:
            return scheme if scheme.rejection_free else scheme._replace(set_size=1)
        if scheme.basic or not len(self.layout.soft):
            return scheme
        # An excursion keeps to its set, so the sets must mix, and change often.
        block_steps = options.block_steps or SOFT_BLOCK_STEPS
        return scheme._replace(random_sets=options.sets != "systematic", block_steps=block_steps)

    def field_size(self) -> int:
        return GAUGES + 3 * len(self.names) + len(self.layout.groups) + 2 * len(self.layout.soft)

    def stack_shape(self, scheme: Scheme) -> tuple[int, int]:
        return 4, max(scheme.set_size, self.target.longest_excursion + 1)

    def costs(self, scheme: Scheme) -> Costs:
        target, n = self.target, len(self.names)
        shares = np.bincount(
            target.menu.families[:-1, 0], np.diff(target.menu.chances, prepend=0.0), 3
        )
        flips = shares[FLIP] + 2 * shares[SWAP] + 4 * shares[EXCHANGE]
        lookups = (shares[SWAP] + 6 * shares[EXCHANGE]) * (len(target.bits.couplings) > 0)
        lookup = LOOKUP_NANOSECONDS * cache_delay(12 * len(target.bits.couplings))
        lookup += 2 * len(target.bits.terms) / n
        entries = flips * len(target.soft.rows) / n
        proposing = float(PROPOSING_NANOSECONDS + lookups * lookup + entries * ENTRY_NANOSECONDS)
        moving = float(flips * self.plain.costs(scheme).moving)
        unseen = (1 / self.feasible_share - 1) * (proposing + moving / 4)
        if scheme.rejection_free and len(self.layout.soft):  # any jump may begin an excursion
            moving += n * proposing
        weighing = 50 + proposing * (scheme.set_size if scheme.partial else self.moves)
        return Costs(proposing, weighing, moving, choosing_cost(scheme), unseen=unseen)

    def torch_obstacle(self) -> str | None:
        return "constraints"

    def with_penalties(self, hot: Array | float, slope: Array | float) -> "ConstrainedModel":
        """A unit by which a soft row is broken then lowers ln π by hot + β·slope."""
        limits = self.target.soft.limits.copy()
        limits[:, 2], limits[:, 3] = hot, slope
        soft = self.target.soft._replace(limits=limits)
        return replace(self, target=self.target._replace(soft=soft))

    def roaming(self, share: float) -> "ConstrainedModel":
        """Its chains may break soft rows, and are feasible for that share of the time; 0: never."""
        return replace(self, target=self.target._replace(roaming=share))


def constrain(plain: BinaryModel, rows: Rows, pinned: Array) -> Model:
    """If nothing is left but to pin some variables, the model stays a plain one."""
    rows, pinned = propagated(rows, pinned, plain.names)
    if not len(rows):
        return without_pinned(plain, pinned)
    return _with_moves(plain, rows, pinned, lay_out(rows))


def guided(plain: BinaryModel, layout: Layout) -> ConstrainedModel:
    """A penalty model as given, with moves that keep the groups beside the flips that do not."""
    no_rows = layout.soft.take(np.empty(0, np.int64))
    pinned = np.full(len(plain.names), FREE, np.int8)
    return _with_moves(plain, no_rows, pinned, replace(layout, soft=no_rows))


def _with_moves(plain: BinaryModel, rows: Rows, pinned: Array, layout: Layout) -> ConstrainedModel:
    n, groups, soft = len(plain.names), layout.groups, layout.soft
    places = np.full((n, 2), NONE)
    for number, group in enumerate(groups):
        places[group.members, 0] = number
    starts = np.zeros((len(groups) + 1, 2), np.int64)
    starts[1:, 0] = np.cumsum([len(group.members) for group in groups])
    cells = np.concatenate([np.empty(0, np.int64), *(grid.cells.ravel() for grid in layout.grids)])
    first_cell = 0
    for grid in layout.grids:
        present = grid.cells != NONE
        places[grid.cells[present], 1] = np.nonzero(present)[1]
        starts[grid.groups, 1] = first_cell + grid.cells.shape[1] * np.arange(len(grid.groups))
        first_cell += grid.cells.size
    binding = len(rows) > 0
    flippers = np.flatnonzero((pinned == FREE) & ((places[:, 0] == NONE) | (not binding)))
    families, chances = _families(layout, len(flippers), binding)
    by_variable = soft.A.tocsc()
    skips, shift = _skips(plain.target)
    longest = np.clip(EXCURSION_SWEEPS * n, SHORTEST_EXCURSION, LONGEST_EXCURSION)
    crossed = np.concatenate([np.empty(0, np.int64), *(grid.groups for grid in layout.grids)])
    target = Grouped(
        bits=plain.target,
        menu=Menu(families, chances, flippers, places, starts, crossed, cells),
        soft=Soft(
            by_variable.indptr.astype(np.int64),
            by_variable.indices.astype(np.int64),
            by_variable.data.astype(np.float64),
            np.column_stack([soft.low, soft.high, np.zeros((len(soft), 2))]),
        ),
        skips=skips,
        shift=shift,
        width=4 if layout.grids else 2,
        roaming=0.0,
        period=max(SHORTEST_PERIOD, (n + len(soft)) // 4),
        longest_excursion=int(longest) if len(soft) else 0,
    )
    return ConstrainedModel(
        target=target,
        names=plain.names,
        moves=int(families[-1, 3]),
        sense=plain.sense,
        read_as=plain.read_as,
        best_possible=plain.best_possible,
        rounding=plain.rounding,
        starts=plain.starts,
        structure=plain.structure,
        plain=plain,
        rows=rows,
        pinned=pinned,
        layout=layout,
    )


def _families(layout: Layout, flippers: int, binding: bool) -> tuple[Array, Array]:
    """Each family is tried in proportion to the variables that it moves."""
    found: list[tuple[int, int, int, int, float]] = []  # kind, first, count, moves, weight
    if flippers:
        found.append((FLIP, 0, flippers, flippers, flippers * (1.0 if binding else FLIP_SHARE)))
    closed, first = np.zeros(len(layout.groups), bool), 0
    for grid in layout.grids:
        count = len(grid.groups)
        found.append((EXCHANGE, first, count, count * (count - 1) // 2, (grid.cells != NONE).sum()))
        closed[grid.groups], first = grid.totals is not None, first + count
    for number, group in enumerate(layout.groups):
        size = len(group.members)
        ones = group.ones if binding else size // 2  # which gives the most swaps
        if not (binding and closed[number]):
            weight = size * (CLOSED_SWAP_SHARE if closed[number] else 1.0)
            found.append((SWAP, number, size, ones * (size - ones), weight))
    families = np.zeros((len(found) + 1, 4), np.int64)
    families[:-1, :3] = [family[:3] for family in found]
    families[1:, 3] = np.cumsum([family[3] for family in found])
    running = np.cumsum([family[4] for family in found])
    return families, running / running[-1]


def _skips(bits: Bits) -> tuple[Array, int]:
    """Where each row of couplings enters each block of 2^shift columns; no larger than they are."""
    n, entries = len(bits.base), 0 if len(bits.dense) else len(bits.couplings)
    shift = max(2, ceil(log2(n * n / max(n, entries))))
    keys = np.repeat(np.arange(n) * n, np.diff(bits.starts)) + bits.neighbours
    edges = np.minimum(np.arange(((n - 1) >> shift) + 2) << shift, n)
    return np.searchsorted(keys, np.arange(n)[:, None] * n + edges).astype(np.uint32), shift
