"""Feeds the torch kernels, behind the same four methods as the numba engine."""

from functools import partial

import numpy as np
import torch

from workers.context import Context
from workers.devices import Replay, open_generator, seed_generator, to_host, torch_device
from workers.mhar.course import Course
from workers.mhar.independent import TINY
from workers.mhar.torch_walks import make_walk
from workers.sampler import Array
from workers.stats.streams import derive_seed

# Steps in the longest CUDA graph; any number of steps is made of graphs of powers of two.
GRAPH_STEPS = 64
# On fewer slacks than this, threads spend longer meeting after each operation than working.
THREADED_SLACKS = 2**16


class Team:
    """A walk with its graphs, which stay bound to its tensors and its generator."""

    def __init__(self, course: Course, chains: int, device: str) -> None:
        self.generator = open_generator(device, seed_generator(device, 0))
        self.walk = make_walk(course, chains, self.generator, device)
        self.longest = 1 if course.moves.walk == "billiard" else GRAPH_STEPS
        self._replays = {
            1 << power: Replay(partial(self.walk.steps, 1 << power), device, [self.generator])
            for power in range(self.longest.bit_length())
        }

    def take(self, steps: int) -> None:
        while steps:
            count = min(self.longest, 1 << (steps.bit_length() - 1))
            self._replays[count]()
            steps -= count


class TorchEngine:
    def __init__(self, course: Course, context: Context) -> None:
        self.course, self.device = course, str(torch_device(context))
        self._threads = context.threads
        self._teams: dict[int, Team] = {}

    def block(self, chains: int, clock: int) -> int:
        return 2**20

    def load(self, slack: Array) -> Team:
        chains = len(slack)
        torch.set_num_threads(self._threads if slack.size > THREADED_SLACKS else 1)
        if chains not in self._teams:
            # Teams differ by one chain at most. Any other size is from before memory ran out.
            self._teams = {n: team for n, team in self._teams.items() if abs(n - chains) == 1}
            self._teams[chains] = Team(self.course, chains, self.device)
        team = self._teams[chains]
        team.walk.slack.copy_(torch.from_numpy(slack).T).clamp_(min=TINY)
        return team

    def unload(self, team: Team, chains: int) -> Array:
        return to_host(team.walk.slack.T).astype(np.float64, copy=False)

    def move(
        self,
        team: Team,
        streams: Array,
        clock: int,
        steps: int,
        until: int,
        thinning: int,
        gaps: Array,
    ) -> int:
        """The streams only name the team here: each call seeds torch from them and the clock."""
        team.generator.manual_seed(derive_seed(int(streams[0, 0]), clock))
        team.walk.clock.fill_(clock)
        chains, draws, dimension = gaps.shape
        kept = team.walk.empty(draws, dimension, chains)
        for draw in range(draws):
            team.take(thinning if draw else until)
            steps -= thinning if draw else until
            kept[draw] = team.walk.slack[:dimension]
        team.take(steps)
        gaps[:] = to_host(kept.permute(2, 0, 1))
        return 0
