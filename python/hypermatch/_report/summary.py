"""Why a result is as it is: each member's use beside its limits, and the lines that sum that up."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch._data.labels import Array
from hypermatch._build.limits import UNLIMITED
from hypermatch._build.members import Members
from hypermatch._data.sources import Sets, Table
from hypermatch._base.words import count

_MOST_COLUMNS = 6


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

    def used(self) -> Array:
        return np.bincount(self.pins.astype(np.intp), minlength=sum(self.members.sizes()))

    def loads(self) -> list[dict[Any, dict[str, Any]]]:
        """For each part."""
        used = self.used()
        least, most = (
            np.broadcast_to(np.array(x), used.shape).tolist()
            for x in (self.minimums, self.capacities)
        )
        records = (
            {
                "used": load,
                "minimum": minimum,
                "capacity": math.inf if capacity == UNLIMITED else capacity,
            }
            for load, minimum, capacity in zip(used.tolist(), least, most, strict=True)
        )
        return [dict(zip(labels.tolist(), records, strict=False)) for labels in self.members.labels]

    def chosen(self) -> str:
        rows = len(self.positions)
        if self.groups is not None:
            return f"{self.groups:,} of {count(self.num_edges, 'group')} ({count(rows, 'row')})"
        noun = "set" if isinstance(self.source, Sets) else "row"
        return f"{rows:,} of {count(self.num_edges, noun)}"

    def explanation(self) -> dict[str, str]:
        """Which column's places have run out, and who is left out or short."""
        used, members = self.used(), self.members
        most = np.broadcast_to(
            np.array(1 if self.capacities is None else self.capacities), used.shape
        )
        short = (used > 0) & (used < most) & (most < UNLIMITED)
        full, left = [], []
        for name, own, places, partly in zip(
            members.names, *map(members.split, (used, most, short)), strict=True
        ):
            if self.is_table and self.capacities is not None and len(own) and (own == places).all():
                full.append(f"the {count(int(places.sum()), 'place')} in column {name!r}")
            counts = {
                "unused": int(((own == 0) & (places > 0)).sum()),
                "with room": int(partly.sum()),
            }
            if said := ", ".join(f"{n:,} {state}" for state, n in counts.items() if n):
                left.append(
                    f"{said} of {count(len(own), 'member')}" + f" in {name!r}" * (name is not None)
                )
        left[_MOST_COLUMNS:] = [f"and in {len(left) - _MOST_COLUMNS} more columns"] * (
            len(left) > _MOST_COLUMNS
        )
        lines = {
            "limit": f"no more rows fit in {full[0]}" if full and left else "",
            "left": "; ".join(left),
        }
        return {name: line for name, line in lines.items() if line}
