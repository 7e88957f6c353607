"""Draws held in memory, and the way to go through draws of any size a piece at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, prod
from typing import Any

import numpy as np

from workers.arrays import Array
from workers.sampler import Draws

# 8 MB as float64: small beside a worker's memory, large beside the cost of one read.
PIECE_VALUES = 2**20
# Reading past this many unwanted values takes about as long as a read of its own.
SKIPPED_VALUES = 2**14


@dataclass(frozen=True)
class ArrayDraws:
    """An array of shape (chains, draws, ...) as `Draws`."""

    array: Array

    @property
    def shape(self) -> tuple[int, ...]:
        return self.array.shape

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.array.dtype

    def read(self, chains: slice, draws: slice) -> Array:
        return self.array[chains, draws]


def as_variables(array: Array) -> Array:
    """The array as (chains, draws, variables); one of shape (chains, draws) has one variable."""
    return array.reshape(*array.shape[:2], prod(array.shape[2:]))


def pieces(draws: Draws, values: int = PIECE_VALUES) -> Iterator[tuple[slice, slice, Array]]:
    """Every draw once, as (chains, draws, piece), a piece holding about `values` numbers."""
    chains, length = draws.shape[:2]
    rows = max(1, values // max(1, prod(draws.shape[2:])))
    along = max(1, min(length, rows))
    across = rows // along
    for chain in range(0, chains, across):
        for draw in range(0, length, along):
            which = slice(chain, min(chains, chain + across))
            when = slice(draw, min(length, draw + along))
            yield which, when, as_variables(draws.read(which, when))


def spread(total: int, most: int) -> Array:
    """At most `most` evenly spaced indices below `total`, the first and the last among them."""
    return np.linspace(0, total - 1, min(total, most)).round().astype(np.int64)


def every(draws: Draws, stride: int, variables: slice) -> Array:
    """Some `variables` of every `stride`-th draw, chain after chain, as (draws, variables)."""
    count, width = prod(draws.shape[:2]), prod(draws.shape[2:])
    if isinstance(draws, ArrayDraws):
        return draws.array.reshape(count, width)[::stride, variables]
    kept = np.empty((ceil(count / stride), len(range(width)[variables])), draws.dtype)
    for which, when, piece in pieces(draws):
        passed = which.start * draws.shape[1] + when.start
        taken, place = piece.reshape(-1, width)[-passed % stride :: stride], ceil(passed / stride)
        kept[place : place + len(taken)] = taken[:, variables]
    return kept


def thinned(draws: Draws, chains: int, length: int, variables: Array | slice) -> Array:
    """Some `variables` of at most `chains` chains at `length` times, both evenly spaced."""
    rows, times = spread(draws.shape[0], chains), spread(draws.shape[1], length)
    width = prod(draws.shape[2:])
    if isinstance(draws, ArrayDraws):
        if isinstance(variables, slice):
            return as_variables(draws.array)[rows[:, None], times, variables]
        starts = width * (rows[:, None] * draws.shape[1] + times)
        return draws.array.take(starts[:, :, None] + variables)
    kept = np.empty((len(rows), len(times), len(np.arange(width)[variables])), draws.dtype)
    apart = np.diff(times) * width > SKIPPED_VALUES
    new_piece = np.diff(times * width // PIECE_VALUES) > 0
    groups = np.split(np.arange(len(times)), np.flatnonzero(apart | new_piece) + 1)
    for place, row in enumerate(rows.tolist()):
        for group in groups:
            first, last = int(times[group[0]]), int(times[group[-1]])
            piece = as_variables(draws.read(slice(row, row + 1), slice(first, last + 1)))[0]
            kept[place, group] = piece[times[group] - first][:, variables]
    return kept
