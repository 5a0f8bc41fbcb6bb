"""Arrays as long as a week of samples, in the memory of a day.

A long array lies in a nameless temporary file and is an ordinary array to its users. Code that
goes through it by `pieces` keeps only one piece in memory. Other code gets the same result, and
only needs more memory.
"""

import math
import mmap
import os
import tempfile
import weakref
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike

from kcalibrate.base.arrays import Floats, Ints

ROWS = 2**16  # of a piece: few enough for the processor's cache
MOST_ROWS = 9_000_000  # of one array in memory: 25 hours at 100 Hz
MOST_BYTES = 550 * 2**20  # of all these arrays in memory

_in_memory: weakref.WeakValueDictionary[int, np.ndarray] = weakref.WeakValueDictionary()
_on_disk: weakref.WeakSet[mmap.mmap] = weakref.WeakSet()


def allocate(shape: tuple[int, ...], dtype: DTypeLike = float) -> np.ndarray:
    """Return an empty array, each of whose columns is contiguous."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    if shape[0] <= ROWS:
        return np.empty(shape, dtype, order="F")
    if _fits(shape[0], size):
        array = np.empty(shape, dtype, order="F")
        _in_memory[id(array)] = array
        return array
    with tempfile.TemporaryFile() as file:
        if hasattr(os, "posix_fallocate"):  # a full disk is then an error, not a crash
            os.posix_fallocate(file.fileno(), 0, size)
        file.truncate(size)
        return _mapped(file, dtype).reshape(shape, order="F")


def _fits(rows: int, size: int) -> bool:
    return rows <= MOST_ROWS and size + sum(a.nbytes for a in _in_memory.values()) <= MOST_BYTES


def _mapped(file: IO[bytes], dtype: DTypeLike) -> np.ndarray:
    file.flush()
    memory = mmap.mmap(file.fileno(), 0)
    _on_disk.add(memory)
    return np.frombuffer(memory, dtype)


def release() -> None:
    """Let go of what has been read from the temporary files. It stays in them."""
    if hasattr(mmap, "MADV_DONTNEED"):
        for memory in _on_disk:
            memory.madvise(mmap.MADV_DONTNEED)


def pieces(count: int, size: int | None = None) -> Iterator[slice]:
    size = size or ROWS
    for first in range(0, count, size):
        yield slice(first, min(first + size, count))
        release()


def piecewise(function: Callable[..., np.ndarray], *arrays: np.ndarray) -> np.ndarray:
    """Apply a function that treats each row by itself, a piece at a time."""
    if len(arrays[0]) <= ROWS:
        return function(*arrays)
    form = function(*(array[:1] for array in arrays))
    output = allocate((len(arrays[0]), *form.shape[1:]), form.dtype)

    def fill(rows: slice) -> None:
        output[rows] = function(*(array[rows] for array in arrays))

    each_piece(fill, len(output))
    return output


def in_threads(work: Callable[..., None], tasks: Sequence[tuple[Any, ...]]) -> None:
    """Do the tasks on as many threads as Snakemake grants the job in OMP_NUM_THREADS."""
    granted = os.getenv("OMP_NUM_THREADS", "")
    threads = min(len(tasks), int(granted) if granted.isdigit() else min(os.cpu_count() or 1, 4))
    if threads < 2:
        for task in tasks:
            work(*task)
        return
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(work, *zip(*tasks, strict=True)))


def each_piece(work: Callable[[slice], None], count: int) -> None:
    """Do the work on each piece of so many rows, in threads and in any order."""

    def segment(first: int) -> None:
        for rows in pieces(min(count - first, 16 * ROWS)):
            work(slice(first + rows.start, first + rows.stop))

    in_threads(segment, [(first,) for first in range(0, count, 16 * ROWS)])


def where(function: Callable[..., np.ndarray], *arrays: np.ndarray) -> Ints:
    """Return the rows of which a function holds."""
    by_piece = {-1: np.empty(0, int)}

    def look(rows: slice) -> None:
        by_piece[rows.start] = rows.start + np.flatnonzero(function(*(a[rows] for a in arrays)))

    each_piece(look, len(arrays[0]))
    return np.concatenate([by_piece[first] for first in sorted(by_piece)])


def total(function: Callable[..., Any], *arrays: np.ndarray) -> Any:
    """Return the sum over the pieces of what a function gives."""
    return sum(function(*(a[rows] for a in arrays)) for rows in pieces(max(1, len(arrays[0]))))


def gather(array: np.ndarray, rows: Ints) -> np.ndarray:
    """Return `array[rows]`, for rising rows."""
    return np.concatenate([array[:0], *(array[rows[run]] for run in groups(rows))])


def groups(rows: Ints) -> Iterator[slice]:
    """Yield the runs of these row numbers that lie within a few pieces of an array."""
    edges = [0, *(np.flatnonzero(np.diff(rows // (4 * ROWS))) + 1).tolist(), len(rows)]
    for i in range(len(edges) - 1 if len(rows) else 0):
        yield slice(edges[i], edges[i + 1])
        release()


def each_group(work: Callable[[slice], None], rows: Ints) -> None:
    """Do the work on each of the `groups` of these rows, in threads and in any order."""

    def then_release(run: slice) -> None:
        work(run)
        release()

    in_threads(then_release, [(run,) for run in groups(rows)])


def search(rising: Floats, values: Floats) -> Ints:
    """Return what `np.searchsorted` would, with little of a long array in memory."""
    if len(rising) <= ROWS:
        return np.searchsorted(rising, values)
    parts = [np.searchsorted(rising, values[rows]) for rows in pieces(len(values), 256)]
    return np.concatenate([np.empty(0, int), *parts])


def compress(array: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Return `array[kept]`, for a mask."""
    compressed, at = allocate((int(np.count_nonzero(kept)), *array.shape[1:]), array.dtype), 0
    for rows in pieces(len(array)):
        piece = array[rows][kept[rows]]
        compressed[at : at + len(piece)] = piece
        at += len(piece)
    return compressed


