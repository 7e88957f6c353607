"""The base of the methods that sample any model on the CPU, one replica at a time.

A subclass sets the fields of its `Scheme`, and may name another `rule` or another `kernel`.
"""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import LEAP_STEPS, LEAPS_IN_A_ROW, Output, Span
from workers.pns.kernels.cpu.rules import MetropolisRule
from workers.pns.kernels.cpu.sampling import Log, walk
from workers.pns.methods.chains import Chains, Chunk, slices, space_for
from workers.pns.methods.protocol import NANOSECOND, SWAP_NANOSECONDS, SamplingMethod
from workers.pns.problem.model import Costs, Model


class OnCpu(SamplingMethod[Model]):
    rule: ClassVar[Any] = MetropolisRule()
    """How a proposal is accepted, unless the scheme is rejection-free."""
    kernel = staticmethod(walk)

    @abstractmethod
    def step_nanoseconds(self, costs: Costs, rate: float, blocks: float) -> float:
        """Of one replica, given the jumps and the ends of blocks in each step."""

    def step_seconds(self, model: Model, chains: int, acceptance: Array) -> float:
        scheme, costs = self.scheme, model.costs(self.scheme)
        blocks = 1 / scheme.block_steps + 1 / scheme.swap_steps + scheme.leaping / LEAP_STEPS
        each = SWAP_NANOSECONDS / scheme.swap_steps + 20 * blocks
        each += scheme.leaping * costs.leaping * LEAPS_IN_A_ROW / LEAP_STEPS
        each += costs.unseen + costs.choosing / scheme.block_steps
        each += self.step_nanoseconds(costs, float(acceptance.mean()), blocks)
        return chains * self.rungs * each * NANOSECOND

    def walk(
        self, model: Model, chains: Chains, span: Span, chunk: Chunk, context: Context
    ) -> None:
        def work(part: slice, rows: int = chunk.log_rows) -> tuple[Array, Log]:
            batch, held = chains.batch(part), chains.held[part]
            before = [array.copy() for array in (*batch, held)] if rows else []
            states: Array = np.empty((rows, len(model.names)), model.dtype)
            weights, owners = np.empty((2, rows), np.int64)
            log = Log(states, weights, owners, np.zeros(1, np.int64), held)
            output = Output(chunk.draws[part], np.zeros_like(chunk.tally))
            space = space_for(model, self.scheme, self.rungs)
            scheme, ladder = self.scheme, self.ladder
            self.kernel(model.target, scheme, self.rule, span, ladder, batch, space, output, log)
            if (count := int(log.filled[0])) <= rows:
                kept = states[:count], weights[:count], owners[:count] + part.start
                return output.tally, Log(*kept, log.filled, held)
            # The log was too short. The same streams make the same jumps again.
            for array, saved in zip((*batch, held), before, strict=True):
                array[...] = saved
            return work(part, count)

        for tally, log in context.map(work, slices(len(chains.states), context.threads)):
            chunk.tally[...] += tally
            chunk.jumps.append(log)
