"""The names by which users refer to variables, reactions and nodes."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import islice

import numpy as np
from scipy.sparse import csr_array

from schemas.arrays import Constraint
from schemas.errors import invalid_at
from workers.arrays import Array

MOST_COMPARED = 20_000  # names, in the search for the nearest; difflib takes 10 µs for each


def pointer_to(pointer: str, key: str | int) -> str:
    """The JSON pointer one level down, escaped as RFC 6901 asks."""
    return f"{pointer}/{str(key).replace('~', '~0').replace('/', '~1')}"


class Names:
    """Finds entries by their labels or, where a problem has none, by their indices as text.

    With `numbered`, the labels are our own (x0, x1, …), and an index is taken as well.
    """

    def __init__(
        self,
        labels: Sequence[str] | None,
        count: int,
        noun: str = "variable",
        numbered: bool = False,
    ) -> None:
        self.labels, self.count, self.noun = labels, count, noun
        self.numbered = numbered or labels is None

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> str:
        return str(index) if self.labels is None else self.labels[index]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {label: index for index, label in enumerate(self.labels or ())}

    def find(self, name: str) -> int | None:
        if name in self._places:
            return self._places[name]
        is_index = name.isascii() and name.isdigit() and len(name) < 20 and str(int(name)) == name
        return int(name) if self.numbered and is_index and int(name) < self.count else None

    def index(self, name: str, pointer: str) -> int:
        if (index := self.find(name)) is None:
            raise invalid_at(pointer, self.unknown(name))
        return index

    def indices(self, names: Iterable[str], pointer: str) -> Array:
        """For a list of names, or the keys of an object, at `pointer`."""
        return np.array([self.index(name, pointer) for name in names], np.int64)

    def unknown(self, name: str) -> str:
        """What to say of a name that is not here, with the nearest that is."""
        fault = f"there is no {self.noun} {name!r}"
        if self.labels is None:
            return f"{fault}; they have no names, so use their numbers, '0' to '{self.count - 1}'"
        if nearest := self._nearest(name):
            return f"{fault}; did you mean {nearest!r}? Names must match exactly"
        return f"{fault}; the names begin {', '.join(map(repr, self.labels[:3]))}"

    def _nearest(self, name: str) -> str | None:
        wanted = name.strip().casefold()
        folded = {label.casefold(): label for label in self.labels or ()}
        if wanted in folded:
            return folded[wanted]
        alike = sorted(folded, key=lambda label: label[:2] != wanted[:2])
        matches = get_close_matches(wanted, list(islice(alike, MOST_COMPARED)), n=1)
        return folded[matches[0]] if matches else None

    def rows(
        self, constraints: Sequence[Constraint], pointer: str
    ) -> tuple[csr_array, Array, Array]:
        """A, low and high of low ≤ A·x ≤ high, with ±∞ for an open side."""
        places, columns = [], []
        data: list[float] = []
        for place, constraint in enumerate(constraints):
            columns += self.indices(constraint.terms, f"{pointer}/{place}/terms").tolist()
            places += [place] * len(constraint.terms)
            data += constraint.terms.values()
        A = csr_array((data, (places, columns)), (len(constraints), self.count), np.float64)
        low = [-np.inf if one.low is None else one.low for one in constraints]
        high = [np.inf if one.high is None else one.high for one in constraints]
        return A, np.array(low, np.float64), np.array(high, np.float64)
