"""Result arrays as npy files that are written and read a piece at a time."""

import os
from collections.abc import Sequence
from math import prod
from typing import IO, Any

import numpy as np

from workers.arrays import Array


def bytes_of(array: Array) -> memoryview:
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8).data


class ArrayFile:
    """An npy file of known shape. It is not mapped, so it never counts towards our memory."""

    def __init__(self, file: IO[bytes], shape: Sequence[int], dtype: np.dtype[Any]) -> None:
        self.file, self.shape, self.dtype = file, tuple(map(int, shape)), dtype
        header = {"descr": dtype.str, "fortran_order": False, "shape": self.shape}
        np.lib.format.write_array_header_1_0(file, header)
        file.flush()
        self.offset = file.tell()

    def _place(self, *index: int) -> int:
        before = sum(i * prod(self.shape[axis + 1 :]) for axis, i in enumerate(index))
        return self.offset + before * self.dtype.itemsize

    def write(self, block: Array, *index: int) -> None:
        """Elements that follow one another in the file, beginning at `index`."""
        data, place = bytes_of(block.astype(self.dtype, copy=False)), self._place(*index)
        while data:
            written = os.pwrite(self.file.fileno(), data, place)
            data, place = data[written:], place + written

    def write_draws(self, block: Array, chain: int, draw: int) -> None:
        if block.shape[1] == self.shape[1]:
            self.write(block, chain)
        else:
            for index, row in enumerate(block):
                self.write(row, chain + index, draw)

    def read(self, chains: slice, draws: slice) -> Array:
        rows, times = range(self.shape[0])[chains], range(self.shape[1])[draws]
        block = np.empty((len(rows), len(times), *self.shape[2:]), self.dtype)
        for row, target in zip(rows, block, strict=True):
            data, place = bytes_of(target), self._place(row, times.start)
            while data:
                if not (count := os.preadv(self.file.fileno(), [data], place)):
                    raise OSError("a result file was cut short")
                data, place = data[count:], place + count
        return block
