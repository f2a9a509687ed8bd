"""Recognises the kinds of object that can stand for a table or for sets."""

import contextlib
import itertools
import numbers
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import count
from hypermatch._data.frames import frame_table, is_instance
from hypermatch._data.graphs import (
    graph_edges,
    is_edge_list,
    is_edge_view,
    is_graph,
    warn_if_directed,
)
from hypermatch._data.labels import Array, Column, Place, encode, encode_objects, objects
from hypermatch._data.sources import ArrayTable, ListTable, Sets, Table
from hypermatch._data.tensors import is_tensor, tensor_table


def as_source(data: Any) -> Table | Sets:
    """Sets if the data is made of sets, and a table otherwise."""
    if is_graph(data):
        return as_sets(data)
    if isinstance(data, Mapping) and not is_tensor(data):
        sets = as_sets(data)
        warn_if_columns(data)
        return sets
    if _library_sets(data) is not None:
        return as_sets(data)
    table = _library_table(data)
    if table is not None:
        return table
    rows = _listed(data)
    return (
        as_sets(rows)
        if any(issubclass(kind, Set) for kind in set(map(type, rows)))
        else _list_table(rows)
    )


def holds_amounts(data: Any, choices: Choices) -> bool:
    """Whether mappings are sets with amounts. They are a table's rows if an option says so."""
    rows = (
        data.values() if isinstance(data, dict) else data if isinstance(data, list | tuple) else ()
    )
    tabular = {"columns", "split", "group", "one_pool"}.intersection(choices.given())
    return not tabular and any(isinstance(row, Mapping) for row in rows)


def as_table(data: Any) -> Table:
    if is_graph(data) and not is_edge_view(data):
        raise InputError("a graph's nodes share one pool; use Hypergraph.from_sets")
    data = list(data) if is_edge_view(data) else data
    if isinstance(data, Mapping) and not is_tensor(data):
        raise InputError(
            "a dict is read as named sets; use Hypergraph.from_sets, or make it a data frame"
        )
    table = _library_table(data)
    return _list_table(_listed(data)) if table is None else table


def _listed(data: Any) -> list[Any]:
    if isinstance(data, str | bytes) or not isinstance(data, Iterable):
        raise InputError(
            f"cannot take a {type(data).__name__} as edges; give an array, a data frame, a sparse "
            "tensor, or a list of tuples or of sets"
        )
    return list(data)


def _library_table(data: Any) -> Table | None:
    if isinstance(data, list | tuple):
        return None
    if isinstance(data, np.ndarray):
        return _array_table(data)
    if is_tensor(data):
        return tensor_table(data)
    table = frame_table(data)
    if table is None and hasattr(data, "__array__"):
        return _array_table(np.asarray(data))
    return table


def _array_table(array: Array) -> Table | None:
    if array.ndim == 1 and array.dtype.names:
        return ArrayTable(names=list(array.dtype.names), width=len(array.dtype.names), array=array)
    if array.ndim == 1 and (array.dtype == object or len(array) == 0):
        return None
    if array.ndim != 2:
        raise InputError(f"an array needs the shape (edges, parts), not {array.shape}")
    if not isinstance(array, np.ma.MaskedArray):
        array = np.asarray(array)
    return ArrayTable(names=None, width=array.shape[1], array=array)


def _list_table(rows: list[Any]) -> Table:
    if not rows:
        return ListTable(names=None, width=0, rows=rows)
    keyed = isinstance(rows[0], Mapping)
    kinds = Mapping if keyed else Sequence | np.ndarray
    for kind in set(map(type, rows)):
        if issubclass(kind, str | bytes) or not issubclass(kind, kinds):
            row = list(map(type, rows)).index(kind)
            raise InputError(
                f"row {row} is a {kind.__name__}, not a {'dict' if keyed else 'tuple or list'} of "
                "labels; for sets, use Hypergraph.from_sets"
            )
    width = len(rows[0])
    for position, row in enumerate(rows):
        if keyed and row.keys() != rows[0].keys():
            raise InputError(
                f"row {position} has the keys {list(row)}, but row 0 has {list(rows[0])}"
            )
        if len(row) != width:
            raise InputError(
                f"row {position} has {len(row)} members, but row 0 has {width}; for groups of "
                "different sizes from one pool, use Hypergraph.from_sets"
            )
    names = list(rows[0] if keyed else getattr(rows[0], "_fields", ())) or None
    return ListTable(names=names, width=width, rows=rows, keyed=keyed)


