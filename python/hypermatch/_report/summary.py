"""Why a result is as it is: each member's use beside its limits, and the lines that sum that up."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch._base.errors import show
from hypermatch._base.words import count, quoted
from hypermatch._build.members import UNLIMITED, Members
from hypermatch._data.labels import Array
from hypermatch._data.sources import Records, Sets, Table, fold
from hypermatch._report.breaches import RuleReport

_MOST_COLUMNS = 6


def copies_column(names: list[str]) -> str:
    """Its name beside these."""
    return "copies chosen" if "copies" in map(fold, names) else "copies"


@dataclass
class Origin:
    """What leads from a result back to the caller's labels."""

    members: Members
    source: Table | Sets
    positions: Array
    """Of the chosen rows in `source`, which for a streamed input holds no others."""
    pins: Array
    num_edges: int
    capacities: Array | int | None = None
    minimums: Array | int | None = None
    """By vertex, or one for all. None in a result from a pickle of format 1."""
    groups: int | None = None
    """How many were chosen, if rows are chosen together."""
    is_table: bool = False
    """Whether every row has one member in each column."""

    amounts: Array | None = None
    """With quantities, the load of each vertex."""

    copies: Array | None = None
    """Beside `positions`, if rows may be chosen more than once."""

    report: RuleReport | None = None

    what_if: Callable[..., Any] | None = None
    """Answers for `Matching.what_if`, while the input is at hand."""

    def used(self) -> Array:
        if self.amounts is not None:
            return self.amounts
        return np.bincount(self.pins.astype(np.intp), minlength=sum(self.members.sizes()))

    def loads(self) -> list[dict[Any, dict[str, Any]]]:
        """For each part."""
        used, least, most = (
            [None] * sum(self.members.sizes()) if x is None else self.members.in_units(x).tolist()
            for x in (self.used(), self.minimums, self.capacities)
        )
        records = (
            {"used": load, "minimum": minimum, "capacity": capacity}
            for load, minimum, capacity in zip(used, least, most, strict=True)
        )
        return [dict(zip(labels.tolist(), records, strict=False)) for labels in self.members.labels]

    def chosen(self) -> str:
        rows = len(self.positions)
        times = "" if self.copies is None else f", {count(int(self.copies.sum()), 'time')} in all"
        if self.groups is not None:
            groups = f"{self.groups:,} of {count(self.num_edges, 'group')}"
            return f"{groups} ({count(rows, 'row')}{times})"
        noun = "set" if isinstance(self.source, Sets) else "row"
        return f"{rows:,} of {count(self.num_edges, noun)}{times}"

    def records(self, keeps_types: bool = False, count: int | None = None) -> Records:
        """The first chosen rows as they are written, with a last column for their copies."""
        read = self.source.typed_records if keeps_types else self.source.records
        names, columns = read(self.positions[:count])
        if self.copies is None:
            return names, columns
        return names and [*names, copies_column(names)], [*columns, self.copies[:count].tolist()]

    def explanation(self) -> dict[str, str]:
        """Which column's places have run out, and who is left out or short."""
        used, members = self.used(), self.members
        most = np.broadcast_to(
            np.array(1 if self.capacities is None else self.capacities), used.shape
        )
        measured = np.zeros(len(used), bool) if members.scales is None else members.scales > 0
        short = (used > 0) & (used < most) & (most < UNLIMITED) & ~measured
        full, left = [], []
        for name, own, places, partly, amounts in zip(
            members.names, *map(members.split, (used, most, short, measured)), strict=True
        ):
            if (
                self.is_table
                and self.capacities is not None
                and len(own)
                and (own == places).all()
                and not amounts.any()
            ):
                full.append(f"the {count(int(places.sum()), 'place')} in column {quoted(name)}")
            counts = {
                "unused": int(((own == 0) & (places > 0)).sum()),
                "with room": int(partly.sum()),
            }
            if said := ", ".join(f"{n:,} {state}" for state, n in counts.items() if n):
                left.append(
                    f"{said} of {count(len(own), 'member')}"
                    + f" in {quoted(name)}" * (name is not None)
                )
        left[_MOST_COLUMNS:] = [f"and in {len(left) - _MOST_COLUMNS} more columns"] * (
            len(left) > _MOST_COLUMNS
        )
        lines = {
            "limit": f"no more rows fit in {full[0]}" if full and left else "",
            "left": "; ".join(left),
            "used": self._amounts_used(most, measured) if measured.any() else "",
        }
        lines |= {} if self.report is None else self.report.facts()
        return {name: line for name, line in lines.items() if line}

    def _amounts_used(self, capacities: Array, measured: Array) -> str:
        """By column, or for sets by member, since those may each have another unit."""
        members = self.members
        used, most = members.in_units(self.used()), members.in_units(capacities)
        if members.is_pool:
            groups = {
                members.describe(v): [v]
                for v in np.flatnonzero(measured)[: _MOST_COLUMNS + 1].tolist()
            }
        else:
            vertices = members.split(np.where(measured, np.arange(len(used)), -1))
            groups = {
                quoted(name): own[own >= 0].tolist()
                for name, own in zip(members.names, vertices, strict=True)
                if (own >= 0).any()
            }
        lines = [
            show(sum(used[own]))
            + f" of {show(sum(most[own]))}" * (sum(most[own]) < math.inf)
            + f" in {name}"
            for name, own in groups.items()
        ]
        return "; ".join(lines[:_MOST_COLUMNS] + ["and more"] * (len(lines) > _MOST_COLUMNS))
