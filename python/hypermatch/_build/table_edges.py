"""Numbers the members in a table's cells, and makes edges of them.

A family is the members that share labels: those of one part, or of the parts in a pool.
"""

from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._build.members import Members
from hypermatch._build.parts import part_number
from hypermatch._build.selection import Selection, agreed
from hypermatch._data.labels import Array, Column, encode_objects
from hypermatch._data.sources import Table


def _common_codes(columns: list[Column]) -> tuple[list[Array], Column]:
    """Codes that are equal for equal labels in any of the columns, and what decodes them."""
    if len(columns) == 1:
        return [columns[0].engine_codes()], columns[0]
    kind = np.result_type(*(c.codes.dtype for c in columns))
    if all(type(c) is Column and c.dictionary is None for c in columns) and kind.kind in "iu":
        return [Column(c.codes.astype(kind)).engine_codes() for c in columns], Column(
            np.zeros(0, kind)
        )
    own = [_core.compact(c.engine_codes(), 0) for c in columns]
    labels = [c.decode(distinct).tolist() for c, (_, (distinct,)) in zip(columns, own, strict=True)]
    shared = encode_objects([label for some in labels for label in some], "label {}".format)
    tables = np.split(shared.codes, np.cumsum(list(map(len, labels)))[:-1])
    return [table[ids] for table, (ids, _) in zip(tables, own, strict=True)], shared


