"""The first pass over a chunked table: its vertices, their degrees, and the range of weights."""

import itertools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hypermatch._base.options import Choices, is_on
from hypermatch._data.labels import Array, objects
from hypermatch._data.sources import Table
from hypermatch._large.chunk import Chunk, make_chunk


def _divisor(weights: Array) -> float:
    for power in range(11):
        weights = weights[weights * 2**power != np.floor(weights * 2**power)]
        if len(weights) == 0:
            return 0.5**power
    return 0.0


@dataclass
class Census:
    ids: list[dict[Any, int]] = field(default_factory=list)
    """For each part, the number of each label, in order of first appearance."""
    degrees: list[Array] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    edges: int = 0
    count: int = 0
    """Of the weights that could be chosen. The three below are of their magnitudes."""
    total: float = 0.0
    largest: float = 0.0
    divisor: float = 1.0
    """The greatest power of two up to 1 that divides them, or 0 if that is below 1/1024."""

    def sizes(self) -> list[int]:
        return [len(ids) for ids in self.ids]

    def all_degrees(self) -> Array:
        return np.concatenate(self.degrees)

    def labels(self) -> list[Array]:
        return [objects(list(ids)) for ids in self.ids]

    def look_up(self, part: int, labels: list[Any]) -> Array:
        """The labels' numbers, with -1 for those not met before."""
        numbers = map(self.ids[part].get, labels, itertools.repeat(-1))
        return np.fromiter(numbers, np.int32, len(labels))

    def _enrol(self, part: int, labels: list[Any], degrees: Array) -> Array:
        if part == len(self.ids):
            self.ids.append({})
            self.degrees.append(np.zeros(0, np.int64))
        ids, numbers = self.ids[part], self.look_up(part, labels)
        new = np.flatnonzero(numbers < 0).tolist()
        numbers[new] = [ids.setdefault(labels[i], len(ids)) for i in new]
        self.degrees[part] = np.pad(self.degrees[part], (0, len(new)))
        self.degrees[part][numbers] += degrees
        return numbers

    def add(self, table: Table, choices: Choices) -> Chunk:
        """Counts a chunk, and returns it in the numbering of the whole."""
        chunk = make_chunk(table, choices, self._enrol)
        counts = Census(lengths=[len(table)], edges=len(chunk.rows))
        if chunk.weights is None:
            counts.count, counts.total, counts.largest = counts.edges, counts.edges, 1
        else:
            signed = choices.has_demands() or is_on(choices.resolved_fill())
            weights = np.abs(chunk.weights[chunk.weights > (-np.inf if signed else 0)])
            counts.count, counts.total = len(weights), float(weights.sum())
            counts.largest = float(weights.max(initial=0))
            counts.divisor = _divisor(weights)
        self._add_counts(counts)
        return chunk

    def encode(self, table: Table, choices: Choices) -> Chunk | None:
        """Rows that were counted, in the numbering of the whole; None if a label is new."""
        chunk = make_chunk(table, choices, lambda part, labels, _: self.look_up(part, labels))
        return None if (chunk.ids.view(np.int32) < 0).any() else chunk

    def _add_counts(self, other: "Census") -> None:
        self.lengths += other.lengths
        self.edges += other.edges
        self.count += other.count
        self.total += other.total
        self.largest = max(self.largest, other.largest)
        self.divisor = min(self.divisor, other.divisor)

    def joined(self, later: "Census") -> "Census":
        result = Census()
        for census in (self, later):
            for j, ids in enumerate(census.ids):
                result._enrol(j, list(ids), census.degrees[j])
            result._add_counts(census)
        return result
