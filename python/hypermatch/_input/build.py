"""From a source and the caller's choices to the engine's hypergraph."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._errors import InputError
from hypermatch._input.built import Built
from hypermatch._input.doubts import warn_if_incidence, warn_if_one_pool, warn_if_quantities
from hypermatch._input.labels import Array, Column, encode_objects
from hypermatch._input.limits import FromFile, Limits
from hypermatch._input.members import Members
from hypermatch._input.options import Choices, is_on
from hypermatch._input.selection import part_of, select
from hypermatch._input.sources import Sets, Table
from hypermatch._input.weights import given_weights, set_values


def build(source: Table | Sets, choices: Choices) -> Built:
    if isinstance(source, Sets):
        built = _build_sets(source, choices)
    elif source.width == 0 and len(source) == 0:
        nothing = np.zeros(0, np.int64)
        built = Built(_core.Graph.from_tuples(nothing, [0]), Members([0], [nothing]), source)
        if choices.has_weight_vector():
            given_weights(choices.values, 0, choices.noun)
        if is_on(choices.cover) and not isinstance(choices.cover, bool):
            # Without rows there are no columns, so these can only be labels.
            built.members = Members([None], [nothing])
            built.absent = Limits(built.members).apply(built.graph, choices)
    else:
        built = _build_table(source, choices)
    return built.restricted(choices.include, choices.exclude)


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
    else:
        graph, labels = compact_columns(selection.columns, choices.threads)
        members = Members([table.name(j) for j in selection.positions], labels)
        if choices.one_pool is None:
            warn_if_one_pool(members)
    if selection.weights is not None:
        set_values(graph, selection.weights, choices.noun)
    absent = Limits(members, functools.partial(part_of, table, selection.positions)).apply(
        graph, choices
    )
    if choices.one_pool:
        warn_if_quantities(graph, members, offsets, pins, None)
    return Built(graph, members, table, selection.kept, absent)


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
    model = sets.model or {}
    choices = _with_model(model, choices) if model else choices
    values = _set_values(sets, choices)
    if values is not None:
        set_values(graph, given_weights(values, len(sets), choices.noun), choices.noun)
    if isinstance(choices.capacities, str) and choices.capacities == "file":
        if sets.vertex_weights is None:
            raise InputError("capacities='file' needs an hgr or hif file with vertex weights")
        choices = choices.but(capacities=FromFile(sets.vertex_weights))
    absent = Limits(members).apply(graph, choices)
    warn_if_quantities(graph, members, sets.offsets, pins, sets.quantities)
    return Built(graph, members, sets, None, absent).restricted(
        model.get("include"), model.get("exclude")
    )


def _with_model(model: dict[str, Any], choices: Choices) -> Choices:
    """What the caller gives overrules the file, but for fixed columns, which stay fixed."""
    implied = {
        name: FromFile(value) if isinstance(value, dict) else value for name, value in model.items()
    }
    if choices.values is not None:
        implied.pop("costs", None)
    given = {
        name: getattr(choices, name)
        for name in choices.given()
        if name not in ("include", "exclude")
    }
    return Choices(choices.threads, **implied | given)


def _set_values(sets: Sets, choices: Choices) -> Any:
    given = choices.values
    if given is None or given is False:
        return sets.weights if given is None else None
    if choices.weight_key() is not None:
        if given in ("weight", "cost") and sets.weights is not None:
            return sets.weights
        raise InputError(
            f"{choices.noun}s={given!r} names a column, but this input is sets; give one number a "
            "set, or 'weight' for those in a file"
        )
    if isinstance(given, Mapping):
        try:
            return [given[name] for name in sets.names or range(len(sets))]
        except KeyError as error:
            raise InputError(f"{choices.noun}s has no entry for the set {error}") from None
    return given