def concatenate(arrays: Sequence[np.ndarray]) -> np.ndarray:
    shape = (sum(map(len, arrays)), *arrays[0].shape[1:])
    joined, at = allocate(shape, np.result_type(*{array.dtype for array in arrays})), 0
    for array in arrays:
        for rows in pieces(len(array)):
            joined[at + rows.start : at + rows.stop] = array[rows]
        at += len(array)
    return joined


def side_by_side(columns: Sequence[Floats]) -> Floats:
    table = allocate((len(columns[0]), len(columns)))

    def fill(rows: slice) -> None:
        for i, column in enumerate(columns):
            table[rows, i] = column[rows]

    each_piece(fill, len(table))
    return table


class Collector:
    """An array that arrives in parts, to a length that is not known before."""

    def __init__(self, dtype: DTypeLike = float, columns: int | None = None) -> None:
        self._row = () if columns is None else (columns,)
        self._held, self._count = np.empty((0, *self._row), dtype), 0
        self._file: IO[bytes] | None = None

    def add(self, part: np.ndarray) -> None:
        with self.room_for(len(part)) as room:
            room[:] = part

    @contextmanager
    def room_for(self, count: int) -> Iterator[np.ndarray]:
        """Give the next rows, to be filled where they are."""
        held, end = self._held, self._count + count
        if not self._file and end > len(held):
            rows = MOST_ROWS if self._count else end  # what stays untouched takes no memory
            if end <= rows and _fits(rows, rows * math.prod(self._row) * held.itemsize):
                self._held = allocate((rows, *self._row), held.dtype)
                self._held[: self._count] = held[: self._count]
            else:
                self._file = tempfile.TemporaryFile()  # noqa: SIM115
                for piece in pieces(self._count):
                    self._file.write(np.ascontiguousarray(held[piece]).data)
                self._held = np.empty((0, *self._row), held.dtype)
        if self._file:
            yield (part := np.empty((count, *self._row), held.dtype))
            self._file.write(part.data)
        else:
            yield self._held[self._count : end]
        self._count = end

    def array(self) -> np.ndarray:
        if not self._file:
            filled = self._held[: self._count]
            # Room that was set aside counts against MOST_BYTES for as long as it is referred to.
            return filled if 4 * len(filled) >= len(self._held) else concatenate([filled])
        with self._file:
            rows = _mapped(self._file, self._held.dtype).reshape(-1, *self._row)
        return concatenate([rows]) if self._row else rows  # with contiguous columns
