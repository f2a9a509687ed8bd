"""The labels behind the vertex ids."""

from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from hypermatch._data.labels import Array

T = TypeVar("T")


@dataclass
class Members:
    """Part j's vertices follow those of part j - 1. Sets have one part, named None."""

    names: list[Any]
    labels: list[Array]

    @property
    def is_pool(self) -> bool:
        return self.names == [None]

    def sizes(self) -> list[int]:
        return [len(labels) for labels in self.labels]

    def split(self, by_vertex: Array) -> list[Array]:
        return np.split(by_vertex, np.cumsum(self.sizes())[:-1])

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
        return repr(label) + ("" if self.is_pool else f" in column {self.names[part]!r}")
