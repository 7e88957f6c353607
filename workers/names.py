"""The names by which users refer to variables, reactions and nodes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import islice
from typing import overload

import numpy as np
from scipy.sparse import csr_array

from schemas.arrays import Constraint
from schemas.errors import invalid_at
from workers.arrays import Array

MOST_COMPARED = 20_000  # names, in the search for the nearest; difflib takes 10 µs for each
# An int64 as Python prints it. Any other spelling, such as 007, is another name.
WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def pointer_to(pointer: str, key: str | int) -> str:
    """The JSON pointer one level down, escaped as RFC 6901 asks."""
    return f"{pointer}/{str(key).replace('~', '~0').replace('/', '~1')}"


class NumberLabels(Sequence[str]):
    """Labels that are whole numbers, in rising order, held without a string for each."""

    def __init__(self, numbers: Array) -> None:
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        chosen = self.numbers[index]
        return list(map(str, chosen.tolist())) if isinstance(index, slice) else str(chosen)

    def __iter__(self) -> Iterator[str]:
        return map(str, self.numbers.tolist())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, NumberLabels):
            return np.array_equal(self.numbers, other.numbers)
        return isinstance(other, Sequence) and len(self) == len(other) and list(self) == list(other)

    def find(self, name: str) -> int | None:
        if not WHOLE_NUMBER.fullmatch(name):
            return None
        place = int(np.searchsorted(self.numbers, int(name)))
        return place if place < len(self) and self.numbers[place] == int(name) else None


class Names:
    """Finds entries by their labels or, where a problem has none, by their indices as text.

    With `numbered`, the labels are our own (x0, x1, …), and an index is taken as well. Without
    `ordered`, the user has given them in two orders, so nothing can be matched by position.
    """

    def __init__(
        self,
        labels: Sequence[str] | None,
        count: int,
        noun: str = "variable",
        numbered: bool = False,
        ordered: bool = True,
    ) -> None:
        self.labels, self.count, self.noun = labels, count, noun
        self.numbered = numbered or labels is None
        self.ordered = ordered

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> str:
        return str(index) if self.labels is None else self.labels[index]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {label: index for index, label in enumerate(self.labels or ())}

    def find(self, name: str) -> int | None:
        if isinstance(self.labels, NumberLabels):
            return self.labels.find(name)
        if name in self._places:
            return self._places[name]
        is_index = self.numbered and WHOLE_NUMBER.fullmatch(name) and 0 <= int(name) < self.count
        return int(name) if is_index else None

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
