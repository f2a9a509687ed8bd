"""Rules as the engine takes them, with the way back to the caller's labels."""

import functools
from dataclasses import dataclass, field
from typing import Any

from hypermatch import _core
from hypermatch._data.labels import Array

BY_ENTRY = ("per", "labels", "along", "amounts", "when", "then", "places", "previous")
"""The fields that have an item for each entry of a rule."""


@dataclass
class StatedRule:
    """It holds only built-in types, arrays and the caller's labels, as pickles store its fields."""

    name: str
    fields: dict[str, Any]
    """For the engine: its "kind", and the members of that struct."""
    rows: Array
    """The caller's row for each entry."""
    per: list[Any]
    labels: list[list[Any]]
    ids: list[Array]
    """For each column of `per`: its name, its labels, and which of those each group has."""
    words: dict[str, Any]
    """Under "says" a breach in words, and what that needs to be filled in."""


@dataclass
class StatedRules:
    graph: _core.Graph
    rules: list[StatedRule]
    columns: list[dict[str, Any]] = field(default_factory=list)
    """The fields of the engine's `TableColumn`, from which its search takes its moves."""

    @functools.cached_property
    def engine(self) -> _core.RuleSet:
        return _core.RuleSet(self.graph, [rule.fields for rule in self.rules], self.columns)
