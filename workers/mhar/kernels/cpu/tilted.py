"""Kernels for a density that is given by a formula."""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.expressions.gradient import Surface, gradient, height
from workers.jit import inlined, kernel
from workers.mhar.kernels.bundles import TINY, Stretch
from workers.mhar.kernels.cpu.batch import Batch
from workers.stats.streams import below, close_stream, open_stream, uniform

# A slice is sought this often, each time in about half the room, before the chain stays put.
MOST_SHRINKS = 120


class Chart(NamedTuple):
    """From h = 1 − gaps: the slacks are 1 − h·rows, and the formula's u is origin + h·values."""

    rows: Array
    origin: Array
    values: Array


class Chords(NamedTuple):
    """For each step: how fast the slacks fall, how fast u changes, and whether to favour ends."""

    rates: Array
    moves: Array
    stretched: Array


class Leaps(NamedTuple):
    """Mode i is h = centres[i] + z·axes[i], and z = (h − centres[i])·inverses[i]."""

    centres: Array
    axes: Array
    inverses: Array
    log_volumes: Array


@kernel
def _fill_slopes(surface: Surface, points: Array, slopes: Array) -> None:
    for i in range(len(points)):
        gradient(surface, points[i], slopes[i])


def slopes_at(surface: Surface, points: Array) -> Array:
    """The gradient at points that run along the last axis."""
    flat = np.array(points, order="C").reshape(-1, points.shape[-1])
    slopes = np.empty_like(flat)
    _fill_slopes(surface, flat, slopes)
    return slopes.reshape(points.shape)


@inlined
def _times(vector: Array, matrix: Array, out: Array) -> None:
    for j in range(len(out)):
        out[j] = 0.0
    for i in range(len(vector)):
        for j in range(len(out)):
            out[j] += vector[i] * matrix[i, j]


@inlined
def _stretch(s: float) -> tuple[float, float]:
    """t = s⁴ / (s⁴ + (1 − s)⁴), and log dt/ds but for a constant."""
    near, far = (s * s) ** 2, ((1 - s) * (1 - s)) ** 2
    return near / (near + far), np.log((s * (1 - s)) ** 3 / (near + far) ** 2)


@kernel
def walk_slices(
    batch: Batch, stretch: Stretch, surface: Surface, chart: Chart, chords: Chords, leaps: Leaps
) -> int:
    """Slice sampling on whole chords (Neal 2003), with leaps between modes. Counts evaluations.

    A stretched chord is sampled in the s of `_stretch`, where a density that rises without bound
    at its ends, as a sparse Dirichlet's does, is tame. A leap maps one mode onto another, and is
    accepted by Metropolis's rule with the map's determinant.
    """
    (dimension, rows), count, modes = chart.rows.shape, len(chart.origin), len(leaps.centres)
    u, trial, heights = np.empty(count), np.empty(count), np.empty(rows)
    h, z = np.empty(dimension), np.empty(dimension)
    stream, evaluations = open_stream(batch.streams, 0), 0
    for chain in range(len(batch.slack)):
        slack, draw = batch.slack[chain], 0
        for i in range(dimension):
            h[i] = 1 - slack[i]
        _times(h, chart.values, u)
        for i in range(count):
            u[i] += chart.origin[i]
        here = height(surface, u)
        for step in range(stretch.steps):
            ahead = behind = TINY
            for i in range(rows):
                ratio = chords.rates[step, i] / max(slack[i], TINY)
                ahead, behind = max(ahead, ratio), max(behind, -ratio)
            ahead, behind = 1 / ahead, 1 / behind
            now, weight = behind / (behind + ahead), 0.0
            if chords.stretched[step]:
                now = 1 / (1 + np.sqrt(np.sqrt(ahead / behind)))
                weight = _stretch(now)[1]
            stream, chance = uniform(stream)
            level, left, right = here + weight + np.log(chance), 0.0, 1.0
            for _ in range(MOST_SHRINKS):
                stream, chance = uniform(stream)
                s = left + chance * (right - left)
                share, weight = _stretch(s) if chords.stretched[step] else (s, 0.0)
                length = share * (ahead + behind) - behind
                for i in range(count):
                    trial[i] = u[i] + length * chords.moves[step, i]
                there = height(surface, trial)
                evaluations += 1
                if there + weight > level:
                    here, u, trial = there, trial, u
                    for i in range(rows):
                        slack[i] = max(slack[i] - length * chords.rates[step, i], 0.0)
                    break
                left, right = (s, right) if s < now else (left, s)

            for _ in range(-(-modes // dimension) if modes > 1 else 0):
                stream, source = below(stream, modes)
                stream, target = below(stream, modes - 1)
                target += target >= source
                for i in range(dimension):
                    h[i] = 1 - slack[i] - leaps.centres[source, i]
                _times(h, leaps.inverses[source], z)
                _times(z, leaps.axes[target], h)
                for i in range(dimension):
                    h[i] += leaps.centres[target, i]
                _times(h, chart.rows, heights)
                inside = True
                for i in range(rows):
                    inside &= heights[i] < 1
                if not inside:
                    continue
                _times(h, chart.values, trial)
                for i in range(count):
                    trial[i] += chart.origin[i]
                there = height(surface, trial)
                evaluations += 1
                stream, chance = uniform(stream)
                growth = leaps.log_volumes[target] - leaps.log_volumes[source]
                if there + growth > here + np.log(chance):
                    here, u, trial = there, trial, u
                    for i in range(rows):
                        slack[i] = 1 - heights[i]

            if step == stretch.due[draw]:
                for i in range(dimension):
                    stretch.gaps[chain, draw, i] = slack[i]
                draw += 1
    close_stream(batch.streams, 0, stream)
    return evaluations


@kernel
def drift(motion: Array, mirrors: Array, walls: int, times: Array, most_events: int) -> int:
    """Reflecting flights. Each of `times` is left with what remains of it: 0 if the chain landed.

    motion: (2, chains, walls + dimension) holds A·y and y, then A·v and v. A reflection at wall j
    takes (A·v)ⱼ·mirrors[j] from the latter.
    """
    events = 0
    for chain in range(len(times)):
        place, speed = motion[0, chain], motion[1, chain]
        for _ in range(most_events):
            nearest, wall = TINY, 0
            for i in range(walls):
                if speed[i] > nearest * max(1 - place[i], TINY):
                    nearest, wall = speed[i] / max(1 - place[i], TINY), i
            time = min(1 / nearest, times[chain])
            times[chain] -= time
            kick = speed[wall] if times[chain] > 0 else 0.0
            for i in range(len(place)):
                place[i] += time * speed[i]
                speed[i] -= kick * mirrors[wall, i]
            if times[chain] <= 0:
                break
            events += 1
    return events
