"""What the results of all kinds share."""

from typing import Literal

from schemas.base import Output

Backend = Literal["numba", "torch"]


class Notice(Output):
    """A warning: something to know before relying on a result."""

    code: str
    """A stable name to branch on."""
    detail: str
    """What happened, and what to do about it."""


class Findings(Output):
    """What every sampler reports. Each kind adds its own fields and its resolved `options`."""

    backend: Backend
    """The kernels that did the sampling."""
    converged: bool
    """False if the result cannot be trusted; `warnings` then says why."""
    steps: int
    """Steps of all chains together."""


class ArrayInfo(Output):
    """An array that can be downloaded."""

    name: str
    """Its name in `GET /v1/jobs/{id}/arrays/{name}`."""
    shape: list[int]
    """The length of each axis."""
    dtype: str
    """The NumPy name of its element type."""


class Timings(Output):
    """Seconds spent in each phase."""

    read_seconds: float
    """Reading the request and its files."""
    prepare_seconds: float
    """Preparing the problem, pilot runs included."""
    sample_seconds: float
    """Sampling, burn-in and writing included; with shards, that of the slowest."""
    summarize_seconds: float
    """Estimates and diagnostics."""


class RunFacts(Output):
    """What the runtime adds to a sampler's findings to make a result."""

    format_version: int
    """The version of the stored result."""
    seed: int
    """The seed that repeats this result."""
    device: str
    """Where the kernels ran: `cpu` or `cuda:N`."""
    device_reason: str | None = None
    """Why they ran there."""
    shards: int
    """The number of parts that the job ran in."""
    warnings: list[Notice]
    """What to know before relying on the result."""
    arrays: list[ArrayInfo]
    """The arrays that can be downloaded."""
    timings: Timings
    """Seconds spent in each phase."""
