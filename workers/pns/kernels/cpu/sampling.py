"""Every sampler, for every target, one replica at a time: Algorithms 1 to 7, and 11."""

from typing import Any, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.pns.kernels.bundles import (
    FAULTS,
    JUMPS,
    LAZINESS,
    LEAP_STEPS,
    LEAP_TRIES,
    LEAPS,
    LEAPS_IN_A_ROW,
    Batch,
    Ladder,
    Output,
    Span,
    next_pause,
    steps_to_leap,
)
from workers.pns.kernels.cpu import rates
from workers.pns.kernels.cpu.moves import (
    accepts,
    choose_set,
    move,
    propose,
    propose_leap,
    reweigh,
    settle,
    weigh,
)
from workers.pns.kernels.cpu.replica import (
    UNDEFINED,
    VALUE,
    Replica,
    Space,
    copy,
    random,
    replica_in,
)
from workers.pns.kernels.cpu.rules import accepted
from workers.pns.kernels.cpu.swaps import swap
from workers.pns.problem.targets import Scheme, Target


class Log(NamedTuple):
    """The jump chain. With no rows, none is kept; with too few, `filled` runs past them."""

    states: Array
    weights: Array
    chains: Array
    filled: Array
    held: Array
    """The steps that each chain has spent so far in its present state."""


@inlined
def _leave(log: Log, chain: int, x: Array, steps: int) -> None:
    """Records the state being left. `chain` is −1 for a replica whose jumps are not kept."""
    if chain < 0 or log.held[chain] + steps == 0:
        return
    row = log.filled[0]
    if row < len(log.weights):
        copy(x, log.states[row])
        log.weights[row], log.chains[row] = log.held[chain] + steps, chain
    log.filled[0], log.held[chain] = row + 1, 0


@inlined
def _rejection_free(
    target: Target, replica: Replica, scheme: Scheme, left: int, log: Log, chain: int
) -> tuple[int, int]:
    """`left` steps without rejections. Returns the jumps, and the steps since the last one.

    With α the sum of the rates, the chain holds for m = 1 + ⌊ln U / ln(1 − α)⌋ steps and then
    jumps in proportion to them. A hold that outlasts the block is cut, and never carried over.
    """
    jumps, factor, fresh = 0, 0.0, False
    while left > 0:
        if not fresh:
            count, factor = weigh(target, replica, scheme, 0)
            rates.build(replica, count, 0.0)
        whole = rates.total(replica)
        alpha = LAZINESS * factor * whole
        # As a float, since m overflows an integer once α is below e⁻⁴⁴.
        waiting = np.log(random(replica.stream)) / np.log1p(-alpha) if alpha > 0.0 else np.inf
        if waiting >= left:
            break
        held = 1 + int(waiting)
        _leave(log, chain, replica.x, held)
        slot = rates.pick(replica, whole)
        move(target, replica, scheme, slot)
        left, jumps = left - held, jumps + 1
        if scheme.basic:
            choose_set(target, replica, scheme, 0)
        fresh = reweigh(target, replica, scheme, slot)
    return jumps, left


@inlined
def _metropolis(
    target: Target, replica: Replica, scheme: Scheme, rule: Any, steps: int, log: Log, chain: int
) -> tuple[int, int]:
    """The same law as `_rejection_free`, a step at a time."""
    jumps, last_jump = 0, 0
    for step in range(1, steps + 1):
        slot, log_ratio = propose(target, replica, scheme, 0)
        if accepted(rule, log_ratio, random(replica.stream)):
            _leave(log, chain, replica.x, step - last_jump)
            move(target, replica, scheme, slot)
            jumps, last_jump = jumps + 1, step
    return jumps, steps - last_jump


@inlined
def _advance(
    target: Target,
    replica: Replica,
    scheme: Scheme,
    rule: Any,
    now: int,
    until: int,
    log: Log,
    chain: int,
) -> int:
    """Runs the blocks from step `now` to `until`. The clock alone says when a set changes."""
    total = 0
    block, into = divmod(now, scheme.block_steps)
    while now < until:
        if scheme.partial and into == 0:
            choose_set(target, replica, scheme, block)
        steps = min(until - now, scheme.block_steps - into)
        if scheme.rejection_free:
            jumps, held = _rejection_free(target, replica, scheme, steps, log, chain)
        else:
            jumps, held = _metropolis(target, replica, scheme, rule, steps, log, chain)
        if chain >= 0:
            log.held[chain] += held
        total, now, block, into = total + jumps, now + steps, block + 1, 0
    return total


@inlined
def _leap(target: Target, replica: Replica, scheme: Scheme, log: Log, chain: int) -> int:
    """Tries a row of leaps, which take no steps. Returns how many were made."""
    made = 0
    for number in range(LEAPS_IN_A_ROW):
        if accepts(propose_leap(target, replica, scheme, number), random(replica.stream)):
            _leave(log, chain, replica.x, 0)
            move(target, replica, scheme, 0)
            made += 1
    return made


@kernel(_nrt=False)
def walk(
    target: Target,
    scheme: Scheme,
    rule: Any,
    span: Span,
    ladder: Ladder,
    batch: Batch,
    space: Space,
    output: Output,
    log: Log,
) -> None:
    """Moves every chain of the batch through `span`."""
    (betas, reaches), (draws, tally) = ladder, output
    states, members, offsets, streams = batch
    rungs, order = len(betas), space.order
    for chain in range(len(states)):
        copy(streams[chain], space.stream[:, 0])
        for rung in range(rungs):
            order[rung] = rung
            copy(states[chain, rung], space.x[rung])
            replica = replica_in(space, rung, 0.0, 0.0, members[chain, rung], offsets[chain, rung])
            settle(target, replica, scheme, 0)
        logged = chain if len(log.weights) else -1
        now, drawn = span.clock, 0
        while now < span.end:
            most = steps_to_leap(scheme.leaping, now)
            until, turn, draw = next_pause(span, now, drawn, scheme.swap_steps, most)
            for rung in range(rungs):
                sets = members[chain, rung], offsets[chain, rung]
                replica = replica_in(space, order[rung], betas[rung], reaches[rung], *sets)
                kept = logged if rung == 0 else -1
                tally[JUMPS, rung] += _advance(target, replica, scheme, rule, now, until, log, kept)
                if scheme.leaping and until % LEAP_STEPS == 0:
                    tally[LEAPS, rung] += _leap(target, replica, scheme, log, kept)
                    tally[LEAP_TRIES, rung] += LEAPS_IN_A_ROW
            now, coldest = until, order[0]
            if turn:
                swap(betas, order, space.sums[:, VALUE], turn, space.stream, tally)
                if order[0] != coldest:
                    _leave(log, logged, space.x[coldest], 0)
            if draw:
                copy(space.x[order[0]], draws[chain, drawn])
                drawn += 1
        for rung in range(rungs):
            copy(space.x[order[rung]], states[chain, rung])
        copy(space.stream[:, 0], streams[chain])
    for rung in range(rungs):
        tally[FAULTS, 0] += space.sums[rung, UNDEFINED]
