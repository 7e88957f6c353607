"""Stand-ins for a GPU. Both run torch on the CPU."""

import gc
import json
import weakref
from contextlib import contextmanager, nullcontext
from types import SimpleNamespace

import torch

from schemas.requests import parse_request
from workers import replay
from workers.context import Context, Placement, Speed
from workers.kinds import sampler_for
from workers.placement import place_job

# About a data centre's card.
FAST = Speed(launch=2**-19, bandwidth=2**41, flops=2**44)
SLOW = Speed(launch=2**-10, bandwidth=2**30, flops=2**30)


def gpu_worker(speed=FAST, **more):
    """A worker that counts as if its device had this speed."""
    return Context(placement=Placement(speed), **more)


def planned(request, worker):
    """The plan of a job with `backend: auto`, and the context after making it."""
    parsed, sampler = parse_request(json.dumps(request).encode()), sampler_for(request["kind"])
    context = Context(threads=worker.threads, placement=place_job("auto", worker))
    return sampler.prepare(sampler.read(parsed, context), parsed, context), context


class Graphs:
    """Torch's CUDA graphs, as far as the order of capturing, replaying and freeing them goes.

    A capture runs the function in place of the replay that follows it, and later replays run it.
    """

    def __init__(self, monkeypatch):
        self.captures, self.collecting, self._made = 0, [], weakref.WeakSet()
        stream = SimpleNamespace(wait_stream=lambda other: None)
        call, graphs = replay.Replay.__call__, self

        class Graph:
            held = fresh = False

            def register_generator_state(self, generator):
                pass

            def replay(self):
                assert self.held
                if not self.fresh:
                    graphs._function(*graphs._arguments)
                self.fresh = False

            def reset(self):
                self.held = False

        def noting(self, function, *arguments):
            graphs._function, graphs._arguments = function, arguments
            try:
                call(self, function, *arguments)
            finally:
                graphs._function = None

        monkeypatch.setattr(replay, "uses_graphs", lambda device: True)
        monkeypatch.setattr(replay.Replay, "__call__", noting)
        monkeypatch.setattr(torch.cuda, "CUDAGraph", Graph)
        monkeypatch.setattr(torch.cuda, "graph", self._capture)
        monkeypatch.setattr(torch.cuda, "stream", nullcontext)
        monkeypatch.setattr(torch.cuda, "Stream", lambda: stream)
        monkeypatch.setattr(torch.cuda, "current_stream", lambda: stream)

    @property
    def held(self):
        """The graphs that hold memory."""
        return sum(graph.held for graph in self._made)

    @contextmanager
    def _capture(self, graph, stream):
        self.captures += 1
        self.collecting.append(gc.isenabled())
        self._made.add(graph)
        graph.held = graph.fresh = True
        yield
