"""The form in which hypergraphs and results are pickled.

It holds only built-in types, numpy arrays and the caller's own objects, and names no private class,
so that every later release can read it. A change to it needs a new version and a migration here.
"""

from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError
from hypermatch._build.built import NO_EDGES, Built
from hypermatch._build.members import Members
from hypermatch._build.stated_rules import StatedRule, StatedRules
from hypermatch._data.frames import FrameTable
from hypermatch._data.sources import ArrayTable, ListTable, Sets, Table, TensorTable
from hypermatch._data.text_table import TextTable

VERSION = 4

_FORMAT_1_GOALS = {
    "costs": False,
    "minimums": None,
    "fill": None,
    "absent": (),
    "groups": None,
    "include": NO_EDGES,
    "exclude": NO_EDGES,
}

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
        "scales": members.scales,
        "fill_scale": members.fill_scale,
        "kind": kind,
        "source": vars(source),
    }


def unpack_labels(state: dict[str, Any]) -> tuple[Members, Table | Sets]:
    if state["version"] > VERSION:
        raise InputError(f"this pickle has format {state['version']}; it needs a newer hypermatch")
    # Formats 1 and 2 knew no quantities.
    members = Members(
        state["parts"], state["labels"], state.get("scales"), state.get("fill_scale", 1)
    )
    return members, _KINDS[state["kind"]](**state["source"])


def pack_hypergraph(built: Built) -> dict[str, Any]:
    offsets, pins, weights, capacities = built.graph.arrays()
    return pack_labels(built.members, built.source) | {
        "offsets": None if built.graph.num_parts else offsets,
        "pins": pins,
        "weights": weights if built.graph.has_weights or built.graph.has_costs else None,
        "amounts": built.graph.amounts() if built.graph.has_quantities else None,
        "capacities": capacities,
        "kept": built.kept,
        "groups": built.groups,
        "costs": built.graph.has_costs,
        "minimums": built.graph.minimums() if built.graph.has_minimums else None,
        "fill": built.graph.fill().astype(bool) if built.graph.has_fill else None,
        "absent": built.absent,
        "copies": built.copies,
        "include": built.include,
        "exclude": built.exclude,
        "rules": None if built.rules is None else list(map(vars, built.rules.rules)),
        "columns": [] if built.rules is None else built.rules.columns,
    }


def unpack_hypergraph(state: dict[str, Any]) -> Built:
    members, source = unpack_labels(state)
    state = _FORMAT_1_GOALS | state
    sizes = members.sizes()
    if state["offsets"] is None:
        starts = np.cumsum([0, *sizes[:-1]], dtype=np.uint32)
        graph = _core.Graph.from_tuples(state["pins"].reshape(-1, len(sizes)) - starts, sizes)
    else:
        graph = _core.Graph.from_csr(state["offsets"], state["pins"], sum(sizes))
    if state["costs"]:
        graph.set_costs(-state["weights"])
    elif state["weights"] is not None:
        graph.set_weights(state["weights"])
    if state.get("amounts") is not None:
        graph.set_quantities(state["amounts"])
    graph.set_most(state["capacities"])
    if state["minimums"] is not None:
        graph.set_least(state["minimums"])
    graph.set_fill(np.zeros(graph.num_vertices, bool) if state["fill"] is None else state["fill"])
    rules = state.get("rules")  # formats 1 to 3 knew none
    return Built(
        graph,
        members,
        source,
        state["kept"],
        list(state["absent"]),
        state["include"],
        state["exclude"],
        state["groups"],
        rules=None
        if rules is None
        else StatedRules(graph, [StatedRule(**x) for x in rules], state["columns"]),
        copies=state.get("copies"),
    )


def unpack_result(state: dict[str, Any]) -> dict[str, Any]:
    """Format 1 knew only weights, with an upper bound."""
    result: dict[str, Any] = state["result"]
    if state["version"] > 1:
        return result
    bounds = {"lower_bound": result["weight"], "bound": result["upper_bound"]}
    return result | bounds | {"filled": None, "most_filled": None}
