"""A table's columns as dense numbers, read once for all rules."""

import datetime
import functools
import numbers
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, nearest
from hypermatch._base.options import Choices
from hypermatch._build.limits import label_key
from hypermatch._data.labels import Array, Column, listed
from hypermatch._data.sources import Table
from hypermatch._data.splitting import split_column

BLANK = -1
_MOST_COMPARED = 5000
_SAVED_NUMBER = re.compile(r"-?\d{1,15}\.0+|-?\d(\.\d+)?E\+0\d", re.ASCII)
"""How programs save a whole number that they hold as a real one."""


def _text(label: Any) -> str:
    """The same for a label and for that label as a file would hold it."""
    label = label_key(label)
    if isinstance(label, datetime.datetime) and label.time() == datetime.time():
        label = label.date()
    if isinstance(label, str) and _SAVED_NUMBER.fullmatch(label) and float(label).is_integer():
        label = float(label)
    if isinstance(label, float) and label.is_integer():
        label = int(label)
    return str(label).removesuffix(" 00:00:00")


@dataclass
class Labelled:
    """One column. `ids` count its labels from 0, with `BLANK` for a blank."""

    position: int
    name: Any
    labels: list[Any]
    ids: Array
    lengths: Array | None = None
    """If cells hold lists: how many of `ids` each row has."""

    @functools.cached_property
    def _by_label(self) -> dict[Any, int]:
        return dict(zip(self.labels, range(len(self.labels)), strict=True))

    @functools.cached_property
    def texts(self) -> list[str]:
        return list(map(_text, self.labels))

    @functools.cached_property
    def _by_text(self) -> dict[str, int]:
        return dict(zip(self.texts, range(len(self.labels)), strict=True))

    def find(self, labels: Sequence[Any]) -> Array:
        """The id of each label, or `BLANK` if the column lacks it."""
        try:
            found = list(map(self._by_label.get, labels, [BLANK] * len(labels)))
        except TypeError as error:
            raise InputError(f"this cannot be a label of column {self.name!r}: {error}") from None
        ids = np.array(found, np.int64)
        for at in np.flatnonzero(ids == BLANK).tolist():
            ids[at] = self._by_text.get(_text(labels[at]), BLANK)
        return ids

    def nearest(self, label: Any) -> Any:
        if isinstance(label, numbers.Real) and all(type(x) in (int, float) for x in self.labels):
            return min(self.labels, key=lambda own: abs(own - label))
        texts = {_text(own).casefold(): own for own in self.labels[:_MOST_COMPARED]}
        return texts[nearest(_text(label).casefold(), texts)]

    def rows_with(self, wanted: Array) -> Array:
        """Whether each row has one of these ids."""
        is_wanted = np.zeros(len(self.labels) + 1, bool)
        is_wanted[wanted] = True
        found: Array = is_wanted[self.ids]
        if self.lengths is None:
            return found
        owners = np.repeat(np.arange(len(self.lengths)), self.lengths)
        return np.bincount(owners[found], minlength=len(self.lengths)) > 0


def labels_in(column: Labelled, given: Any) -> list[Any]:
    """What a filter gives for a column: one label, or several."""
    is_one = isinstance(given, str | bytes) or not isinstance(given, Collection)
    return (
        [given] if is_one or (isinstance(given, tuple) and given in column.labels) else list(given)
    )


class Columns:
    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.threads = table, choices.threads
        self._separators = {table.find(key): mark for key, mark in choices.separators()}
        self.all_rows = np.arange(len(table), dtype=np.uint32)
        self._labelled: dict[int, Labelled] = {}
        self._numbers: dict[int, Array] = {}
        self.steps: dict[int, Array] = {}
        """For each column that a rule runs along, the step of each label."""
        self.grouping: dict[int, None] = {}
        """The columns whose labels rules tell apart."""

    def for_search(self, rows: Array | slice) -> list[dict[str, Any]]:
        """For these rows, the columns that tell what a row is. A blank is one more label."""
        found = []
        for j in self.grouping | self.steps:
            column = self.at(j)
            if column.lengths is None:
                own = self.steps.get(j, np.arange(len(column.labels)))
                labels = np.append(own, 0 if j in self.steps else len(own)).astype(np.uint32)
                found.append({"labels": labels[column.ids[rows]], "is_ordered": j in self.steps})
        return found

    def cells(self, values: Array, rows: Array) -> Array:
        """Nothing is copied for all rows."""
        return values if rows is self.all_rows else values[rows]

    def numbers(self, j: int, noun: str) -> Array:
        if j not in self._numbers:
            self._numbers[j] = self.table.numbers(j, noun)
        return self._numbers[j]

    def labelled(self, key: Any) -> Labelled:
        return self.at(self.table.find(key))

    def at(self, j: int) -> Labelled:
        if j not in self._labelled:
            lengths, column = self._read(j)
            kept = column if column.missing is None else column.select(~column.missing)
            own, (distinct,) = _core.compact(kept.engine_codes(), self.threads)
            ids = own.view(np.int32)
            if column.missing is not None:
                ids = np.full(len(column.codes), BLANK, np.int32)
                ids[~column.missing] = own
            labels = listed(column.decode(distinct))
            self._labelled[j] = Labelled(j, self.table.name(j), labels, ids, lengths)
        return self._labelled[j]

    def _read(self, j: int) -> tuple[Array | None, Column]:
        """Text is split only if `split` says so, and a list always is."""
        if j in self._separators or self.table.lists(j) is not None:
            return split_column(self.table, j, self._separators.get(j))
        try:
            return None, self.table.column(j)
        except InputError:
            values = self.table.values(j)
            if any(isinstance(cell, list | set | np.ndarray) for cell in values.tolist()):
                return split_column(self.table, j, "\0")
            # Fractions are no members, but they may be picked out or counted.
            numbers = self.table.numbers(j, "label")
            distinct, codes = np.unique(numbers, return_inverse=True)
            return None, Column(codes, distinct, np.isnan(numbers))


def numbered(columns: Sequence[Array], threads: int) -> tuple[Array, int]:
    """For ids of one length: a dense number for each distinct combination, and their count."""
    key, size = columns[0], int(columns[0].max(initial=0)) + 1
    for ids in columns[1:]:
        base = int(ids.max(initial=0)) + 1
        if size * base >= 2**63:
            key, size = numbered([key], threads)
        size *= base
        key = np.multiply(key, base, dtype=np.int32 if size < 2**31 else np.int64)
        key += ids
    dense, (distinct,) = _core.compact(Column(key).engine_codes(), threads)
    return dense.view(np.int32), len(distinct)
