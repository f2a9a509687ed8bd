"""A hypergraph as the engine holds it, with the way back to the caller's rows and labels."""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, warn
from hypermatch._build.limits import Absent
from hypermatch._build.members import Members
from hypermatch._build.stated_rules import StatedRule, StatedRules
from hypermatch._data.frames import FrameTable, is_instance
from hypermatch._data.labels import Array
from hypermatch._data.sources import Sets, Table

NO_EDGES = np.zeros(0, np.uint32)


def positions(indices: Any, count: int, name: str) -> Array:
    """Checked positions among `count` rows."""
    try:
        rows = np.asarray(indices if hasattr(indices, "__array__") else list(indices))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a vector of row positions") from None
    if rows.ndim != 1 or (len(rows) and rows.dtype.kind not in "iu"):
        raise InputError(
            f"{name} must be a vector of whole row positions, not {rows.dtype} of "
            f"shape {rows.shape}"
        )
    outside = (rows < 0) | (rows >= count)
    if outside.any():
        at = int(np.argmax(outside))
        raise InputError(f"{name}[{at}] is {rows[at]}, but the input has {count} rows")
    return rows.astype(np.int64)


@dataclass
class Built:
    graph: _core.Graph
    members: Members
    source: Table | Sets
    kept: Array | None = None
    """For each edge its row, if rows were skipped."""
    absent: Absent = field(default_factory=list)
    include: Array = field(default_factory=NO_EDGES.view)
    exclude: Array = field(default_factory=NO_EDGES.view)

    groups: Array | None = None
    """For each row that is kept its edge, if rows are chosen together."""

    guessed_columns: bool = False
    """Whether every column that no option uses was taken to hold members."""

    rules: StatedRules | None = None

    copies: Array | None = None
    """For each edge how often it may be chosen, if any may be chosen twice."""
    counts: Array | None = None
    given: "Built | None" = None
    """In a problem that `as_chosen` made: how many copies each edge stands for, and its origin."""

    rebuild: "Callable[[], Built] | None" = None
    """Builds it again from the source, without `include` and `exclude`."""

    def lighter(self) -> "Callable[[], Built]":
        """Gives this problem again, and until then holds as little of it as it can."""
        if self.given is not None:
            return self.given.lighter()
        rebuild, include, exclude = self.rebuild, self.include, self.exclude
        if rebuild is None:
            return lambda: self
        added = [] if self.rules is None else [r for r in self.rules.rules if "is_added" in r.words]

        def again() -> Built:
            built = replace(rebuild(), rebuild=rebuild, include=include, exclude=exclude)
            return built.with_rules(added)

        return again

    def with_rules(self, more: list[StatedRule]) -> "Built":
        stated = self.rules or StatedRules(self.graph, [])
        return replace(self, rules=replace(stated, rules=stated.rules + more)) if more else self

    def refuse_rules(self, what: str) -> None:
        if self.rules is not None:
            kind = "rules" if isinstance(self.source, Table) else "coefficients of both signs"
            raise InputError(f"{what} cannot handle {kind}")

    def refuse_copies(self, what: str) -> None:
        if self.copies is not None:
            raise InputError(f"{what} cannot handle rows that may be chosen more than once")

    def by_row(self, by_edge: Array) -> Array:
        """With 0 for the rows that were skipped."""
        result = np.zeros(len(self.source), by_edge.dtype)
        result[slice(None) if self.kept is None else self.kept] = (
            by_edge if self.groups is None else by_edge[self.groups]
        )
        return result

    def rows_of(self, edges: Array) -> Array:
        if self.groups is not None:
            edges = np.flatnonzero(np.isin(self.groups, edges))
        return (edges if self.kept is None else self.kept[edges]).astype(np.int64)

    def _edges_of(self, rows: Array, name: str) -> Array:
        """A row stands for its whole group."""
        if self.kept is not None:
            skipped = rows[~np.isin(rows, self.kept)]
            if len(skipped):
                raise InputError(
                    f"{name} holds row {skipped[0]}, which was skipped for a missing cell"
                )
            rows = np.searchsorted(self.kept, rows)
        return (rows if self.groups is None else np.unique(self.groups[rows])).astype(np.uint32)

    def _distinct_edges(self, rows: Array, name: str) -> Array:
        ordered = np.sort(rows)
        repeated = ordered[1:][ordered[1:] == ordered[:-1]]
        if len(repeated):
            raise InputError(f"{name} holds row {repeated[0]} twice")
        return self._edges_of(rows, name)

    def _check_whole_groups(self, rows: Array, edges: Array, name: str) -> None:
        if self.groups is not None and len(lacking := np.setdiff1d(self.rows_of(edges), rows)):
            raise InputError(f"{name} lacks row {lacking[0]}, but holds others of its group")

    def chosen_edges(self, given: Any, name: str) -> Array:
        """The sorted edges for positions or a mask, whatever limits they break."""
        rows = self.rows_named(given, name)
        edges = np.sort(self._distinct_edges(rows, name))
        self._check_whole_groups(rows, edges, name)
        return edges

    def matching_edges(self, indices: Any, name: str) -> Array:
        """The engine's edges for the caller's row positions, if these keep to the capacities."""
        edges = self._distinct_edges(positions(indices, len(self.source), name), name)
        vertex = self.graph.overused_vertex(edges)
        if vertex is not None:
            use = self.members.say_use(vertex, self.graph.loads(edges)[vertex])
            raise InputError(
                f"{name} is not a matching: {self.members.describe(vertex)} is used {use}, but its "
                f"capacity is {self.members.in_units(self.graph.capacities())[vertex]:,}"
            )
        return edges

    def _check_allowed(self, edges: Array, name: str) -> None:
        values = self.graph.weights_of(edges)
        barred = np.isinf(values) | np.isin(edges, self.exclude)
        if barred.any():
            at = int(np.argmax(barred))
            why = (
                f"whose value {values[at]} forbids it"
                if np.isinf(values[at])
                else "which exclude names"
            )
            raise InputError(f"{name} holds row {self.rows_of(edges[at : at + 1])[0]}, {why}")

    def solution_edges(self, indices: Any, name: str) -> Array:
        """The same, if the rows also meet all that is demanded."""
        rows = positions(indices, len(self.source), name)
        edges = self.matching_edges(rows, name)
        self._check_whole_groups(rows, edges, name)
        self._check_allowed(edges, name)
        if len(lacking := np.setdiff1d(self.include, edges)):
            raise InputError(f"{name} lacks row {self.rows_of(lacking)[0]}, which include names")
        short = [
            (self.members.describe_label(part, label), "0 times", least)
            for part, label, least in self.absent
        ]
        if self.graph.has_minimums:
            minimums = self.graph.minimums()
            loads = self.graph.loads(edges)
            short += [
                (
                    self.members.describe(v),
                    self.members.say_use(v, loads[v]),
                    self.members.in_units(minimums)[v],
                )
                for v in np.flatnonzero(loads < minimums)[:1]
            ]
        for member, load, least in short:
            raise InputError(f"{name} uses {member} {load}, but its minimum is {least}")
        return edges

    def rows_named(self, given: Any, name: str) -> Array:
        """From positions, or from a boolean mask."""
        count, own = len(self.source), getattr(getattr(self.source, "frame", None), "index", None)
        given = (
            given if hasattr(given, "__array__") or not isinstance(given, Iterable) else list(given)
        )
        if (
            is_instance(given, "pandas", "Index")
            and own is not None
            and given.isin(own).all()
            and not np.array_equal(own.get_indexer_for(given), given)
        ):
            warn(
                f"{name} takes the positions of rows, but these look like labels of the frame's "
                "index, which differ; give a boolean mask, such as frame.index.isin(labels)"
            )
        is_mask = False
        with contextlib.suppress(ValueError, TypeError):
            is_mask = np.asarray(given).dtype == bool and np.ndim(given) == 1
        if not is_mask:
            return positions(given, count, name)
        if isinstance(self.source, FrameTable):
            self.source.check_order(given, name)
        if len(given) != count:
            raise InputError(
                f"{name} is a mask of {len(given)} entries, but the input has {count} rows"
            )
        return np.flatnonzero(np.asarray(given))

    def restricted(self, include: Any, exclude: Any) -> "Built":
        """With further rows that must, or must not, be chosen."""
        if include is None and exclude is None:
            return self
        result = replace(self)
        if exclude is not None:
            rows = self.rows_named(exclude, "exclude")
            rows = rows if self.kept is None else rows[np.isin(rows, self.kept)]
            result.exclude = np.union1d(self.exclude, self._edges_of(rows, "exclude"))
        if include is not None:
            rows = np.union1d(self.rows_of(self.include), self.rows_named(include, "include"))
            result.include = self.matching_edges(rows, "include")
        result._check_allowed(result.include, "include")
        return result
