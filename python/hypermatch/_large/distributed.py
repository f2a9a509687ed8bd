"""Partitions on Dask. Workers sieve their own, and a Dask fold merges the candidates."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, require
from hypermatch._base.options import Choices
from hypermatch._build.parts import plain_positions
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table
from hypermatch._large import partitions
from hypermatch._large.census import Census
from hypermatch._large.chunk import Chunk, sieve_chunks
from hypermatch._large.partitions import ChangedError, Fingerprint, Partitions

T = TypeVar("T")
Counted = tuple[Census, list[Fingerprint]]


@dataclass
class _Plan:
    """What every task needs to know."""

    choices: Choices
    used: list[int]
    """The columns of members and of weights."""
    census: Census


def _count(partition: Any, number: int, plan: _Plan) -> Counted:
    census = Census()
    try:
        census.add(partitions.table_of(partition), plan.choices)
    except InputError as error:
        raise InputError(f"partition {number}, {error}") from None
    return census, [Fingerprint.of(partition, plan.used)]


def _join(first: Counted, second: Counted) -> Counted:
    return first[0].joined(second[0]), first[1] + second[1]


def _encode(partition: Any, first_row: int, seen: Fingerprint, plan: _Plan) -> Chunk:
    seen.check(partition, plan.used)
    table = partitions.table_of(partition)
    table.first_row = first_row
    chunk = plan.census.encode(table, plan.choices)
    if chunk is None:
        raise ChangedError
    return chunk


def _take(partition: Any, rows: Array, seen: Fingerprint, used: list[int]) -> Any:
    seen.check(partition, used)
    return partitions.take(partition, rows)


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


class DaskFrame:
    def __init__(self, parts: Partitions, choices: Choices) -> None:
        self._dask = require("dask", "dask")
        self._threads = choices.threads or 1  # Dask supplies the parallelism
        choices = choices.but(threads=self._threads)
        self.layout = parts.layout
        self.notes: list[str] = []
        self.positions = plain_positions(self.layout, choices)
        key = choices.weight_key()
        self._used = self.positions + ([] if key is None else [self.layout.find(key)])
        self._partitions = parts.tasks
        delayed, plan = self._dask.delayed, self._shared(_Plan(choices, self._used, Census()))
        counts = [delayed(_count)(part, number, plan) for number, part in enumerate(parts.tasks)]
        self.census, self._seen = self._reduce(counts, _join)
        self._starts = np.cumsum([0, *self.census.lengths]).tolist()
        plan = self._shared(_Plan(choices, self._used, self.census))
        self._chunks = [
            delayed(_encode)(part, start, seen, plan)
            for part, start, seen in zip(parts.tasks, self._starts, self._seen, strict=False)
        ]
        # A cluster keeps the ids, spilling or recomputing them as needed. A local scheduler would
        # hold them all in this process, so there each pass reads the partitions again.
        if parts.on_cluster:
            self._chunks = list(self._dask.persist(*self._chunks, optimize_graph=False))

    def _shared(self, value: object) -> Any:
        """One node of the task graph, which Dask does not look into."""
        return self._dask.delayed(_unbox)(_Opaque(value))

    def _reduce(self, tasks: list[Any], merge: Callable[[T, T], T]) -> T:
        """Folds the tasks' results in order, on the workers; only the last reaches the driver."""
        singles = [self._dask.delayed(list)([task]) for task in tasks]
        folded = require("dask.bag", "dask").from_delayed(singles).fold(merge, split_every=2)
        # A bag would compute on local processes by default, where a frame uses threads. Its
        # optimiser would break the barrier of a shuffle.
        result: T = folded.to_delayed(optimize_graph=False).compute(optimize_graph=False)
        return result

    def fits(self, limits: _core.Graph) -> bool:
        """Whether the driver would hold about as much for a core as for all."""
        core = _core.core_edges(self.census, limits, _core.SIFTING_DEPTH)
        return self.census.edges <= max(core, _core.LEAST_SIFTED_EDGES)

    def depth(self, limits: _core.Graph) -> float:
        return _core.SIFTING_DEPTH

    def chunks(self) -> Iterable[Chunk]:
        chunks: tuple[Chunk, ...] = self._dask.compute(*self._chunks, optimize_graph=False)
        return chunks

    def sieve(self, query: tuple[Any, ...]) -> tuple[Any, ...]:
        shared, sizes = self._shared(query), self.census.sizes()
        sieve = self._dask.delayed(_sieve)
        tasks = [sieve(chunk, sizes, shared, self._threads) for chunk in self._chunks]
        return self._reduce(tasks, _merge).candidates

    def chosen(self, indices: Array) -> tuple[Table, list[Table]]:
        """The rows for the caller, and the same rows as they were read."""
        pieces = np.split(indices, np.searchsorted(indices, self._starts[1:-1]))
        tasks = [
            self._dask.delayed(_take)(part, rows - start, seen, self._used)
            for part, rows, start, seen in zip(
                self._partitions, pieces, self._starts, self._seen, strict=False
            )
            if len(rows) or start == 0
        ]
        taken = list(self._dask.compute(*tasks, optimize_graph=False))
        rows = partitions.to_pandas(partitions.join(taken))
        return partitions.table_of(rows), list(map(partitions.table_of, taken))


class _Opaque:
    def __init__(self, value: object) -> None:
        self.value = value


def _unbox(box: _Opaque) -> object:
    return box.value
