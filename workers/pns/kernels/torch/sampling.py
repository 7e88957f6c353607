"""Drives the torch loops through a span of steps."""

from math import ceil

import numpy as np
import torch

from workers import devices
from workers.pns.kernels.bundles import (
    FAULTS,
    FLIPS_PER_REFRESH,
    JUMPS,
    LEAP_STEPS,
    LEAP_TRIES,
    LEAPS,
    LEAPS_IN_A_ROW,
    SWAP_TRIES,
    SWAPS,
    TALLY_ROWS,
    Batch,
    Ladder,
    Output,
    Span,
    next_pause,
    steps_to_leap,
)
from workers.pns.kernels.torch.loops import BURST, Loops
from workers.pns.kernels.torch.replicas import REPLICAS
from workers.pns.problem.model import Model
from workers.pns.problem.targets import Scheme
from workers.replay import Replay


class Tensors:
    """The replicas of a batch on the device, and the loops captured on them."""

    def __init__(
        self, model: Model, scheme: Scheme, ladder: Ladder, chains: int, device: str
    ) -> None:
        self.generator = devices.open_generator(device, devices.seed_generator(device, 0))
        each = Ladder(np.tile(ladder.betas, chains), np.tile(ladder.reaches, chains))
        self.replicas = REPLICAS[type(model)](model, scheme, each, self.generator, device)
        self.chains, self.device = chains, device
        self.loops = Loops(self.replicas, len(ladder.betas))
        self._replay = Replay(device, [self.generator])

    def burst(self) -> None:
        self._replay(self.loops.burst)

    def leap(self) -> None:
        self._replay(self.loops.leap)

    def swap(self, parity: int) -> None:
        self._replay(self.loops.swap, parity)

    def _advance(self, steps: int) -> int:
        """Returns the iterations made. Only a block asks, between bursts, whether it is over."""
        self.loops.left.fill_(steps)
        for bursts in range(1, ceil(steps / BURST) + 1):
            self.burst()
            if self.replicas.scheme.rejection_free and not self.loops.left.any():
                return bursts * BURST
        return steps

    def walk(self, span: Span, batch: Batch, output: Output) -> None:
        """Moves the batch through `span`."""
        replicas, loops, device = self.replicas, self.loops, self.device
        scheme, rungs = replicas.scheme, loops.rungs
        sets, draws = replicas.sets_in(batch), output.draws
        # The chain's own stream never advances here; with the clock it names a fresh one.
        seed = devices.seed_generator(device, int(batch.streams[0, 0]), span.clock)
        devices.restore_generator(self.generator, seed)
        replicas.x.copy_(devices.to_device(batch.states, device).view(replicas.x.shape))
        replicas.sets.copy_(devices.to_device(sets, device).view(replicas.sets.shape))
        for counter in (loops.jumps, loops.leaps, loops.swaps, replicas.faults):
            counter.zero_()
        kept = torch.empty(draws.shape, dtype=getattr(torch, draws.dtype.name), device=device)
        tally = np.zeros((TALLY_ROWS, rungs))
        between_refreshes = FLIPS_PER_REFRESH * replicas.x.shape[1]
        now, drawn, stale = span.clock, 0, np.inf
        while now < span.end:
            if stale > between_refreshes:
                stale = 0
                replicas.settle()
            block, into = divmod(now, scheme.block_steps)
            if scheme.partial and into == 0:
                replicas.choose_set(block)
            most = min(scheme.block_steps - into, steps_to_leap(scheme.leaping, now))
            until, turn, draw = next_pause(span, now, drawn, scheme.swap_steps, most)
            stale, now = stale + self._advance(until - now), until
            if scheme.leaping and now % LEAP_STEPS == 0:
                self.leap()
                tally[LEAP_TRIES] += self.chains * LEAPS_IN_A_ROW
            if turn:
                self.swap(turn % 2)
                tally[SWAP_TRIES, turn % 2 : -1 : 2] += self.chains
            if draw:
                kept[:, drawn] = replicas.x[::rungs]
                drawn += 1
        tally[JUMPS] = devices.to_host(loops.jumps.view(-1, rungs).sum(0))
        tally[LEAPS] = devices.to_host(loops.leaps.view(-1, rungs).sum(0))
        tally[SWAPS], tally[FAULTS, 0] = devices.to_host(loops.swaps), int(replicas.faults)
        # Nothing is written until the device has no more chance to run out of memory.
        results = [devices.to_host(tensor) for tensor in (replicas.x, replicas.sets, kept)]
        for array, result in zip((batch.states, sets, draws), results, strict=True):
            array[...] = result.reshape(array.shape)
        output.tally[...] += tally
