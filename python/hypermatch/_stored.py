"""The form in which hypergraphs and results are pickled.

It holds only built-in types, numpy arrays and the caller's own objects, and names no private class,
so that every later release can read it. A change to it needs a new version and a migration here.
"""

from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._errors import InputError
from hypermatch._input.build import Built
from hypermatch._input.frames import FrameTable
from hypermatch._input.members import Members
from hypermatch._input.sources import ArrayTable, ListTable, Sets, Table, TensorTable
from hypermatch._readers.text_table import TextTable

VERSION = 1

_KINDS: dict[str, type[Table | Sets]] = {
    "array": ArrayTable,
    "frame": FrameTable,
    "list": ListTable,
    "sets": Sets,
    "tensor": TensorTable,
    "text": TextTable,
}


def pack_labels(members: Members, source: Table | Sets) -> dict[str, Any]:
    kind = next(name for name, cls in _KINDS.items() if type(source) is cls)
    return {
        "version": VERSION,
        "parts": members.names,
        "labels": members.labels,
        "kind": kind,
        "source": vars(source),
    }


def unpack_labels(state: dict[str, Any]) -> tuple[Members, Table | Sets]:
    if state["version"] > VERSION:
        raise InputError(f"this pickle has format {state['version']}; it needs a newer hypermatch")
    return Members(state["parts"], state["labels"]), _KINDS[state["kind"]](**state["source"])


def pack_hypergraph(built: Built) -> dict[str, Any]:
    offsets, pins, weights, capacities = built.graph.arrays()
    return pack_labels(built.members, built.source) | {
        "offsets": None if built.graph.num_parts else offsets,
        "pins": pins,
        "weights": weights if built.graph.has_weights else None,
        "capacities": capacities,
        "kept": built.kept,
    }


def unpack_hypergraph(state: dict[str, Any]) -> Built:
    members, source = unpack_labels(state)
    sizes = members.sizes()
    if state["offsets"] is None:
        starts = np.cumsum([0, *sizes[:-1]], dtype=np.uint32)
        graph = _core.Graph.from_tuples(state["pins"].reshape(-1, len(sizes)) - starts, sizes)
    else:
        graph = _core.Graph.from_csr(state["offsets"], state["pins"], sizes[0])
    if state["weights"] is not None:
        graph.set_weights(state["weights"])
    graph.set_capacities(state["capacities"])
    return Built(graph, members, source, state["kept"])
