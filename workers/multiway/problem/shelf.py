"""Where the things made from one upload are kept for the next job."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

from workers.cache import Key
from workers.context import Context

Value = TypeVar("Value")


@dataclass(frozen=True)
class Shelf:
    """Without a key, as for data that came inline, it keeps nothing."""

    key: Key | None = None

    def under(self, *parts: Hashable) -> "Shelf":
        """The place for what rests on these parts as well."""
        return Shelf(self.key and self.key.plus(*parts))

    def beside(self, upload: object, context: Context) -> "Shelf":
        """The place for what rests on another upload as well."""
        other = context.key_of(upload)
        return self.under(other) if other else Shelf()

    def keep(self, name: str, make: Callable[[], Value], context: Context) -> Value:
        return context.keep(self.under(name).key, make)
