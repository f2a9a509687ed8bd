"""The labels behind the vertex ids."""

import math
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from hypermatch._base.words import quoted
from hypermatch._data.labels import Array

T = TypeVar("T")
UNLIMITED = 2**31 - 1
"""More than there can be edges."""
UNLIMITED_AMOUNT = 2**53
"""More than the amounts of one member may add up to."""


@dataclass
class Members:
    """Part j's vertices follow those of part j - 1. Sets have one part, named None."""

    names: list[Any]
    labels: list[Array]
    scales: Array | None = None
    """By vertex, the power of ten that makes its amounts whole; 0 if it has no quantities."""
    fill_scale: int = 1
    """That of all the members which a fill counts."""

    @property
    def is_pool(self) -> bool:
        return self.names == [None]

    def sizes(self) -> list[int]:
        return [len(labels) for labels in self.labels]

    def split(self, by_vertex: Array) -> list[Array]:
        return np.split(by_vertex, np.cumsum(self.sizes(), dtype=np.int64))[:-1]

    def in_units(self, amounts: Any, vertices: Any = slice(None)) -> Array:
        """The engine's loads or limits in the caller's units, as Python numbers."""
        scales = np.zeros(sum(self.sizes()), np.int64) if self.scales is None else self.scales
        amounts, scales = np.broadcast_arrays(np.asarray(amounts, np.int64), scales[vertices])
        result: Array = amounts.astype(object)
        if self.scales is not None:
            whole, rest = np.divmod(amounts, scales.clip(1))
            result = np.where(rest == 0, whole.astype(object), amounts / scales.clip(1))
        result[amounts >= np.where(scales > 0, UNLIMITED_AMOUNT, UNLIMITED)] = math.inf
        return result

    def fill_in_units(self, filled: int) -> float:
        return filled / self.fill_scale if filled % self.fill_scale else filled // self.fill_scale

    def has_quantities(self, vertex: int) -> bool:
        return self.scales is not None and bool(self.scales[vertex])

    def say_use(self, vertex: int, load: int) -> str:
        """As in "used 3 times"."""
        shown = self.in_units([load], [vertex])[0]
        return f"for {shown:,}" if self.has_quantities(vertex) else f"{shown} times"

    def by_label(self, values: Array, shown: Array | None = None) -> dict[Any, Any]:
        """`{label: value}` for sets, and one such dict for each column of a table."""
        masks = self.split(np.ones(len(values), bool) if shown is None else shown)
        return self.by_part(
            [
                dict(zip(labels[mask].tolist(), own[mask].tolist(), strict=True))
                for labels, own, mask in zip(self.labels, self.split(values), masks, strict=True)
            ]
        )

    def by_part(self, items: list[T]) -> T | dict[Any, T]:
        return items[0] if self.is_pool else dict(zip(self.names, items, strict=True))

    def describe(self, vertex: int) -> str:
        part = 0
        while vertex >= len(self.labels[part]):
            vertex, part = vertex - len(self.labels[part]), part + 1
        return self.describe_label(part, self.labels[part][vertex : vertex + 1].tolist()[0])

    def describe_label(self, part: int, label: Any) -> str:
        return repr(label) + ("" if self.is_pool else f" in column {quoted(self.names[part])}")