def _library_sets(data: Any) -> Mapping[Any, Any] | None:
    sets: Mapping[Any, Any] | None = None
    if is_instance(data, "xgi", "Hypergraph", "DiHypergraph"):
        sets = data.edges.members(dtype=dict)
    elif is_instance(data, "hypernetx", "Hypergraph"):
        sets = data.incidence_dict
    return sets


def graph_sets(sets: Sets, loops: Array, isolated: Array) -> Sets:
    """A loop is in no matching of a graph."""
    sets.isolated = isolated if len(isolated) else None
    if len(loops):
        sets.model = {"exclude": loops}
        sets.notes.append(f"left out {count(len(loops), 'edge')} from a node to itself")
    return sets


def _with_shared_ends(edges: Any, choices: Choices) -> Choices:
    """A graph's edges as the rows of a table, whose first two columns are its nodes."""
    by_column = (choices.capacities, choices.minimums, choices.cover, choices.fill, choices.columns)
    if choices.one_pool is not None:
        return choices
    if any(isinstance(given, Collection) for given in by_column):
        warn(
            "the two ends of these edges are read as different columns, so a node can be "
            "used once at "
            "each; if they are nodes of one graph, use one_pool=[0, 1], and if not, one_pool=False"
        )
        return choices.but(one_pool=False)
    loops = [i for i, edge in enumerate(edges) if edge[0] == edge[1]]
    if loops and choices.exclude is not None:
        raise InputError(
            f"edge {loops[0]} is a loop, which no matching holds; remove it, or give the "
            "graph itself"
        )
    return choices.but(one_pool=[0, 1], exclude=loops or choices.exclude)


def with_attributes(data: Any, choices: Choices, as_pool: bool = False) -> Choices:
    """Looks up weights or costs that name an edge attribute of a library's graph or hypergraph."""
    name, option = choices.objective, f"{choices.noun}s"
    if is_edge_list(data) and not is_graph(data) and not as_pool:
        return _with_shared_ends(data, choices)
    if isinstance(name, str) and (is_graph(data) or is_edge_view(data)):
        return choices.but(**{option: graph_edges(data).attribute(name)})
    if isinstance(name, Mapping) and is_graph(data) and all(isinstance(key, tuple) for key in name):
        return choices.but(**{option: graph_edges(data).looked_up(name, option)})
    sets = _library_sets(data) if isinstance(name, str) else None
    if sets is None:
        return choices
    if is_instance(data, "hypernetx", "Hypergraph"):
        values = [data.get_properties(edge, level=0, prop_name=name) for edge in sets]
    else:
        values = [data.edges[edge].get(name) for edge in sets]
    return choices.but(**{option: values})


def ordered(members: Any, name: object) -> Sequence[Any]:
    """The order within a Python set changes from run to run, and the result must not."""
    if isinstance(members, Set):
        with contextlib.suppress(TypeError):
            return sorted(members)
        return sorted(members, key=repr)
    if isinstance(members, str | bytes) or not isinstance(members, Iterable):
        raise InputError(f"set {name!r} is a {type(members).__name__}, not a collection of members")
    return members.tolist() if isinstance(members, np.ndarray) else list(members)


def _quantities(sets: list[Any], lists: list[Sequence[Any]]) -> Array | None:
    """The counts in sets such as `{"tea": 2}`."""
    if not any(issubclass(kind, Mapping) for kind in set(map(type, sets))):
        return None
    numbers_given = (
        given[member] if isinstance(given, Mapping) else 1
        for given, members in zip(sets, lists, strict=True)
        for member in members
    )
    return np.array([x if isinstance(x, numbers.Real) else 1 for x in numbers_given], float)


