"""The projection P = I − Bᵀ·(B·Bᵀ)⁻¹·B, from a sparse factor B·Bᵀ = (I + L)·D·(I + L)ᵀ."""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import kernel
from workers.simd.vectors import fma, load, splat, store

# Points that are projected side by side, for little more than the price of one.
POINT_LANES = 4


class Compressed(NamedTuple):
    """Line k of a matrix has values[e] at places[e], for starts[k] ≤ e < starts[k + 1]."""

    starts: Array
    places: Array
    values: Array


class Factor(NamedTuple):
    B: Compressed
    """By columns."""
    L: Compressed
    """By columns, each in rising order."""
    D: Array


@kernel
def project(factor: Factor, target: Array, points: Array) -> None:
    """Move each row y of points (count, columns) to the nearest with B·y = target."""
    B, L, D = factor
    count, columns = points.shape
    y, w = np.zeros((columns, POINT_LANES)), np.empty((len(D), POINT_LANES))
    for first in range(0, count, POINT_LANES):
        lanes = min(POINT_LANES, count - first)
        for lane in range(lanes):
            for j in range(columns):
                y[j, lane] = points[first + lane, j]
        for k in range(len(D)):
            store(w, (k, 0), splat(-target[k], POINT_LANES))
        for j in range(columns):
            value = load(y, (j, 0), POINT_LANES)
            for e in range(B.starts[j], B.starts[j + 1]):
                i = B.places[e]
                store(w, (i, 0), fma(value, B.values[e], load(w, (i, 0), POINT_LANES)))
        for k in range(len(D)):
            value = load(w, (k, 0), POINT_LANES)
            for e in range(L.starts[k], L.starts[k + 1]):
                i = L.places[e]
                store(w, (i, 0), fma(value, -L.values[e], load(w, (i, 0), POINT_LANES)))
        for k in range(len(D) - 1, -1, -1):
            value = load(w, (k, 0), POINT_LANES) / D[k]
            for e in range(L.starts[k], L.starts[k + 1]):
                value = fma(load(w, (L.places[e], 0), POINT_LANES), -L.values[e], value)
            store(w, (k, 0), value)
        for j in range(columns):
            value = load(y, (j, 0), POINT_LANES)
            for e in range(B.starts[j], B.starts[j + 1]):
                value = fma(load(w, (B.places[e], 0), POINT_LANES), -B.values[e], value)
            store(y, (j, 0), value)
        for lane in range(lanes):
            for j in range(columns):
                points[first + lane, j] = y[j, lane]


@kernel
def leverages(factor: Factor) -> Array:
    """The diagonal of P, which needs Z = (B·Bᵀ)⁻¹ only where L has entries.

    Takahashi's recurrence finds those from the last column back: Zᵢⱼ = δᵢⱼ/Dⱼ − Σₖ Lₖⱼ·Zᵢₖ.
    """
    B, L, D = factor
    Z, diagonal = np.empty(len(L.values)), np.empty(len(D))
    column, sums = np.zeros(len(D)), np.zeros(len(D))
    for j in range(len(D) - 1, -1, -1):
        for e in range(L.starts[j], L.starts[j + 1]):
            column[L.places[e]], sums[L.places[e]] = L.values[e], 0.0
        for e in range(L.starts[j], L.starts[j + 1]):
            k, entry = L.places[e], L.values[e]
            total = entry * diagonal[k]
            for f in range(L.starts[k], L.starts[k + 1]):
                sums[L.places[f]] += entry * Z[f]
                total += column[L.places[f]] * Z[f]
            sums[k] += total
        diagonal[j] = 1 / D[j]
        for e in range(L.starts[j], L.starts[j + 1]):
            Z[e], column[L.places[e]] = -sums[L.places[e]], 0.0
            diagonal[j] -= L.values[e] * Z[e]

    found = np.empty(len(B.starts) - 1)
    for j in range(len(found)):
        found[j] = 1.0
        for e in range(B.starts[j], B.starts[j + 1]):
            column[B.places[e]] = B.values[e]
        for e in range(B.starts[j], B.starts[j + 1]):
            k, total = B.places[e], 0.0
            for f in range(L.starts[k], L.starts[k + 1]):
                total += column[L.places[f]] * Z[f]
            found[j] -= B.values[e] * (B.values[e] * diagonal[k] + 2 * total)
        for e in range(B.starts[j], B.starts[j + 1]):
            column[B.places[e]] = 0.0
    return found
