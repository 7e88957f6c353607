"""An absorbing Markov chain as x = H·x + b. H is its transitions from the other states."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import connected_components

from schemas.errors import Refusal, invalid_at
from workers.arrays import Array
from workers.multiway.problem.matrices import called, refuse_negative
from workers.names import Names

# Probabilities typed to six digits, or held in single precision, miss a sum of 1 by this much.
SUM_TOLERANCE = 1e-5
MOST_NAMED = 5
_POINTER = "/problem/transitions"


@dataclass(frozen=True)
class Chain:
    matrix: csr_array
    absorbing: Array
    """Whether each state ends the chain."""

    @classmethod
    def of(cls, transitions: csr_array, ends: Array | None, states: Names) -> "Chain":
        """`ends` are the absorbing states; by default, those with no way out."""
        refuse_negative(transitions, states, _negative_probability)
        entries, sums = np.diff(transitions.indptr), transitions.sum(axis=1)
        absorbing = entries == (transitions.diagonal() > 0)
        sums[entries == 0] = 1.0  # an edge list gives such a state no line
        if ends is not None:
            absorbing = np.zeros(len(sums), np.bool_)
            absorbing[ends], sums[ends] = True, 1.0
        _require_sums(transitions, sums, states)
        matrix = csr_array(diags_array(~absorbing / sums) @ transitions)
        matrix.eliminate_zeros()
        matrix.sort_indices()
        if len(traps := closed_classes(matrix, absorbing)):
            raise _never_absorbed(traps, states)
        return cls(matrix, absorbing)

    def steps(self) -> Array:
        """b for the mean number of steps."""
        return (~self.absorbing).astype(np.float64)

    def chances(self, reach: Array, states: Names) -> Array:
        """b for the chance of ending in one of the states `reach`."""
        if not self.absorbing[reach].all():
            place = int(self.absorbing[reach].argmin())
            raise invalid_at(
                f"/problem/reach/{place}",
                f"state {called(states, reach[place])} does not end the chain; list it in "
                "`absorbing`, together with all the other states that do",
            )
        b = np.zeros(len(states))
        b[reach] = 1.0
        return b


def closed_classes(matrix: csr_array, exits: Array) -> Array:
    """The first state of each set that is never left, and holds none of those marked in `exits`."""
    count, labels = connected_components(matrix, connection="strong")
    sources = np.repeat(labels, np.diff(matrix.indptr))
    left = np.zeros(count, np.bool_)
    left[sources[sources != labels[matrix.indices]]] = left[labels[exits]] = True
    return np.sort(np.unique(labels, return_index=True)[1][~left])


def _negative_probability(source: str, target: str, value: float) -> Refusal:
    fault = f"the probability of going from state {source} to state {target} is {value:g}"
    return invalid_at(_POINTER, f"{fault}, but must not be negative")


def _require_sums(transitions: csr_array, sums: Array, states: Names) -> None:
    wrong = np.flatnonzero(np.abs(sums - 1) > SUM_TOLERANCE)
    if not len(wrong):
        return
    advice = "give every transition, those into absorbing states too, as a share of its row"
    if np.abs(transitions.sum(axis=0) - 1).max() <= SUM_TOLERANCE:
        advice = "its columns sum to 1, so transpose it"
    raise invalid_at(
        _POINTER,
        f"the probabilities of going on from state {called(states, wrong[0])} sum to "
        f"{sums[wrong[0]]:.7g}, not to 1 ({len(wrong):,} of {len(sums):,} rows do not); {advice}",
    )


def _never_absorbed(traps: Array, states: Names) -> Refusal:
    named = ", ".join(called(states, state) for state in traps[:MOST_NAMED])
    more = f" and {len(traps) - MOST_NAMED:,} more" if len(traps) > MOST_NAMED else ""
    subject, them = ("State", "it") if len(traps) == 1 else ("Each of the states", "them")
    return Refusal(
        "not_convergent",
        f"{subject} {named}{more} is never absorbed: no path leads from it to an absorbing state. "
        f"Mend the transitions, or list {them} in `absorbing`, together with all the other states "
        "that end the chain.",
    )
