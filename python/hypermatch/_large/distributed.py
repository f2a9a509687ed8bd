"""A Dask DataFrame. Workers sieve their partitions, and a Dask fold merges the candidates."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from hypermatch import _core
from hypermatch._errors import InputError, require
from hypermatch._input.adapters import as_table
from hypermatch._input.labels import Array
from hypermatch._input.options import Choices
from hypermatch._input.selection import part_positions
from hypermatch._input.sources import Table
from hypermatch._large.census import Census
from hypermatch._large.chunk import Chunk, make_chunk, sieve_chunks

T = TypeVar("T")


def _count(partition: Any, number: int, choices: Choices) -> Census:
    census = Census()
    try:
        census.add(as_table(partition), choices)
    except InputError as error:
        raise InputError(f"partition {number}, {error}") from None
    return census


def _encode(partition: Any, first_row: int, length: int, census: Census, choices: Choices) -> Chunk:
    changed = InputError("the frame changed between passes; persist it, or write it to Parquet")

    def number(part: int, labels: list[Any], degrees: Array) -> Array:
        numbers = census.look_up(part, labels)
        if (numbers < 0).any():
            raise changed
        return numbers

    table = as_table(partition)
    if len(table) != length:
        raise changed
    table.first_row = first_row
    return make_chunk(table, choices, number)


@dataclass
class _Sieved:
    """Candidates with their query, which a fold has no other way to give to a merge."""

    candidates: tuple[Any, ...]
    query: tuple[Any, ...]


def _sieve(chunk: Chunk, sizes: list[int], query: tuple[Any, ...], threads: int) -> _Sieved:
    return _Sieved(sieve_chunks([chunk], sizes, query, threads), query)


def _merge(first: _Sieved, second: _Sieved) -> _Sieved:
    return _Sieved(
        _core.merge_candidates(first.candidates, second.candidates, first.query), first.query
    )


def _take(partition: Any, positions: Array) -> Any:
    return partition.iloc[positions]


class DaskFrame:
    def __init__(self, frame: Any, choices: Choices) -> None:
        self._dask = require("dask", "dask")
        self._threads = choices.threads or 1  # Dask supplies the parallelism
        choices = choices.but(capacities=None, threads=self._threads)
        self.layout: Table = as_table(frame._meta)
        self.positions = part_positions(self.layout, choices)
        self._partitions = frame.to_delayed()
        delayed, shared = self._dask.delayed, self._shared(choices)
        counts = [
            delayed(_count)(part, number, shared) for number, part in enumerate(self._partitions)
        ]
        self.census: Census = self._reduce(counts, Census.joined)
        self._starts = np.cumsum([0, *self.census.lengths]).tolist()
        census = self._shared(self.census)
        self._chunks = [
            delayed(_encode)(part, start, length, census, shared)
            for part, start, length in zip(
                self._partitions, self._starts, self.census.lengths, strict=False
            )
        ]
        # A cluster keeps the ids, spilling or recomputing them as needed. A local scheduler would
        # hold them all in this process, so there each pass reads the partitions again.
        if getattr(self._dask.base.get_scheduler(), "__self__", None) is not None:
            self._chunks = list(self._dask.persist(*self._chunks))

    def _shared(self, value: object) -> Any:
        """One node of the task graph, which Dask does not look into."""
        return self._dask.delayed(_unbox)(_Opaque(value))

    def _reduce(self, tasks: list[Any], merge: Callable[[T, T], T]) -> T:
        """Folds the tasks' results in order, on the workers; only the last reaches the driver."""
        singles = [self._dask.delayed(list)([task]) for task in tasks]
        folded = require("dask.bag", "dask").from_delayed(singles).fold(merge, split_every=2)
        # A bag would compute on local processes by default, where a frame uses threads.
        result: T = folded.to_delayed().compute()
        return result

    def depth(self, capacities: Array) -> float:
        return _core.SIFTING_DEPTH

    def sieve_chunks(self, query: tuple[Any, ...]) -> tuple[Any, ...]:
        shared, sizes = self._shared(query), self.census.sizes()
        sieve = self._dask.delayed(_sieve)
        tasks = [sieve(chunk, sizes, shared, self._threads) for chunk in self._chunks]
        return self._reduce(tasks, _merge).candidates

    def chosen(self, indices: Array) -> Table:
        pieces = np.split(indices, np.searchsorted(indices, self._starts[1:-1]))
        tasks = [
            self._dask.delayed(_take)(part, rows - start)
            for part, rows, start in zip(self._partitions, pieces, self._starts, strict=False)
            if len(rows) or start == 0
        ]
        return as_table(require("pandas", "dask").concat(self._dask.compute(*tasks)))


class _Opaque:
    def __init__(self, value: object) -> None:
        self.value = value


def _unbox(box: _Opaque) -> object:
    return box.value
