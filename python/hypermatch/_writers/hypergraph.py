"""Writes a whole hypergraph in another format. What a format cannot hold is refused or noted."""

import itertools
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._build.built import Built
from hypermatch._data.labels import Array
from hypermatch._data.sources import Sets
from hypermatch._writers.atomic import atomic
from hypermatch._writers.model import write_model
from hypermatch._writers.rows import output_format, write_delimited, write_rows

_TABLES = ("csv", "tsv", "parquet", "xlsx", "tns", "mtx", "npy")
FORMATS = (*_TABLES, "hgr", "hif", "json", "sets", "mps", "lp")


def _numbers(values: Array) -> list[Any]:
    return [
        int(x) if x.is_integer() and abs(x) < 2**53 else x for x in values.astype(float).tolist()
    ]


def write_hypergraph(path: str, built: Built) -> list[str]:
    """Returns notes on what changed on the way."""
    kind, graph = output_format(path, FORMATS), built.graph
    built.refuse_rules(f"the writer of .{kind}")
    notes: list[str] = []
    if kind in ("mps", "lp"):
        write_model(path, kind, built, notes)
        return notes
    if graph.has_quantities or built.copies is not None:
        raise InputError(f".{kind} cannot hold quantities, budgets or copies; write .mps or .lp")
    if graph.has_minimums or built.absent or len(built.include) or len(built.exclude):
        raise InputError(f".{kind} cannot hold minimums or fixed rows; write .mps or .lp")
    if graph.has_costs and kind in ("hgr", "hif", "json", "sets", "npy"):
        raise InputError(f".{kind} cannot hold costs; write .mps or .lp")
    if graph.has_fill:
        notes.append("the file does not hold the fill; give --fill when you solve it")
    if kind in _TABLES and not graph.num_parts:
        raise InputError(
            f".{kind} holds tables, but these rows differ in length or share a pool; write .hgr, "
            ".hif or .sets"
        )
    if graph.has_capacities and kind not in ("hgr", "hif", "json"):
        raise InputError(f".{kind} cannot hold capacities; write .hgr or .hif")
    if graph.has_weights and kind in ("npy", "sets"):
        raise InputError(f".{kind} cannot hold weights; leave them out with --no-weights")
    (_write_table if kind in _TABLES else _write_sets)(path, kind, built, notes)
    if (graph.has_weights or graph.has_costs) and kind in _TABLES:
        option = "costs" if graph.has_costs else "weights"
        notes.append(
            f"the {option} are the last column; read them with --{option} {graph.num_parts}"
        )
    if graph.has_capacities:
        notes.append("the capacities are the vertex weights; read them with --capacity file")
    return notes


def _write_table(path: str, kind: str, built: Built, notes: list[str]) -> None:
    _, pins, weights, _ = built.graph.arrays()
    members, costs = built.members, built.graph.has_costs
    weights = 0 - weights if costs else weights
    ids = pins.reshape(-1, len(members.labels)) - np.cumsum([0, *members.sizes()[:-1]])
    if kind in ("csv", "tsv", "parquet", "xlsx"):
        names = [
            f"column{name}"
            if isinstance(name, int)
            else "+".join(map(str, name))
            if isinstance(name, tuple)
            else str(name)
            for name in members.names
        ]
        columns = [labels[ids[:, j]].tolist() for j, labels in enumerate(members.labels)]
        columns = [[str(x) if isinstance(x, tuple) else x for x in column] for column in columns]
        if built.graph.has_weights or costs:
            names, columns = [*names, "cost" if costs else "weight"], [*columns, _numbers(weights)]
        write_rows(path, (names, columns))
        return
    if kind == "mtx" and len(members.labels) != 2:
        raise InputError(f".mtx holds two parts, not {len(members.labels)}")
    least = 0 if kind == "npy" else 1
    for j, labels in enumerate(members.labels):
        texts = [str(label) for label in labels.tolist()]
        if all(t.isascii() and t.isdigit() and len(t) < 19 and str(int(t)) == t for t in texts):
            numbers = np.array(list(map(int, texts)), np.int64)
            if 0 in numbers and least:
                numbers += 1
                notes.append(
                    f"added 1 to the labels of column {members.names[j]!r}, as "
                    f".{kind} counts from 1"
                )
        else:
            numbers = np.arange(len(labels)) + least
            notes.append(
                f"numbered the labels of column {members.names[j]!r} in order of appearance"
            )
        ids[:, j] = numbers[ids[:, j]]
    with atomic(path) as stream:
        if kind == "npy":
            np.save(stream, ids)
            return
        if kind == "mtx":
            rows, columns = ids.max(axis=0, initial=0).tolist()
            stream.write(
                b"%%MatrixMarket matrix coordinate real general\n"
                + f"{rows} {columns} {len(ids)}\n".encode()
            )
        for first in range(0, len(ids), 1 << 16):
            part = slice(first, first + (1 << 16))
            write_delimited(
                stream, zip(*ids[part].T.tolist(), _numbers(weights[part]), strict=True), " "
            )


def _write_sets(path: str, kind: str, built: Built, notes: list[str]) -> None:
    graph, members = built.graph, built.members
    offsets, pins, weights, capacities = graph.arrays()
    if np.isinf(weights).any():
        raise InputError(f".{kind} cannot hold forbidden edges; write .mps or .lp")

    def edges() -> Iterator[list[int]]:
        return (pins[a:b].tolist() for a, b in itertools.pairwise(offsets.tolist()))

    labels = [
        f"{name}={label}"
        if not members.is_pool
        else label
        if isinstance(label, int)
        else str(label)
        for name, part in zip(members.names, members.labels, strict=True)
        for label in part.tolist()
    ]
    with atomic(path) as stream:
        if kind == "hgr":
            notes.append("numbered the vertices in order of appearance")
            weighted = graph.has_weights or bool((np.diff(offsets) == 0).any())
            code = 10 * graph.has_capacities + weighted
            header = [graph.num_edges, graph.num_vertices] + [code] * (code > 0)
            lines = (
                [w] * weighted + [v + 1 for v in edge]
                for w, edge in zip(_numbers(weights), edges(), strict=True)
            )
            tail = ([capacity] for capacity in capacities.tolist() if graph.has_capacities)
            write_delimited(stream, itertools.chain([header], lines, tail), " ")
        elif kind == "sets":
            if (np.diff(offsets) == 0).any() or any(str(label).startswith("#") for label in labels):
                raise InputError(
                    ".sets cannot hold empty sets or labels that start with #; write .hif"
                )
            plain = all(str(label).isalnum() for label in labels)
            # The closing comma marks the delimiter even where every set has one member.
            write_delimited(
                stream,
                ([labels[v] for v in edge] + [""] * (not plain) for edge in edges()),
                " " if plain else ",",
            )
        else:
            named = built.source.names if isinstance(built.source, Sets) else None
            names = named or range(graph.num_edges)
            document = {
                "network-type": "undirected",
                "nodes": [
                    {"node": v, "weight": c}
                    for v, c in zip(labels, capacities.tolist(), strict=True)
                ],
                "edges": [
                    {"edge": e, "weight": w} for e, w in zip(names, _numbers(weights), strict=True)
                ],
                "incidences": [
                    {"edge": e, "node": labels[v]}
                    for e, edge in zip(names, edges(), strict=True)
                    for v in edge
                ],
            }
            stream.write(json.dumps(document).encode() + b"\n")
