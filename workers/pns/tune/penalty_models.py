"""Finds the groups of a model whose constraints were written as penalties.

The couplings suggest cliques. A clique is a group if good states agree on its number of ones.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.methods.annealing import LaneAnnealing
from workers.pns.prepare.cliques import find_cliques
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.constrained import guided
from workers.pns.problem.layout import lay_out
from workers.pns.problem.model import Model
from workers.pns.problem.rows import counting
from workers.pns.problem.targets import WIDTH
from workers.pns.tune.binary import BinaryTuner

SWEEPS = 16
# The share of good states that must agree on a count: within one clique, or within all of a size.
OWN_AGREEMENT, POOLED_AGREEMENT = 0.75, 0.6
LOW_BARRIER = 6.0  # β times a coupling; below it, flips in lanes cross the penalty often enough


def with_groups(model: BinaryModel, options: PnsOptions, context: Context) -> Model:
    """A named algorithm, or a request for sets or for torch, means plain flips."""
    named = options.algorithm != "auto" or options.set_size or options.block_steps or options.sets
    if named or context.backend == "torch" or not (cliques := find_cliques(model.target)):
        return model
    ones = _usual_ones(cliques, _good_states(model, context))
    kept = np.flatnonzero(ones >= 0)
    cliques, high = [cliques[place] for place in kept], np.maximum(ones[kept], 1)
    rows = counting(cliques, ones[kept], high, [str(place) for place in kept], model.moves)
    layout = lay_out(rows)
    if not layout.groups:
        return model
    found = [(group.members, group.ones) for group in layout.groups]
    columns = [column for grid in layout.grids for column in grid.columns if rows.low[column]]
    found += [(rows.variables(column), int(rows.low[column])) for column in columns]
    model = replace(model, structure=tuple(found))
    if options.goal == "optimize":
        return replace(model, guided=guided(model, layout))
    if options.beta * _penalty(model, layout.groups[0].members) < LOW_BARRIER:
        return model
    return guided(model, layout)


def _good_states(model: BinaryModel, context: Context) -> Array:
    annealing = LaneAnnealing.of(model, PnsOptions())
    cooling = BinaryTuner().schedule(model, None, context)._replace(length=SWEEPS, last=SWEEPS)
    runs = annealing.begin(model, WIDTH, context.seed, "pns groups")
    annealing.cool(model, runs, cooling, np.inf, context)
    return runs.best_states()


def _usual_ones(cliques: list[Array], states: Array) -> Array:
    """The ones in each clique; 0 stands for "at most one", and −1 for no steady number."""
    ones, by_size = np.full(len(cliques), -1.0), defaultdict(list)
    for place, clique in enumerate(cliques):
        by_size[len(clique)].append(place)
    for size, places in by_size.items():
        counts = states[:, np.array([cliques[place] for place in places])].sum(axis=2).T
        pooled = np.bincount(counts.ravel()) / counts.size
        usual = int(pooled.argmax()) if pooled.max() >= POOLED_AGREEMENT else -1
        if usual < 0 and counts.max() == 1:
            usual = 0
        for place, own in zip(places, counts, strict=True):
            shares = np.bincount(own) / len(own)
            # A group that good states leave empty still belongs with the others of its size.
            steady = shares.max() >= OWN_AGREEMENT and 0 < shares.argmax() < size
            ones[place] = shares.argmax() if steady else usual if usual < size else -1
    return ones


def _penalty(model: BinaryModel, members: Array) -> float:
    """The mean size of the couplings between a group's first member and the others."""
    bits = model.target
    row = slice(bits.starts[members[0]], bits.starts[members[0] + 1])
    return float(-bits.couplings[row][np.isin(bits.neighbours[row], members)].mean())
