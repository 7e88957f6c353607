"""Drives the torch loops through a span of steps, for as many chains at once as fit."""

from __future__ import annotations

from functools import partial
from math import ceil
from typing import TYPE_CHECKING

import numpy as np
import torch

from workers import devices
from workers.context import Context
from workers.pns.kernels.tiles import FLIPS_PER_REFRESH
from workers.pns.kernels.walker import FAULTS, JUMPS, SWAP_TRIES, SWAPS, TALLY_ROWS
from workers.pns.kernels.walks import Span
from workers.pns.methods import Method
from workers.pns.models.binary import BinaryModel
from workers.pns.models.continuous import ContinuousModel
from workers.pns.models.reading import Model
from workers.pns.tensors.loops import BURST, Loops
from workers.pns.tensors.targets import ContinuousReplicas, QuadraticReplicas, Replicas
from workers.sampler import Array

if TYPE_CHECKING:
    from workers.pns.chains import Chains

# Threads wait for each other after every operation, which smaller tensors cannot repay.
THREADED_NUMBERS = 2**20
_CACHE_KEY = "pns tensors"


class Batch:
    """The tensors of some chains, and the loops captured on them."""

    def __init__(self, model: Model, method: Method, chains: int, device: str) -> None:
        self.generator = devices.open_generator(device, devices.seed_generator(device, 0))
        rule, betas = method.rule, np.tile(method.betas, chains)
        self.replicas: Replicas
        if isinstance(model, BinaryModel):
            self.replicas = QuadraticReplicas(model, rule, betas, self.generator, device)
        else:
            assert isinstance(model, ContinuousModel)
            reaches = np.tile(method.reaches, chains)
            self.replicas = ContinuousReplicas(model, rule, betas, reaches, self.generator, device)
        self.chains, self.loops = chains, Loops(self.replicas, method.rungs)
        replay = partial(devices.Replay, device=device, generators=[self.generator])
        self.burst = replay(self.loops.burst)
        self.swaps = [replay(partial(self.loops.swap, parity)) for parity in (0, 1)]

    def advance(self, steps: int) -> int:
        """Returns the iterations made. Only a block asks, between bursts, whether it is over."""
        self.loops.left.fill_(steps)
        for bursts in range(1, ceil(steps / BURST) + 1):
            self.burst()
            if self.replicas.rule.rejection_free and not self.loops.left.any():
                return bursts * BURST
        return steps


def walk_tensors(
    model: Model, method: Method, chains: Chains, span: Span, draws: Array, context: Context
) -> Array:
    """Like the numba kernels, this updates `chains`, fills `draws` and returns the tally."""
    devices.torch_device(context)
    if chains.states.size < THREADED_NUMBERS:
        torch.set_num_threads(1)

    def work(part: slice) -> Array:
        with torch.inference_mode():
            batch = context.cache.pop(_CACHE_KEY, None)
            if batch is None or batch.chains != part.stop - part.start:
                del batch
                batch = Batch(model, method, part.stop - part.start, context.device)
            tally = _walk(batch, method, chains, part, span, draws, context.device)
            context.cache[_CACHE_KEY] = batch
            return tally

    tallies, chains.at_once = devices.in_tiles(work, len(chains.states), chains.at_once, context)
    return np.sum(tallies, axis=0)


def _walk(
    batch: Batch, method: Method, chains: Chains, part: slice, span: Span, draws: Array, device: str
) -> Array:
    replicas, loops, rule, rungs = batch.replicas, batch.loops, method.rule, method.rungs
    continuous = isinstance(replicas, ContinuousReplicas)
    sets = chains.offsets[part] if continuous else chains.members[part, :, : replicas.sets.shape[1]]
    # The chain's own stream never advances here; with the clock it names a fresh one.
    seed = devices.seed_generator(device, int(chains.streams[part.start, 0]), span.clock)
    devices.restore_generator(batch.generator, seed)
    replicas.x.copy_(devices.to_device(chains.states[part], device).view(replicas.x.shape))
    given = devices.to_device(sets if continuous else sets.astype(np.int64), device)
    replicas.sets.copy_(given.view(replicas.sets.shape))
    for counter in (loops.jumps, loops.swaps, replicas.faults):
        counter.zero_()
    kept = torch.empty(draws[part].shape, dtype=getattr(torch, draws.dtype.name), device=device)
    tally = np.zeros((TALLY_ROWS, rungs))
    between_refreshes = FLIPS_PER_REFRESH * replicas.x.shape[1]
    now, draw_at, drawn, stale = span.clock, span.first_draw, 0, np.inf
    while now < span.end:
        if stale > between_refreshes:
            stale = 0
            replicas.settle()
        block, into = divmod(now, rule.block_steps)
        if rule.partial and into == 0:
            replicas.choose_set(block)
        turn = now // rule.swap_steps + 1
        until = min(span.end, draw_at, turn * rule.swap_steps, now + rule.block_steps - into)
        stale, now = stale + batch.advance(until - now), until
        if now == turn * rule.swap_steps:
            batch.swaps[turn % 2]()
            tally[SWAP_TRIES, turn % 2 : -1 : 2] += batch.chains
        if now == draw_at:
            kept[:, drawn] = replicas.x[::rungs]
            draw_at, drawn = draw_at + span.spacing, drawn + 1
    tally[JUMPS] = devices.to_host(loops.jumps.view(-1, rungs).sum(0))
    tally[SWAPS], tally[FAULTS, 0] = devices.to_host(loops.swaps), int(replicas.faults)
    # Nothing is written until the device has no more chance to run out of memory.
    results = [devices.to_host(tensor) for tensor in (replicas.x, replicas.sets, kept)]
    for array, result in zip((chains.states[part], sets, draws[part]), results, strict=True):
        array[...] = result.reshape(array.shape)
    return tally
