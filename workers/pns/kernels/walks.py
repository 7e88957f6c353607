"""Every sampler, for every target, one replica at a time: Algorithms 1 to 7, and 11."""

from typing import NamedTuple

import numpy as np

from workers.jit import inlined, kernel
from workers.pns.kernels import rates
from workers.pns.kernels.moves import (
    Target,
    accepts,
    choose_set,
    move,
    propose,
    reweigh,
    settle,
    weigh,
)
from workers.pns.kernels.swaps import swap
from workers.pns.kernels.walker import (
    FAULTS,
    JUMPS,
    LAZINESS,
    UNDEFINED,
    VALUE,
    Rule,
    Space,
    Walker,
    copy,
    random,
    walker,
)
from workers.sampler import Array


class Span(NamedTuple):
    """Steps `clock` to `end`, with a draw at `first_draw` and at every `spacing` after it."""

    clock: int
    end: int
    first_draw: int
    spacing: int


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
def _block(
    target: Target, w: Walker, rule: Rule, left: int, log: Log, chain: int
) -> tuple[int, int]:
    """`left` steps without rejections. Returns the jumps, and the steps since the last one.

    With α the sum of the rates, the chain holds for m = 1 + ⌊ln U / ln(1 − α)⌋ steps and then
    jumps in proportion to them. A hold that outlasts the block is cut, and never carried over.
    """
    jumps, factor, fresh = 0, 0.0, False
    while left > 0:
        if not fresh:
            count, factor = weigh(target, w, rule, 0)
            rates.build(w, count, 0.0)
        whole = rates.total(w)
        alpha = LAZINESS * factor * whole
        # As a float, since m overflows an integer once α is below e⁻⁴⁴.
        waiting = np.log(random(w.stream)) / np.log1p(-alpha) if alpha > 0.0 else np.inf
        if waiting >= left:
            break
        held = 1 + int(waiting)
        _leave(log, chain, w.x, held)
        slot = rates.pick(w, whole)
        move(target, w, rule, slot)
        left, jumps = left - held, jumps + 1
        if rule.basic:
            choose_set(target, w, rule, 0)
        fresh = reweigh(target, w, rule, slot)
    return jumps, left


@inlined
def _metropolis(
    target: Target, w: Walker, rule: Rule, steps: int, log: Log, chain: int
) -> tuple[int, int]:
    """The same law as `_block`, a step at a time."""
    jumps, last_jump = 0, 0
    for step in range(1, steps + 1):
        slot, log_ratio = propose(target, w, rule, 0)
        if accepts(log_ratio, random(w.stream)):
            _leave(log, chain, w.x, step - last_jump)
            move(target, w, rule, slot)
            jumps, last_jump = jumps + 1, step
    return jumps, steps - last_jump


@inlined
def _advance(
    target: Target, w: Walker, rule: Rule, now: int, until: int, log: Log, chain: int
) -> int:
    """Runs the blocks from step `now` to `until`. The clock alone says when a set changes."""
    total = 0
    block, into = divmod(now, rule.block_steps)
    while now < until:
        if rule.partial and into == 0:
            choose_set(target, w, rule, block)
        steps = min(until - now, rule.block_steps - into)
        if rule.rejection_free:
            jumps, held = _block(target, w, rule, steps, log, chain)
        else:
            jumps, held = _metropolis(target, w, rule, steps, log, chain)
        if chain >= 0:
            log.held[chain] += held
        total, now, block, into = total + jumps, now + steps, block + 1, 0
    return total


@kernel(_nrt=False)
def walk(
    target: Target,
    rule: Rule,
    span: Span,
    betas: Array,
    reaches: Array,
    states: Array,
    members: Array,
    offsets: Array,
    streams: Array,
    space: Space,
    draws: Array,
    log: Log,
    tally: Array,
) -> None:
    """Moves every chain through `span`. Rung 0 is the temperature that is sampled.

    states: (chains, rungs, n); members and offsets: (chains, rungs, …); streams: (chains, 4);
    draws: (chains, draws, n). Sets stay with their rung when states are swapped.
    """
    rungs, order = len(betas), space.order
    for chain in range(len(states)):
        copy(streams[chain], space.stream[:, 0])
        for rung in range(rungs):
            order[rung] = rung
            copy(states[chain, rung], space.x[rung])
            w = walker(space, rung, 0.0, 0.0, members[chain, rung], offsets[chain, rung])
            settle(target, w, rule, 0)
        logged = chain if len(log.weights) else -1
        now, draw_at, drawn = span.clock, span.first_draw, 0
        while now < span.end:
            turn = now // rule.swap_steps + 1
            until = min(span.end, draw_at, turn * rule.swap_steps)
            for rung in range(rungs):
                sets = members[chain, rung], offsets[chain, rung]
                w = walker(space, order[rung], betas[rung], reaches[rung], *sets)
                kept = logged if rung == 0 else -1
                tally[JUMPS, rung] += _advance(target, w, rule, now, until, log, kept)
            now, coldest = until, order[0]
            if now == turn * rule.swap_steps:
                swap(betas, order, space.sums[:, VALUE], turn, space.stream, tally)
                if order[0] != coldest:
                    _leave(log, logged, space.x[coldest], 0)
            if now == draw_at:
                copy(space.x[order[0]], draws[chain, drawn])
                draw_at, drawn = draw_at + span.spacing, drawn + 1
        for rung in range(rungs):
            copy(space.x[order[rung]], states[chain, rung])
        copy(space.stream[:, 0], streams[chain])
    for rung in range(rungs):
        tally[FAULTS, 0] += space.sums[rung, UNDEFINED]
