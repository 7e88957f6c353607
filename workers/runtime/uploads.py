"""A job's uploads, each fetched from storage only if a reader asks for it."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack

from workers.broker import keys
from workers.broker.storage import Storage
from workers.context import LocalFile


class Uploads(Mapping[str, LocalFile]):
    """`names` has each file's name by id. The local copies last until `stack` closes."""

    def __init__(self, names: Mapping[str, str], storage: Storage, stack: ExitStack) -> None:
        self._names, self._storage, self._stack = names, storage, stack
        self._fetched: dict[str, LocalFile] = {}

    def __getitem__(self, file_id: str) -> LocalFile:
        if file_id not in self._fetched:
            name = self._names[file_id]
            path = self._stack.enter_context(self._storage.reading(keys.stored_file(file_id)))
            self._fetched[file_id] = LocalFile(name, path)
        return self._fetched[file_id]

    def __contains__(self, file_id: object) -> bool:
        return file_id in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
