"""Straight flights that reflect at facets, with rows in lanes. Both kernels count their events.

A flight with the velocity v needs only its rates r = A·v: a reflection at facet j is
r −= rⱼ·mirrors[j]. `rates` is (flights·chains, rows), and is overwritten.
"""

from typing import Any, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.mhar.kernels.bundles import TINY, Flights, Stretch
from workers.mhar.kernels.cpu.batch import ROW_LANES, Batch
from workers.simd.vectors import fma, lane_max, load, maximum, select, splat, store
from workers.stats.streams import close_stream, open_stream, uniform

# Chains take turns, so that one computes while another waits for its search to end. As many do as
# keep their slacks and rates in this much cache.
TURN_BYTES = 24_000
MAX_TURNS = 4


class Bouncing(NamedTuple):
    velocities: Array
    """(flights·chains, dimension)"""
    gradients: Array
    """Of the potential at each chain, (chains, dimension)."""
    A: Array
    P: Array
    """The potential's Hessian, with no rows if it is zero."""
    AP: Array


class Leg(NamedTuple):
    """Flight k of a chain goes on for `time`, and then r −= kick·mirrors[facet]."""

    chain: int
    k: int
    time: float
    kick: float
    facet: int


@inlined
def _fly(slack: Array, rates: Array, mirrors: Array, leg: Leg, numbers: Any) -> tuple[float, int]:
    """Gives the time from the end of the leg to the next facet, and that facet."""
    chain, k, time, kick, j = leg
    best = place = splat(0.0, numbers)
    for i in range(0, slack.shape[1], ROW_LANES):
        r = load(rates, (k, i), ROW_LANES)
        s = maximum(fma(r, -time, load(slack, (chain, i), ROW_LANES)), TINY)
        r = fma(load(mirrors, (j, i), ROW_LANES), -kick, r)
        store(slack, (chain, i), s)
        store(rates, (k, i), r)
        q = r / s
        place = select(q > best, numbers, place)
        best = maximum(q, best)
        numbers += ROW_LANES
    top = lane_max(best)
    return 1 / top, int(lane_max(select(best == top, place, 0.0)))


@inlined
def _lane_numbers(like: Array) -> Any:
    numbers = np.empty(ROW_LANES, like.dtype)
    for lane in range(ROW_LANES):
        numbers[lane] = lane
    return load(numbers, 0, ROW_LANES)


@kernel
def walk_billiard(batch: Batch, stretch: Stretch, flights: Flights, rates: Array) -> int:
    """Flights under the uniform density."""
    slack, streams, due, gaps = batch.slack, batch.streams, stretch.due, stretch.gaps
    mirrors, longest, most_events = flights
    chains, rows = slack.shape
    turns = max(1, min(MAX_TURNS, TURN_BYTES // (2 * rows * slack.itemsize)))
    numbers = _lane_numbers(slack)
    began = np.empty((turns, rows), slack.dtype)
    time, left, kick = np.empty(turns), np.empty(turns), np.empty(turns)
    flight, facet = np.empty(turns, np.int64), np.empty(turns, np.int64)
    hits, step, draw = np.empty_like(facet), np.empty_like(facet), np.empty_like(facet)
    stream, reflections = open_stream(streams, 0), 0
    for first in range(0, chains, turns):
        flying = group = min(turns, chains - first)
        for c in range(group):
            stream, u = uniform(stream)
            left[c], time[c], kick[c], facet[c], hits[c] = u * longest, 0.0, 0.0, 0, 0
            flight[c], step[c], draw[c] = first + c, 0, 0
            for i in range(0, rows, ROW_LANES):
                store(began, (c, i), load(slack, (first + c, i), ROW_LANES))
        while flying:
            for c in range(group):
                chain, k = first + c, flight[c]
                if k >= len(rates):
                    continue
                leg = Leg(chain, k, time[c], kick[c], facet[c])
                t, j = _fly(slack, rates, mirrors, leg, numbers)
                if t < left[c] and hits[c] < most_events:
                    time[c], kick[c], facet[c] = t, rates[k, j], j
                    left[c] -= t
                    hits[c] += 1
                    continue
                landed = t >= left[c]
                for i in range(0, rows, ROW_LANES):
                    if landed:
                        r = load(rates, (k, i), ROW_LANES)
                        s = fma(r, -left[c], load(slack, (chain, i), ROW_LANES))
                    else:
                        s = load(began, (c, i), ROW_LANES)
                    store(slack, (chain, i), s)
                    store(began, (c, i), s)
                kept = draw[c]
                if step[c] == due[kept]:
                    for i in range(gaps.shape[2]):
                        gaps[chain, kept, i] = slack[chain, i]
                    draw[c] += 1
                step[c] += 1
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
    batch: Batch, stretch: Stretch, flights: Flights, rates: Array, bouncing: Bouncing
) -> int:
    """Flights that also reflect in the potential's gradient g, at the rate max(0, g·v).

    The time of a bounce is exact, because g changes linearly: by P·v in unit time.
    """
    slack, streams, due, gaps = batch.slack, batch.streams, stretch.due, stretch.gaps
    mirrors, longest, most_events = flights
    velocities, gradients, A, P, AP = bouncing
    (chains, rows), dimension = slack.shape, gradients.shape[1]
    numbers = _lane_numbers(slack)
    began, began_gradient = np.empty(rows, slack.dtype), np.empty(dimension, slack.dtype)
    Pv = np.zeros((1, dimension), slack.dtype)
    stream, events = open_stream(streams, 0), 0
    for chain in range(chains):
        draw = 0
        for step in range(stretch.steps):
            k = step * chains + chain
            for i in range(rows):
                began[i] = slack[chain, i]
            for i in range(dimension):
                began_gradient[i] = gradients[chain, i]
            for i in range(len(P)):
                Pv[0, i] = _dot(P, i, velocities, k)
            stream, u = uniform(stream)
            left, time, kick, j = u * longest, 0.0, 0.0, 0
            for _ in range(most_events + 1):
                wall, j = _fly(slack, rates, mirrors, Leg(chain, k, time, kick, j), numbers)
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
            if step == due[draw]:
                for i in range(dimension):
                    gaps[chain, draw, i] = slack[chain, i]
                draw += 1
    close_stream(streams, 0, stream)
    return events
