"""Every walk, in the order in which `walk: auto` considers them."""

from schemas.mhar import Walk
from workers.mhar.methods.billiard import Billiard
from workers.mhar.methods.coordinate import Coordinate
from workers.mhar.methods.hit_and_run import HitAndRun
from workers.mhar.methods.protocol import Method, Moves
from workers.mhar.problem.body import Body

METHODS: dict[Walk, type[Method]] = {
    "billiard": Billiard,
    "coordinate": Coordinate,
    "hit_and_run": HitAndRun,
}


def method_for(body: Body, moves: Moves) -> Method:
    return METHODS[moves.walk](body, moves)
