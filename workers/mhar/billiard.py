"""The billiard walk: straight flights that reflect at facets, with rows in lanes.

A flight has a Gaussian velocity v and lasts a time uniform on (0, longest). Only its rates r = A·v
are needed: a reflection at facet j is r −= rⱼ·mirrors[j], with mirrors[j] = 2·A·aⱼ/|aⱼ|². A flight
with more than `cap` reflections is undone, which keeps the law since its reverse has as many.
"""

from typing import Any

import numpy as np

from workers.jit import inlined, kernel
from workers.mhar.independent import TINY, WIDTH
from workers.sampler import Array
from workers.simd.vectors import fma, lane_max, load, maximum, select, splat, store
from workers.stats.streams import close_stream, open_stream, uniform

# Chains take turns, so that one computes while another waits for its search to end. As many do as
# keep their slacks and rates in this much cache.
TURN_BYTES = 24_000
MAX_TURNS = 4


@inlined
def _fly(
    slack: Array,
    chain: int,
    rates: Array,
    k: int,
    mirrors: Array,
    j: int,
    time: float,
    kick: float,
    numbers: Any,
) -> tuple[float, int]:
    """Fly for `time`, then r −= kick·mirrors[j]. Gives the time to the next facet, and its row."""
    best = place = splat(0.0, numbers)
    for i in range(0, slack.shape[1], WIDTH):
        r = load(rates, (k, i), WIDTH)
        s = maximum(fma(r, -time, load(slack, (chain, i), WIDTH)), TINY)
        r = fma(load(mirrors, (j, i), WIDTH), -kick, r)
        store(slack, (chain, i), s)
        store(rates, (k, i), r)
        q = r / s
        place = select(q > best, numbers, place)
        best = maximum(q, best)
        numbers += WIDTH
    top = lane_max(best)
    return 1 / top, int(lane_max(select(best == top, place, 0.0)))


@inlined
def _lane_numbers(like: Array) -> Any:
    numbers = np.empty(WIDTH, like.dtype)
    for lane in range(WIDTH):
        numbers[lane] = lane
    return load(numbers, 0, WIDTH)


