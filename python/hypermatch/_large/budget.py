"""How a memory budget is divided. The costs are upper estimates of the peak, in bytes."""

import re

from hypermatch import _core
from hypermatch._base.errors import InputError, whole
from hypermatch._large.census import Census

_MIB = 1 << 20
_INTERPRETER = {"parquet": 160 * _MIB}
_PLAIN_INTERPRETER = 64 * _MIB
_LEAST_CELLS, _MOST_CELLS = 1 << 16, 1 << 23
_PER_CELL = 100
_PER_VERTEX = 400
_PER_CORE_EDGE = 200
_PER_CORE_PIN = 50


def parse_size(memory: int | str) -> int:
    if not isinstance(memory, str):
        return whole(memory, "memory", 1, 2**62)
    match = re.fullmatch(r"(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?", memory.strip().lower())
    if not match:
        raise InputError(f"memory must be a size such as 500MB or 2GB, not {memory!r}")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))


class Budget:
    def __init__(self, memory: int | str, format: str) -> None:
        self._total = parse_size(memory)
        self._interpreter = _INTERPRETER.get(format, _PLAIN_INTERPRETER)
        quarter = (self._total - self._interpreter) // 4
        self.chunk_cells = min(max(quarter // _PER_CELL, _LEAST_CELLS), _MOST_CELLS)
        self._fixed = self._interpreter + _PER_CELL * self.chunk_cells
        self._require(self._fixed, "Python and one chunk of the input")

    def _require(self, needed: int, what: str) -> None:
        if needed > self._total:
            # A larger budget would also have larger chunks.
            rest = needed - self._fixed
            chunk = min(max(rest // 3, _PER_CELL * _LEAST_CELLS), _PER_CELL * _MOST_CELLS)
            enough = self._interpreter + chunk + rest
            raise InputError(
                f"{what} need a memory budget of at least {enough // _MIB + 1} MiB, but it is "
                f"{self._total / _MIB:.0f} MiB"
            )

    def _cost(self, census: Census, core_edges: int) -> int:
        per_edge = _PER_CORE_EDGE + _PER_CORE_PIN * len(census.ids)
        return (
            self._fixed
            + _PER_VERTEX * sum(census.sizes())
            + per_edge * min(core_edges, census.edges)
        )

    def check_vertices(self, census: Census) -> None:
        """Called after each chunk, to refuse as soon as the vertices are too many."""
        self._require(
            self._cost(census, 0),
            f"the {sum(census.sizes()):,} vertices in the first {sum(census.lengths):,} rows",
        )

    def fits(self, census: Census) -> bool:
        return self._cost(census, census.edges) <= self._total

    def depth(self, census: Census, limits: _core.Graph) -> float:
        """The most edges a vertex that the core can keep."""
        depth = _core.SIFTING_DEPTH
        while (
            depth > 1 and self._cost(census, _core.core_edges(census, limits, depth)) > self._total
        ):
            depth -= 1
        self._require(
            self._cost(census, _core.core_edges(census, limits, depth)),
            f"the {sum(census.sizes()):,} vertices and their best edges",
        )
        return depth
