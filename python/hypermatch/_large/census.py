"""The first pass over a chunked table: its vertices, their degrees, and the range of weights."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hypermatch._input.labels import Array, objects
from hypermatch._input.selection import Choices
from hypermatch._input.sources import Table
from hypermatch._large.chunk import Chunk, local_chunk


@dataclass
class Census:
    ids: list[dict[Any, int]] = field(default_factory=list)
    """For each part, the number of each label, in order of first appearance."""
    degrees: list[Array] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    edges: int = 0
    count: int = 0
    """Of the positive weights, as are the three below."""
    total: float = 0.0
    largest: float = 0.0
    whole: bool = True

    def sizes(self) -> list[int]:
        return [len(ids) for ids in self.ids]

    def all_degrees(self) -> Array:
        return np.concatenate(self.degrees)

    def labels(self) -> list[Array]:
        return [objects(list(ids)) for ids in self.ids]

    def _enrol(self, part: int, labels: Any, degrees: Array) -> Array:
        """Returns the labels' numbers."""
        if part == len(self.ids):
            self.ids.append({})
            self.degrees.append(np.zeros(0, np.int64))
        ids = self.ids[part]
        numbers = np.array([ids.setdefault(label, len(ids)) for label in labels], np.uint32)
        self.degrees[part] = np.pad(self.degrees[part], (0, len(ids) - len(self.degrees[part])))
        self.degrees[part][numbers] += degrees
        return numbers

    def add(self, table: Table, choices: Choices) -> Chunk:
        """Counts a chunk, and returns it in the numbering of the whole."""
        chunk, labels = local_chunk(table, choices)
        for j, part in enumerate(labels):
            column = chunk.ids[:, j]
            column[:] = self._enrol(j, part, np.bincount(column, minlength=len(part)))[column]
        weights = (
            np.ones(len(chunk.rows)) if chunk.weights is None else chunk.weights[chunk.weights > 0]
        )
        self._add_counts(
            Census(
                [],
                [],
                [len(table)],
                len(chunk.rows),
                len(weights),
                float(weights.sum()),
                float(weights.max(initial=0)),
                bool((weights == np.floor(weights)).all()),
            )
        )
        return chunk

    def _add_counts(self, other: "Census") -> None:
        self.lengths += other.lengths
        self.edges += other.edges
        self.count += other.count
        self.total += other.total
        self.largest = max(self.largest, other.largest)
        self.whole = self.whole and other.whole

    def joined(self, later: "Census") -> "Census":
        result = Census()
        for census in (self, later):
            for j, ids in enumerate(census.ids):
                result._enrol(j, ids, census.degrees[j])
            result._add_counts(census)
        return result
