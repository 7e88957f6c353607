"""What a kernel knows of the replica that it is moving, and of the algorithm."""

from typing import NamedTuple

from workers.jit import inlined
from workers.sampler import Array
from workers.stats.streams import close_stream, open_stream, uniform

# Every move probability is multiplied by this. Moves that are always accepted could otherwise
# lock to the block length or to the spacing of the draws, and hide states for ever.
LAZINESS = 0.99

# Places in `Walker.sums`.
VALUE, LOAD, UNDEFINED = 0, 1, 2
# Rows of a tally, which has a column for each rung.
JUMPS, SWAPS, SWAP_TRIES, TILE_FLIPS, FAULTS = range(5)
TALLY_ROWS = 5


class Rule(NamedTuple):
    """An algorithm. The paper's eleven are combinations of the first four fields."""

    rejection_free: bool
    partial: bool
    random_sets: bool
    basic: bool
    """A new set after every jump, in place of every `block_steps` steps. This is biased."""
    moves: int
    set_size: int
    block_steps: int
    swap_steps: int


class Space(NamedTuple):
    """One thread's work space. The first three have a row for each rung."""

    x: Array
    field: Array
    sums: Array
    order: Array
    """The row that holds the state of each rung."""
    rates: Array
    levels: Array
    stack: Array
    stream: Array


class Walker(NamedTuple):
    """Views of one replica."""

    beta: float
    reach: float
    """The factor on continuous offsets."""
    x: Array
    field: Array
    sums: Array
    members: Array
    """A permutation of the moves, which begins with the partial set."""
    offsets: Array
    rates: Array
    levels: Array
    stack: Array
    stream: Array


@inlined
def walker(
    space: Space, row: int, beta: float, reach: float, members: Array, offsets: Array
) -> Walker:
    x, field, sums = space.x[row], space.field[row], space.sums[row]
    rates, levels, stack, stream = space.rates, space.levels, space.stack, space.stream
    return Walker(beta, reach, x, field, sums, members, offsets, rates, levels, stack, stream)


@inlined
def random(streams: Array) -> float:
    """A uniform number strictly between 0 and 1, from a (4, 1) stream."""
    stream, u = uniform(open_stream(streams, 0))
    close_stream(streams, 0, stream)
    return u


@inlined
def copy(source: Array, destination: Array) -> None:
    for i in range(len(source)):
        destination[i] = source[i]


@inlined
def draw_subset(w: Walker, total: int, size: int) -> None:
    """Shuffles a uniform subset of the first `total` members to the front."""
    for j in range(size):
        other = j + int(random(w.stream) * (total - j))
        w.members[j], w.members[other] = w.members[other], w.members[j]


@inlined
def choose_moves(w: Walker, rule: Rule, block: int) -> None:
    """The set of a block: a random one, or the moves (block·k + j) mod M."""
    if rule.random_sets:
        draw_subset(w, rule.moves, rule.set_size)
        return
    move = block % rule.moves * rule.set_size % rule.moves
    for j in range(rule.set_size):
        w.members[j] = move
        move = move + 1 if move + 1 < rule.moves else 0
