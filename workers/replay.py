"""CUDA graphs, which launch many kernels at once, and their release.

Destroying one graph while another is being captured is an error (pytorch/pytorch#161037). So no
graph is left to the garbage collector. Importing this module does not import torch.
"""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

if TYPE_CHECKING:
    import torch

_replays: WeakSet[Replay] = WeakSet()


class Replay:
    """Makes calls that recur: on CUDA each as one graph launch, elsewhere as they are.

    A function works in place on tensors that outlive it, with fixed shapes and without reading a
    value back. Each call has the effect of exactly one run: the first is an ordinary one, which
    lets CUDA's libraries set themselves up, and the second captures.

    A call is known by the function's name and its arguments. The function is not kept, so an
    object can replay its own methods and still be freed, graphs and all, with its last reference.
    """

    def __init__(
        self, device: torch.device | str, generators: Sequence[torch.Generator] = ()
    ) -> None:
        self._generators = generators
        self._on_cuda = uses_graphs(device)
        self._stream: Any = None
        self._graphs: dict[Hashable, torch.cuda.CUDAGraph | None] = {}
        _replays.add(self)

    def __call__(self, function: Callable[..., object], *arguments: Hashable) -> None:
        key = (function.__name__, *arguments)
        if not self._on_cuda:
            function(*arguments)
        elif key not in self._graphs:
            with self._aside():
                function(*arguments)
            self._graphs[key] = None
        else:
            graph = self._graphs[key] = self._graphs[key] or self._capture(function, arguments)
            graph.replay()

    def release(self) -> None:
        """Frees the graphs and their memory. Later calls capture them again."""
        while self._graphs:
            if graph := self._graphs.popitem()[1]:
                graph.reset()

    @contextmanager
    def _aside(self) -> Iterator[None]:
        """On a stream of its own, as a capture must be, and back again whatever happens."""
        import torch

        self._stream = self._stream or torch.cuda.Stream()
        self._stream.wait_stream(torch.cuda.current_stream())
        try:
            with torch.cuda.stream(self._stream):
                yield
        finally:
            torch.cuda.current_stream().wait_stream(self._stream)

    def _capture(
        self, function: Callable[..., object], arguments: Sequence[Hashable]
    ) -> torch.cuda.CUDAGraph:
        import torch

        graph = torch.cuda.CUDAGraph()
        for generator in self._generators:
            graph.register_generator_state(generator)
        with _no_collection(), self._aside(), torch.cuda.graph(graph, stream=self._stream):
            function(*arguments)
        return graph


def uses_graphs(device: torch.device | str) -> bool:
    return str(device).startswith("cuda")


def release_device(device: str) -> None:
    """Frees every graph of this process, and hands idle memory back to the driver."""
    for replay in list(_replays):
        replay.release()
    if uses_graphs(device) and "torch" in sys.modules:
        sys.modules["torch"].cuda.empty_cache()


@contextmanager
def _no_collection() -> Iterator[None]:
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
