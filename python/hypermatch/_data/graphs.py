"""networkx and rustworkx graphs, as sets of two members."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hypermatch._base.errors import InputError, warn
from hypermatch._data.frames import is_instance


@dataclass
class GraphEdges:
    edges: list[tuple[Any, ...]]
    """As the library lists them: the two ends come first."""
    payloads: list[Any]
    isolated: list[Any]

    def attribute(self, name: str) -> list[Any]:
        """A payload that is a number stands for itself."""
        values = [
            payload.get(name)
            if isinstance(payload, Mapping)
            else payload
            if isinstance(payload, numbers.Real)
            else getattr(payload, name, None)
            for payload in self.payloads
        ]
        for edge, value in zip(self.edges, values, strict=True):
            if value is None:
                raise InputError(f"the edge {edge[:2]!r} has no attribute {name!r}")
        return values

    def looked_up(self, values: Mapping[Any, Any], option: str) -> list[Any]:
        """From a dict by edge, with the ends in either order."""
        found = []
        for edge in self.edges:
            keys = [
                key
                for key in (edge, (edge[1], edge[0], *edge[2:]), edge[:2])
                if _is_key(key, values)
            ]
            if not keys:
                raise InputError(f"{option} has no entry for the edge {edge[:2]!r}")
            found.append(values[keys[0]])
        return found


def _is_key(key: Any, values: Mapping[Any, Any]) -> bool:
    return not isinstance(key[-1], Mapping) and key in values


def is_edge_list(data: Any) -> bool:
    return is_edge_view(data) or is_instance(data, "rustworkx", "EdgeList", "WeightedEdgeList")


def is_edge_view(data: Any) -> bool:
    return is_instance(data, "networkx.classes.reportviews", "OutEdgeView", "OutEdgeDataView")


def is_graph(data: Any) -> bool:
    """`edges(data="weight")` gives rows of three cells, which are a table."""
    if is_edge_view(data):
        return isinstance(data, Mapping) or all(
            len(edge) == 2 or isinstance(edge[-1], Mapping) for edge in data
        )
    return is_instance(data, "networkx", "Graph") or is_instance(
        data, "rustworkx", "PyGraph", "PyDiGraph"
    )


def warn_if_directed(data: Any) -> None:
    if is_instance(data, "networkx", "DiGraph") or is_instance(data, "rustworkx", "PyDiGraph"):
        warn(
            "the graph is directed, but each arc was read as a pair whose direction plays no part; "
            "to say so, pass an undirected graph; to let each node be the tail of one arc and the "
            "head of another, pass the arcs as a table with one_pool=False"
        )


def graph_edges(data: Any) -> GraphEdges:
    """Directions play no part."""
    if is_edge_view(data):
        edges = list(data)
        return GraphEdges(
            edges,
            list(data.values())
            if isinstance(data, Mapping)
            else [e[-1] if len(e) > 2 else None for e in edges],
            [],
        )
    if is_instance(data, "networkx", "Graph"):
        return GraphEdges(
            list(data.edges),
            list(data.edges.values()),
            [v for v, degree in data.degree if degree == 0],
        )
    edges = list(data.edge_list())
    return GraphEdges(
        edges,
        list(data.edges()),
        sorted(set(data.node_indices()).difference(*zip(*edges, strict=True))),
    )
