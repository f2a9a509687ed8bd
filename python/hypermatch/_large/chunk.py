"""A run of a large table's rows, as vertex ids."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.options import Choices
from hypermatch._build.selection import select
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table
from hypermatch._data.weights import set_values

Numberer = Callable[[int, list[Any], Array], Array]
"""From a part, some of its labels and their degrees in a chunk, to the labels' vertex ids."""


@dataclass
class Chunk:
    """Some rows, with each part's vertices numbered from 0, and costs as negative weights."""

    ids: Array
    weights: Array | None
    rows: Array


def sieve_chunks(
    chunks: Iterable[Chunk], sizes: list[int], query: tuple[Any, ...], threads: int
) -> tuple[Any, ...]:
    """One pass of the engine over chunks that come in the order of their rows."""
    sieve = _core.ChunkSieve(query)
    for chunk in chunks:
        graph = _core.Graph.from_tuples(chunk.ids, sizes)
        if chunk.weights is not None:
            graph.set_weights(chunk.weights)
        sieve.add(graph, chunk.rows, threads)
    return sieve.finish(threads)


def whole_graph(chunks: list[Chunk], sizes: list[int], costs: bool) -> tuple[_core.Graph, Array]:
    """All chunks as one hypergraph, and the row of each edge."""
    graph = _core.Graph.from_tuples(np.concatenate([chunk.ids for chunk in chunks]), sizes)
    if weights := [chunk.weights for chunk in chunks if chunk.weights is not None]:
        values = np.concatenate(weights)
        set_values(graph, 0 - values if costs else values, "cost" if costs else "weight")
    return graph, np.concatenate([chunk.rows for chunk in chunks]).astype(np.int64)


def make_chunk(table: Table, choices: Choices, number: Numberer) -> Chunk:
    selection = select(table, choices)
    rows = table.first_row + (np.arange(len(table)) if selection.kept is None else selection.kept)
    ids = np.empty((len(rows), len(selection.cells)), np.uint32)
    for j, column in enumerate(cells.column for cells in selection.cells):
        local, (distinct,) = _core.compact(column.engine_codes(), choices.threads)
        local = local.astype(np.intp)
        labels = column.decode(distinct).tolist()
        ids[:, j] = number(j, labels, np.bincount(local, minlength=len(labels))).take(local)
    weights = selection.weights
    if weights is not None and choices.minimises:
        weights = 0 - weights
    return Chunk(ids, weights, rows)
