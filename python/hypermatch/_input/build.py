"""From a source and the caller's choices to the engine's hypergraph."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._errors import InputError
from hypermatch._input.doubts import warn_if_incidence, warn_if_one_pool, warn_if_quantities
from hypermatch._input.labels import Array, Column, encode_objects
from hypermatch._input.members import Members, part_capacities, table_capacities
from hypermatch._input.options import Choices
from hypermatch._input.selection import part_of, select
from hypermatch._input.sources import Sets, Table
from hypermatch._input.weights import given_weights


@dataclass
class Built:
    graph: _core.Graph
    members: Members
    source: Table | Sets
    kept: Array | None = None
    """For each edge its row, if rows were skipped."""


def build(source: Table | Sets, choices: Choices) -> Built:
    if isinstance(source, Sets):
        return _build_sets(source, choices)
    if source.width == 0 and len(source) == 0:
        nothing = np.zeros(0, np.int64)
        if choices.has_weight_vector():
            given_weights(choices.weights, 0)
        return Built(_core.Graph.from_tuples(nothing, [0]), Members([0], [nothing]), source)
    return _build_table(source, choices)


def compact_columns(columns: list[Column], threads: int) -> tuple[_core.Graph, list[Array]]:
    codes = [column.engine_codes() for column in columns]
    if len({part.dtype for part in codes}) > 1:
        codes = [part.astype(np.int64, copy=False) for part in codes]
    graph, distinct = _core.compact_table(codes, threads)
    return graph, [column.decode(part) for column, part in zip(columns, distinct, strict=True)]


def _build_table(table: Table, choices: Choices) -> Built:
    if choices.columns is None:
        warn_if_incidence(table)
    selection = select(table, choices)
    if selection.kept is not None:
        table.notes.append(f"skipped {len(table) - len(selection.kept)} rows with a missing cell")
    if choices.one_pool:
        rows, width = len(selection.columns[0].codes), len(selection.columns)
        offsets = np.arange(rows + 1) * width
        graph, members, pins = _pool(offsets, _interleave(selection.columns), choices.threads)
        if choices.capacities is not None:
            graph.set_capacities(
                part_capacities(choices.capacities, members.labels[0], "capacities")
            )
        warn_if_quantities(graph, members, offsets, pins, None)
    else:
        graph, labels = compact_columns(selection.columns, choices.threads)
        members = Members([table.name(j) for j in selection.positions], labels)
        if choices.one_pool is None:
            warn_if_one_pool(members)
        if choices.capacities is not None:
            graph.set_capacities(
                table_capacities(
                    choices.capacities,
                    members,
                    lambda key: part_of(table, selection.positions, key),
                )
            )
    if selection.weights is not None:
        graph.set_weights(selection.weights)
    return Built(graph, members, table, selection.kept)


def _interleave(columns: list[Column]) -> Column:
    """The cells row by row, coded so that equal labels in different columns are equal."""
    plain = all(column.dictionary is None for column in columns)
    if plain and np.result_type(*(column.codes.dtype for column in columns)).kind in "iu":
        return Column(np.column_stack([column.codes for column in columns]).ravel())
    cells = np.column_stack([column.decode(column.codes).astype(object) for column in columns])
    return encode_objects(cells.ravel().tolist(), "cell {}".format)


def _pool(offsets: Array, column: Column, threads: int) -> tuple[_core.Graph, Members, Array]:
    pins, (distinct,) = _core.compact(column.engine_codes(), threads)
    members = Members([None], [column.decode(distinct)])
    return _core.Graph.from_csr(offsets, pins, len(distinct)), members, pins


def _build_sets(sets: Sets, choices: Choices) -> Built:
    if choices.columns is not None or choices.missing != "error" or choices.one_pool is False:
        raise InputError(
            "columns, missing and one_pool=False apply to tables, but this input is sets"
        )
    graph, members, pins = _pool(sets.offsets, sets.column(), choices.threads)
    weights = _set_weights(sets, choices)
    if weights is not None:
        graph.set_weights(given_weights(weights, len(sets)))
    capacities, labels = choices.capacities, members.labels[0]
    if isinstance(capacities, str) and capacities == "file":
        if sets.vertex_weights is None:
            raise InputError("capacities='file' needs an hgr or hif file with vertex weights")
        graph.set_capacities(
            part_capacities(sets.vertex_weights, labels, "vertex weights", quiet=True)
        )
    elif isinstance(capacities, list | tuple | np.ndarray):
        numbered = all(isinstance(v, int) and 0 <= v < len(capacities) for v in labels.tolist())
        if not numbered:
            raise InputError(
                f"capacities has {len(capacities)} entries, so the members must be "
                "numbers from 0 to "
                f"{len(capacities) - 1}; otherwise give a dict by label"
            )
        graph.set_capacities(
            part_capacities(dict(enumerate(capacities)), labels, "capacities", quiet=True)
        )
    elif capacities is not None:
        graph.set_capacities(part_capacities(capacities, labels, "capacities"))
    warn_if_quantities(graph, members, sets.offsets, pins, sets.quantities)
    return Built(graph, members, sets)


def _set_weights(sets: Sets, choices: Choices) -> Any:
    given = choices.weights
    if given is None or given is False:
        return sets.weights if given is None else None
    if choices.weight_key() is not None:
        if given == "weight" and sets.weights is not None:
            return sets.weights
        raise InputError(
            f"weights={given!r} names a column, but this input is sets; give one number a set"
        )
    if isinstance(given, Mapping):
        try:
            return [given[name] for name in sets.names or range(len(sets))]
        except KeyError as error:
            raise InputError(f"weights has no entry for the set {error}") from None
    return given