class TableEdges:
    def __init__(self, table: Table, selection: Selection, choices: Choices) -> None:
        self._table, self._selection, self._threads = table, selection, choices.threads
        parts = selection.parts
        pool = [n for n, part in enumerate(parts) if part.pooled]
        self._families = [
            pool if p.pooled else [n] for n, p in enumerate(parts) if n not in pool[1:]
        ]
        self._ids: dict[int, Array] = {}
        self.offsets: Array | None = None
        self.pins = np.zeros(0, np.uint32)
        """With `offsets`, the edges with their repeats; unless each has one member of each part."""
        ragged = any(cells.rows is not None for cells in selection.cells)
        labels = (
            self._as_sets()
            if pool or ragged or not parts or selection.groups is not None
            else self._as_tuples()
        )
        names = [
            ",".join(str(parts[n].name(table)) for n in family)
            if len(family) > 1
            else parts[family[0]].name(table)
            for family in self._families
        ]
        self.members = Members([None] if choices.is_one_pool() and parts else names, labels)

    def _as_tuples(self) -> list[Array]:
        columns = [cells.column for cells in self._selection.cells]
        codes = [column.engine_codes() for column in columns]
        if len({part.dtype for part in codes}) > 1:
            codes = [part.astype(np.int64, copy=False) for part in codes]
        self.graph, distinct = _core.compact_table(codes, self._threads)
        labels = [column.decode(part) for column, part in zip(columns, distinct, strict=True)]
        return self._with_idle_members(labels) if self._table.known else labels

    def _with_idle_members(self, labels: list[Array]) -> list[Array]:
        """A sheet may name members that are in no row, such as someone who is never free."""
        starts = np.cumsum([0, *map(len, labels)], dtype=np.uint32)[:-1]
        ids = self.graph.arrays()[1].reshape(-1, len(labels)) - starts
        for n, part in enumerate(self._selection.parts):
            known = self._table.known.get(part.positions[0], []) if len(part.positions) == 1 else []
            present = set(labels[n].tolist())
            if idle := [label for label in known if label not in present]:
                labels[n] = np.append(labels[n], np.array(idle, labels[n].dtype))
        self.graph = _core.Graph.from_tuples(ids, list(map(len, labels)))
        return labels

    def _rows(self) -> Array:
        return np.arange(len(self._table)) if self._selection.kept is None else self._selection.kept

    def _slots(self) -> tuple[Array, list[Array | slice]]:
        """The offsets, and where each part's members go among the pins."""
        cells, groups, kept = self._selection.cells, self._selection.groups, self._selection.kept
        count = len(self._table if kept is None else kept)
        if groups is None and all(c.rows is None for c in cells):
            return np.arange(count + 1) * len(cells), [
                slice(n, None, len(cells)) for n in range(len(cells))
            ]
        owners = [
            c.all_rows() if c.rows is None or kept is None else np.searchsorted(kept, c.rows)
            for c in cells
        ]
        if groups is not None:
            owners, count = [groups[rows] for rows in owners], int(groups.max()) + 1 if count else 0
        sizes = [
            np.ones(count, np.int64)
            if c.rows is None and groups is None
            else np.bincount(edges, minlength=count)
            for c, edges in zip(cells, owners, strict=True)
        ]
        offsets = np.concatenate([[0], np.cumsum(sum(sizes, np.zeros(count, np.int64)))])
        slots: list[Array | slice] = []
        free = offsets[:-1]
        for part, edges, size in zip(cells, owners, sizes, strict=True):
            in_order = free
            if part.rows is not None or groups is not None:
                in_order = (
                    np.arange(len(edges))
                    + (free + size - np.cumsum(size))[
                        np.sort(edges) if groups is not None else edges
                    ]
                )
            if groups is not None:
                in_order[np.argsort(edges, kind="stable")] = in_order.copy()
            slots.append(in_order)
            free = free + size
        return offsets, slots

    def _as_sets(self) -> list[Array]:
        (self.offsets, slots), labels, first = self._slots(), [], 0
        self.pins = np.empty(self.offsets[-1], np.uint32)
        for family in self._families:
            codes, decoder = _common_codes([self._selection.cells[n].column for n in family])
            even = len(set(map(len, codes))) == 1  # then members are numbered row by row
            joined = (
                codes[0]
                if len(codes) == 1
                else np.column_stack(codes).ravel()
                if even
                else np.concatenate(codes)
            )
            ids, (distinct,) = _core.compact(joined, self._threads)
            pieces = (
                ids.reshape(-1, len(codes)).T
                if even
                else np.split(ids, np.cumsum(list(map(len, codes)))[:-1])
            )
            for n, own in zip(family, pieces, strict=True):
                self._ids[n] = own
                self.pins[slots[n]] = own + np.uint32(first)
            labels.append(decoder.decode(distinct))
            first += len(distinct)
        self.graph = _core.Graph.from_csr(self.offsets, self.pins, first)
        return labels

    def all_pins(self) -> tuple[Array, Array, list[Array | slice]]:
        """The offsets and pins with all repeats, and where each part's members are among them."""
        pins = self.graph.arrays()[1] if self.offsets is None else self.pins
        offsets, slots = self._slots()
        return offsets, pins, slots

    def rows_of(self, part: int) -> Array:
        """The table's row for each of the part's members."""
        rows = self._selection.cells[part].rows
        return self._rows() if rows is None else rows

    def parts_of(self, key: Any, option: str) -> list[int]:
        """A column of a pool stands for itself, and the pool's own name for all of them."""
        if isinstance(key, str) and key in self.members.names:
            return self._families[self.members.names.index(key)]
        return [part_number(self._table, self._selection.parts, key, option)]

    def family_of(self, key: Any, option: str) -> int:
        if isinstance(key, str) and key in self.members.names:
            return self.members.names.index(key)
        part = part_number(self._table, self._selection.parts, key, option)
        return next(number for number, family in enumerate(self._families) if part in family)

    def limits_in(self, family: int, key: str, whole: bool) -> Array:
        """What the column `key` says of each member, or NaN."""
        table, rows, ids = self._table, [], []
        for n in self._families[family]:
            cells = self._selection.cells[n]
            rows.append(self.rows_of(n))
            ids.append(
                self._ids[n]
                if self._ids
                else _core.compact(cells.column.engine_codes(), self._threads)[0]
            )
        j, every = table.find(key), np.concatenate(rows)
        values = table.numbers(j, "limit")[every]
        if (bad := (values < 0) | (whole & (values > np.floor(values)))).any():
            where = table.place(j)(int(every[np.argmax(bad)]))
            raise InputError(
                f"{where}: a limit must be a {'whole ' * whole}number, 0 or more, not "
                f"{values[np.argmax(bad)]:g}"
            )
        what = f"{table.name(j)!r} of the same {self.members.names[family]!r}"
        return agreed(table, every, np.concatenate(ids), values, self.members.sizes()[family], what)
