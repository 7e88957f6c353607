"""What the kernels of both back ends are given."""

from typing import NamedTuple

from workers.arrays import Array

# The least slack that a rate is divided by, so that rounding never flips a sign.
TINY = 1e-30


class Gradient(NamedTuple):
    """The potential's gradient is base − gaps·pull. Unless it is curved, only base has rows."""

    base: Array
    pull: Array
    hessian: Array


class Geometry(NamedTuple):
    """The body along the axes in which directions are drawn."""

    A: Array
    """(rows, dimension): the rate at which each slack falls along each axis."""
    gradient: Gradient | None
    """None for the uniform density."""
    precision: str


class Stretch(NamedTuple):
    """The steps of one call of a kernel, and room for the draws among them."""

    clock: int
    """The steps that the chains took before."""
    steps: int
    due: Array
    """The step, from 0, that makes each draw. One entry more lies beyond the last step."""
    gaps: Array
    """(chains, draws, dimension), for the kernel to fill."""


class Flights(NamedTuple):
    """What the billiard walk's flights have in common."""

    mirrors: Array
    """(rows, rows): a reflection at facet j changes the rates r by −rⱼ·mirrors[j]."""
    longest: float
    most_events: int
    """A flight with more is undone, which keeps the law since its reverse has as many."""
