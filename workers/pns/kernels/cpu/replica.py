"""What a kernel knows of the replica that it is moving."""

from typing import NamedTuple

from workers.arrays import Array
from workers.jit import inlined
from workers.pns.problem.targets import Scheme
from workers.stats.streams import close_stream, open_stream, uniform

# Places in `Replica.sums`.
VALUE, LOAD, UNDEFINED = 0, 1, 2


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


class Replica(NamedTuple):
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
def replica_in(
    space: Space, row: int, beta: float, reach: float, members: Array, offsets: Array
) -> Replica:
    x, field, sums = space.x[row], space.field[row], space.sums[row]
    rates, levels, stack, stream = space.rates, space.levels, space.stack, space.stream
    return Replica(beta, reach, x, field, sums, members, offsets, rates, levels, stack, stream)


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
def draw_subset(replica: Replica, total: int, size: int) -> None:
    """Shuffles a uniform subset of the first `total` members to the front."""
    for j in range(size):
        other = j + int(random(replica.stream) * (total - j))
        replica.members[j], replica.members[other] = replica.members[other], replica.members[j]


@inlined
def choose_moves(replica: Replica, scheme: Scheme, block: int) -> None:
    """The set of a block: a random one, or the moves (block·k + j) mod M."""
    if scheme.random_sets:
        draw_subset(replica, scheme.moves, scheme.set_size)
        return
    move = block % scheme.moves * scheme.set_size % scheme.moves
    for j in range(scheme.set_size):
        replica.members[j] = move
        move = move + 1 if move + 1 < scheme.moves else 0
