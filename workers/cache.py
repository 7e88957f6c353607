"""What a worker keeps of the files that it has read, so that the next job need not read them."""

import sys
from collections import OrderedDict
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from schemas.results import Notice

SAMPLED_ITEMS = 64  # of a long list of names, to judge the size of all
_PLAIN = (str, bytes, int, float, type, np.generic)


@dataclass(frozen=True)
class Key:
    """What a value was made from: the contents of uploads, and whatever else decided it."""

    parts: tuple[Hashable, ...]
    files: frozenset[str] = field(compare=False)
    """The ids of those uploads. Another upload of the same contents gives an equal key."""

    def plus(self, *parts: Hashable) -> Self:
        """The key of something made from this value and from `parts`, which may be keys too."""
        others = [part.files for part in parts if isinstance(part, Key)]
        return type(self)((*self.parts, *parts), self.files.union(*others))


@dataclass
class Entry:
    value: Any
    warnings: list[Notice]
    """Those that making it gave, to give again."""
    size: int
    sources: set[frozenset[str]]
    """It is kept while all the uploads of any one of these exist."""


class Cache:
    """Up to `capacity` bytes. What was used longest ago goes first."""

    def __init__(self, capacity: int = 0) -> None:
        self.capacity = capacity
        self._entries: OrderedDict[Key, Entry] = OrderedDict()

    @property
    def size(self) -> int:
        return sum(entry.size for entry in self._entries.values())

    def files(self) -> set[str]:
        return {id_ for entry in self._entries.values() for ids in entry.sources for id_ in ids}

    def get(self, key: Key) -> Entry | None:
        if entry := self._entries.get(key):
            self._entries.move_to_end(key)
            entry.sources.add(key.files)
        return entry

    def put(self, key: Key, value: Any, warnings: list[Notice]) -> None:
        if (size := size_of(value)) > self.capacity:
            return
        self._entries[key] = Entry(value, warnings, size, {key.files})
        while self.size > self.capacity:
            self._entries.popitem(last=False)

    def forget(self, gone: Collection[str]) -> None:
        """Drops what was made from uploads that no longer exist."""
        for key, entry in list(self._entries.items()):
            entry.sources = {ids for ids in entry.sources if ids.isdisjoint(gone)}
            if not entry.sources:
                del self._entries[key]


def freeze(value: Any) -> None:
    """Makes every array in it read-only, for NumPy and for kernels."""
    for part in _parts(value, set()):
        if isinstance(part, np.ndarray):
            part.flags.writeable = False


def size_of(value: Any) -> int:
    size = 0
    for part in _parts(value, set()):
        size += part.nbytes if isinstance(part, np.ndarray) else sys.getsizeof(part)
        if _is_long_and_plain(part):
            items = part.items() if isinstance(part, dict) else part
            first = [item for item, _ in zip(items, range(SAMPLED_ITEMS), strict=False)]
            size += len(part) * sum(map(sys.getsizeof, first)) // SAMPLED_ITEMS
    return size


def _is_long_and_plain(value: Any) -> bool:
    if not isinstance(value, list | tuple | dict) or len(value) <= SAMPLED_ITEMS:
        return False
    return isinstance(next(iter(value.values() if isinstance(value, dict) else value)), _PLAIN)


def _parts(value: Any, seen: set[int]) -> Iterator[Any]:
    """The value and all that it holds, once each, but for the items of long lists of names."""
    if id(value) in seen:
        return
    seen.add(id(value))
    yield value
    if isinstance(value, _PLAIN) or callable(value) or _is_long_and_plain(value):
        return
    held = value if isinstance(value, list | tuple | dict) else getattr(value, "__dict__", {})
    for part in held.values() if isinstance(held, dict) else held:
        yield from _parts(part, seen)
