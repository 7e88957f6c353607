"""Every walk, in the order in which `walk: auto` considers them."""

from schemas.errors import invalid_at
from workers.mhar.methods.billiard import Billiard
from workers.mhar.methods.coordinate import Coordinate
from workers.mhar.methods.hamiltonian import DenseHamiltonian, SparseHamiltonian
from workers.mhar.methods.hit_and_run import HitAndRun
from workers.mhar.methods.protocol import Method, Moves
from workers.mhar.methods.slices import Slices
from workers.mhar.methods.sparse_billiard import SparseBilliard
from workers.mhar.problem.body import AnyBody

METHODS: list[type[Method]] = [
    Billiard,
    SparseBilliard,
    Coordinate,
    HitAndRun,
    DenseHamiltonian,
    SparseHamiltonian,
    Slices,
]


def method_for(body: AnyBody, moves: Moves) -> Method:
    """The first method of that walk which applies to the body."""
    named = [method for method in METHODS if method.walk == moves.walk]
    for method in named:
        if method.applies(body):
            return method(body, moves)
    raise invalid_at(
        "/options/walk", f"is {moves.walk}, which needs {named[0].needs}; leave `walk` out"
    )