def as_sets(data: Any) -> Sets:
    if is_graph(data) or is_edge_view(data):
        warn_if_directed(data)
        graph = graph_edges(data)
        sets = sets_of([edge[:2] for edge in graph.edges], originals=graph.edges)
        loops = np.flatnonzero(sets.members[::2] == sets.members[1::2])
        return graph_sets(sets, loops, objects(graph.isolated))
    named = data if isinstance(data, Mapping) else _library_sets(data)
    if named is None and not isinstance(data, list | tuple) and frame_table(data) is not None:
        raise InputError(
            "for a data frame whose columns share one pool, use from_tuples(one_pool=True)"
        )
    originals = _listed(data if named is None else named.values())
    names = None if named is None else list(named)
    lists = [ordered(members, names[i] if names else i) for i, members in enumerate(originals)]
    if any(hasattr(kind, "__next__") for kind in set(map(type, originals))):
        originals = lists
    return sets_of(
        lists, names=names, originals=originals, quantities=_quantities(originals, lists)
    )


def sets_of(lists: Sequence[Sequence[Any]], **fields: Any) -> Sets:
    offsets = np.cumsum([0, *map(len, lists)], dtype=np.int64)
    names = fields.get("names")

    def place(pin: int) -> str:
        row = int(np.searchsorted(offsets, pin, "right")) - 1
        return f"set {names[row] if names else row!r}"

    column = encode_objects(list(itertools.chain.from_iterable(lists)), place)
    return _complete_sets(offsets, column, place, **fields)


def _complete_sets(offsets: Array, column: Column, place: Place, **fields: Any) -> Sets:
    if column.missing is not None:
        raise InputError(
            f"{place(int(np.argmax(column.missing)))}: a member is missing (None, NaN or empty)"
        )
    return Sets(offsets=offsets, members=column.codes, dictionary=column.dictionary, **fields)


def csr_sets(offsets: Any, vertices: Any) -> Sets:
    try:
        offsets, vertices = np.asarray(offsets), np.asarray(vertices)
    except ValueError:
        raise InputError("offsets and vertices must be flat vectors") from None
    if offsets.ndim != 1 or vertices.ndim != 1 or len(offsets) == 0:
        raise InputError("offsets and vertices must be vectors, with one offset more than edges")
    if offsets.dtype.kind not in "iuf" or (offsets != np.floor(offsets)).any():
        raise InputError("offsets must be whole numbers")
    outside = (offsets < 0) | (offsets > len(vertices))
    if outside.any():
        at = int(np.argmax(outside))
        raise InputError(
            f"offsets[{at}] is {offsets[at]}, but vertices has {len(vertices)} entries"
        )
    place = "vertices[{}]".format
    return _complete_sets(offsets.astype(np.int64), encode(vertices, place), place)


def incidence_sets(matrix: Any, edges: str) -> Sets:
    import scipy.sparse

    if edges not in ("columns", "rows"):
        raise InputError(f"edges must be 'columns' or 'rows', not {edges!r}")
    try:
        by_row = scipy.sparse.coo_array(matrix)
        if len(by_row.shape) != 2:
            raise ValueError(f"its shape is {by_row.shape}")
    except (TypeError, ValueError) as error:
        raise InputError(f"the incidence matrix must be a 2-D matrix of numbers: {error}") from None
    by_row = (by_row.T if edges == "columns" else by_row).tocsr()
    by_row.eliminate_zeros()
    if np.isnan(by_row.data).any():
        raise InputError("the incidence matrix holds NaN")
    sets = csr_sets(by_row.indptr, by_row.indices)
    unused = np.bincount(by_row.indices, minlength=by_row.shape[1]) == 0
    sets.isolated = np.flatnonzero(unused) if unused.any() else None
    sets.quantities = by_row.data if (by_row.data != 1).any() else None
    return sets


def warn_if_columns(data: Mapping[Any, Any]) -> None:
    """Lists of one length, with repeats, are more likely a table's columns than named sets."""
    if len(data) < 2 or not all(isinstance(v, list | tuple | np.ndarray) for v in data.values()):
        return
    if len(set(map(len, data.values()))) == 1 and any(len(set(v)) < len(v) for v in data.values()):
        warn(
            "a dict is read as named sets; if its values are the columns of a table, make it a "
            "data frame, and if not, use Hypergraph.from_sets"
        )
