"""What the kernels of every back end are given, and what they agree on."""

from typing import NamedTuple

from numba.extending import register_jitable

from workers.arrays import Array

# Every move probability is multiplied by this. Moves that are always accepted could otherwise
# lock to the block length or to the spacing of the draws, and hide states for ever.
LAZINESS = 0.99
# Floating-point fields are rebuilt after this many flips per variable, at the price of one.
FLIPS_PER_REFRESH = 64
NEVER = 2**60  # as a number of steps
# Rows of a tally, which has a column for each rung.
JUMPS, SWAPS, SWAP_TRIES, FAULTS, LEAPS, LEAP_TRIES = range(6)
TALLY_ROWS = 6
# A replica that leaps does so every so many steps, with so many tries.
LEAP_STEPS, LEAPS_IN_A_ROW = 50, 6
# A leap's fresh noise is log-uniform on this range, and cut at 1, where it forgets its origin.
LEAP_NOISE = (0.05, 8.0)


class Ladder(NamedTuple):
    """The temperatures, coldest first; without tempering, β alone. Rung 0 is sampled."""

    betas: Array
    reaches: Array
    """Each rung's factor on continuous offsets."""


class Batch(NamedTuple):
    """The chains of one call, which it changes in place. Sets stay with their rung in a swap."""

    states: Array
    """(chains, rungs, variables)."""
    members: Array
    offsets: Array
    """Like `members`, (chains, rungs, …): the partial sets."""
    streams: Array
    """(chains, 4)."""


class Output(NamedTuple):
    draws: Array
    """(chains, draws, variables)."""
    tally: Array


class Span(NamedTuple):
    """Steps `clock` to `end`, with a draw at `first_draw` and at every `spacing` after it."""

    clock: int
    end: int
    first_draw: int
    spacing: int


class Cooling(NamedTuple):
    """β over a run of `length` iterations, of which `first` to `last` are to be made now."""

    beta_start: float
    beta_end: float
    geometric: bool
    length: int
    first: int
    last: int


class Best(NamedTuple):
    """The best state of each run so far, and its f. A run stops once that is `enough`."""

    states: Array
    f: Array
    enough: float


@register_jitable
def next_pause(
    span: Span, now: int, drawn: int, swap_steps: int, most: int
) -> tuple[int, int, bool]:
    """The step, at most `most` after `now`, at which the chains must next pause.

    Also the number of the round of swaps that is due there, or 0; and whether a draw is due.
    """
    turn, draw_at = now // swap_steps + 1, span.first_draw + drawn * span.spacing
    until = min(span.end, draw_at, turn * swap_steps, now + most)
    return until, turn if until == turn * swap_steps else 0, until == draw_at


@register_jitable
def steps_to_leap(leaping: bool, now: int) -> int:
    return LEAP_STEPS - now % LEAP_STEPS if leaping else NEVER