@kernel
def walk_billiard(
    slack: Array,
    rates: Array,
    mirrors: Array,
    longest: float,
    cap: int,
    streams: Array,
    until: int,
    thinning: int,
    gaps: Array,
) -> int:
    """Uniform flights; gives the number of reflections, and overwrites `rates`.

    slack: (chains, rows); rates: (flights·chains, rows); gaps: (chains, draws, dimension).
    """
    chains, rows = slack.shape
    turns = max(1, min(MAX_TURNS, TURN_BYTES // (2 * rows * slack.itemsize)))
    numbers = _lane_numbers(slack)
    began = np.empty((turns, rows), slack.dtype)
    time, left, kick = np.empty(turns), np.empty(turns), np.empty(turns)
    flight, facet = np.empty(turns, np.int64), np.empty(turns, np.int64)
    hits, wait, draw = np.empty_like(facet), np.empty_like(facet), np.empty_like(facet)
    stream, reflections = open_stream(streams, 0), 0
    for first in range(0, chains, turns):
        flying = group = min(turns, chains - first)
        for c in range(group):
            stream, u = uniform(stream)
            left[c], time[c], kick[c], facet[c], hits[c] = u * longest, 0.0, 0.0, 0, 0
            flight[c], wait[c], draw[c] = first + c, until, 0
            for i in range(0, rows, WIDTH):
                store(began, (c, i), load(slack, (first + c, i), WIDTH))
        while flying:
            for c in range(group):
                chain, k = first + c, flight[c]
                if k >= len(rates):
                    continue
                t, j = _fly(slack, chain, rates, k, mirrors, facet[c], time[c], kick[c], numbers)
                if t < left[c] and hits[c] < cap:
                    time[c], kick[c], facet[c] = t, rates[k, j], j
                    left[c] -= t
                    hits[c] += 1
                    continue
                landed = t >= left[c]
                for i in range(0, rows, WIDTH):
                    if landed:
                        s = fma(
                            load(rates, (k, i), WIDTH), -left[c], load(slack, (chain, i), WIDTH)
                        )
                    else:
                        s = load(began, (c, i), WIDTH)
                    store(slack, (chain, i), s)
                    store(began, (c, i), s)
                wait[c] -= 1
                if wait[c] == 0:
                    kept = draw[c]
                    for i in range(gaps.shape[2]):
                        gaps[chain, kept, i] = slack[chain, i]
                    wait[c], draw[c] = thinning, kept + 1
                reflections += hits[c]
                stream, u = uniform(stream)
                left[c], time[c], kick[c], hits[c] = u * longest, 0.0, 0.0, 0
                flight[c] = k + chains
                flying -= k + chains >= len(rates)
    close_stream(streams, 0, stream)
    return reflections


@kernel(fastmath={"reassoc", "contract"})
def _dot(left: Array, i: int, right: Array, j: int) -> float:
    total = 0.0
    for k in range(left.shape[1]):
        total += left[i, k] * right[j, k]
    return total


@kernel
def walk_bouncing(
    slack: Array,
    flights: tuple[Array, Array],
    gradients: Array,
    shape: tuple[Array, Array, Array, Array],
    longest: float,
    cap: int,
    streams: Array,
    until: int,
    thinning: int,
    gaps: Array,
) -> int:
    """Flights under a density: they also reflect in its gradient g, at the rate max(0, g·v).

    This is the bouncy particle sampler, exact because g changes linearly: by P·v in unit time.
    flights: rates (flights·chains, rows) and velocities (flights·chains, dimension).
    gradients: (chains, dimension). shape: A, the mirrors, P and A·P; P has no rows if it is zero.
    """
    rates, velocities = flights
    A, mirrors, P, AP = shape
    (chains, rows), dimension = slack.shape, gradients.shape[1]
    numbers = _lane_numbers(slack)
    began, began_gradient = np.empty(rows, slack.dtype), np.empty(dimension, slack.dtype)
    Pv = np.zeros((1, dimension), slack.dtype)
    stream, events = open_stream(streams, 0), 0
    for chain in range(chains):
        wait, draw = until, 0
        for k in range(chain, len(rates), chains):
            for i in range(rows):
                began[i] = slack[chain, i]
            for i in range(dimension):
                began_gradient[i] = gradients[chain, i]
            for i in range(len(P)):
                Pv[0, i] = _dot(P, i, velocities, k)
            stream, u = uniform(stream)
            left, time, kick, j = u * longest, 0.0, 0.0, 0
            for _ in range(cap + 1):
                wall, j = _fly(slack, chain, rates, k, mirrors, j, time, kick, numbers)
                slope = _dot(gradients, chain, velocities, k)
                curvature = max(_dot(Pv, 0, velocities, k), TINY)
                stream, u = uniform(stream)
                twice = -2 * np.log(u)
                root = np.sqrt(max(slope, 0.0) ** 2 + twice * curvature)
                bounce = twice / (root + slope) if slope > 0 else (root - slope) / curvature
                time, kick = min(wall, bounce, left), 0.0
                left -= time
                for i in range(len(P)):
                    gradients[chain, i] += time * Pv[0, i]
                if left > 0 and wall <= bounce:
                    kick = rates[k, j]
                    share = 2 * kick / _dot(A, j, A, j)
                    for i in range(dimension):
                        velocities[k, i] -= share * A[j, i]
                    for i in range(len(P)):
                        Pv[0, i] -= share * AP[j, i]
                else:
                    for i in range(rows):
                        slack[chain, i] -= time * rates[k, i]
                    if left <= 0:
                        break
                    share = 2 * _dot(gradients, chain, velocities, k)
                    share /= _dot(gradients, chain, gradients, chain)
                    for i in range(dimension):
                        velocities[k, i] -= share * gradients[chain, i]
                    for i in range(rows):
                        rates[k, i] = _dot(A, i, velocities, k)
                    for i in range(len(P)):
                        Pv[0, i] = _dot(P, i, velocities, k)
                    time = 0.0
                events += 1
            if left > 0:
                for i in range(rows):
                    slack[chain, i] = began[i]
                for i in range(dimension):
                    gradients[chain, i] = began_gradient[i]
            wait -= 1
            if wait == 0:
                for i in range(dimension):
                    gaps[chain, draw, i] = slack[chain, i]
                wait, draw = thinning, draw + 1
    close_stream(streams, 0, stream)
    return events
