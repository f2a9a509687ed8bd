"""The groups of one rule, and what its limits and penalties are in each."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, listing, real, show
from hypermatch._build.rules.columns import BLANK, Columns, Labelled, numbered
from hypermatch._build.selection import agreed
from hypermatch._data.labels import Array
from hypermatch._data.weights import as_floats


def group_words(names: list[Any], key: Any) -> str:
    """As in "nurse Ada, day 3"."""
    labels = key if len(names) != 1 else (key,)
    return ", ".join(
        f"{f'column {name}:' if isinstance(name, int) else name} {label}"
        for name, label in zip(names, labels, strict=True)
    )


def group_key(labels: list[list[Any]], ids: list[Array], group: int) -> Any:
    key = tuple(own[column[group]] for own, column in zip(labels, ids, strict=True))
    return key[0] if len(key) == 1 else key


class Groups:
    """A setting that is a mapping with a lower limit adds its keys to the groups of the rows."""

    def __init__(
        self,
        columns: Columns,
        per: list[Labelled],
        rows: Array,
        ids: list[Array],
        settings: Mapping[str, Any],
    ) -> None:
        self._columns, self._rows, self._settings = columns, rows, settings
        self.names = [column.name for column in per]
        self.labels = [column.labels for column in per]
        self.strangers: list[Any] = []
        """The labels that the mappings hold, but the table does not."""
        self._mappings = {
            name: dict(given.items()) for name, given in settings.items() if hasattr(given, "items")
        }
        self._others = {name: given.pop(..., None) for name, given in self._mappings.items()}
        named = [self._ids_of(list(keys), per, name) for name, keys in self._mappings.items()]
        sizes = [len(rows), *map(len, self._mappings.values())]
        if named:
            ids = [np.concatenate(some, dtype=np.int32) for some in zip(ids, *named, strict=True)]
        every, self.count = (
            numbered(ids, columns.threads) if per else (np.zeros(sum(sizes), int), 1)
        )
        self.of_entries, *of_keys = np.split(every, np.cumsum(sizes)[:-1])
        self._of_keys = dict(zip(self._mappings, of_keys, strict=True))
        example = np.zeros(self.count, np.int32)
        example[every] = np.arange(len(every), dtype=np.int32)
        self.ids = [column[example] for column in ids]
        """For each column, the label of each group."""
        if named and per:
            self._drop_unused()

    def _ids_of(self, keys: list[Any], per: list[Labelled], name: str) -> list[Array]:
        if len(per) != 1:
            for key in keys:
                if not isinstance(key, tuple) or len(key) != len(per):
                    form = (
                        f"a label for each of {listing(self.names)}" if per else "(), without per"
                    )
                    raise InputError(f"{name} has the key {key!r}, but a group is {form}")
        found = []
        for j, column in enumerate(per):
            labels = keys if len(per) == 1 else [key[j] for key in keys]
            ids = column.find(labels)
            if (unknown := np.flatnonzero(ids == BLANK).tolist()) != []:
                known = len(column.labels)
                new = {label: known + i for i, label in enumerate(self.labels[j][known:])}
                for at in unknown:
                    ids[at] = new.setdefault(labels[at], known + len(new))
                self.strangers += list(new)[len(self.labels[j]) - known :]
                self.labels[j] = column.labels + list(new)
            found.append(ids)
        return found

    def _drop_unused(self) -> None:
        is_group = np.zeros(self.count, bool)
        for groups in (self.of_entries, *map(self._of_keys.get, ("least", "exactly"))):
            is_group[groups if groups is not None else []] = True
        if is_group.all():
            return
        self.count = int(is_group.sum())
        renamed = np.where(is_group, np.cumsum(is_group) - 1, self.count)
        self.of_entries = renamed[self.of_entries]
        self._of_keys = {name: renamed[groups] for name, groups in self._of_keys.items()}
        self.ids = [column[is_group] for column in self.ids]

    def words(self, group: int) -> str:
        key = group_key(self.labels, self.ids, group)
        return f" for {group_words(self.names, key)}" if self.names else ""

    def setting(self, name: str, default: float) -> Array:
        """One number for all groups, or one for each."""
        given, table = self._settings.get(name), self._columns.table
        if given is None:
            return np.array([default])
        if isinstance(given, str):
            j = table.find(given)
            what = f"{table.name(j)!r} of the same group, in which {name} must be constant"
            numbers = self._columns.cells(self._columns.numbers(j, "limit"), self._rows)
            values = agreed(table, self._rows, self.of_entries, numbers, self.count, what)
        elif name in self._mappings:
            keys, others = list(self._mappings[name]), self._others[name]
            rest = math.nan if others is None else real(others, f"{name}[...]")
            values = np.full(self.count + 1, rest)
            values[self._of_keys[name]] = as_floats(
                list(self._mappings[name].values()), lambda at: f"{name}[{keys[at]!r}]", "value"
            )
            values = values[:-1]
        elif np.ndim(given) == 0 and not math.isnan(number := real(given, name)):
            return np.array([number])
        else:
            raise InputError(
                f"{name} must be a number, the name of a column, or a dict from a group to a "
                f"number, not {given if np.ndim(given) == 0 else 'a ' + type(given).__name__}"
            )
        return np.where(np.isnan(values), default, values)

    def refuse_if(self, wrong: Array, message: str, *values: Array) -> None:
        """`message` has a place for each of the values in the first group that is wrong."""
        if wrong.any():
            group = int(np.argmax(wrong))
            shown = (show(float(x[group if len(x) > 1 else 0])) for x in values)
            varies = len(wrong) == self.count
            raise InputError(message.format(*shown) + (self.words(group) if varies else ""))
