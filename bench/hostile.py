"""How time and memory grow from 100,000 edges to ten times that, on shapes that invite trouble."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

import hypermatch as hm
from common import HEURISTICS, measured, table

rng = np.random.default_rng(0)


def hub(m: int) -> Any:
    return np.c_[np.zeros(m, int), rng.integers(0, m // 3, (m, 2))]


def huge_edges(m: int) -> Any:
    """Five sets that each hold half of the vertices, among small ones."""
    offsets = np.r_[np.arange(6) * (m // 2), 5 * (m // 2) + 3 * np.arange(1, m // 2)]
    return hm.Hypergraph.from_csr(offsets, rng.integers(0, m, offsets[-1]))


def merge_chain(m: int) -> Any:
    links, spokes = np.arange(m // 4), np.arange(m // 4 + 1)
    return np.concatenate(
        [
            np.c_[links, links],
            np.c_[links + 1, links],
            np.c_[spokes, 0 * spokes - 1],
            np.c_[spokes, 0 * spokes - 2],
        ]
    )


def ladder(m: int) -> Any:
    level = np.arange(m // 3)
    rungs = [np.c_[level, (level // 2 + 1) * 2 + side] for side in (0, 1)]
    return np.concatenate([np.c_[level, level], *rungs, [(-1, 0), (-1, 1)]])


def components(m: int) -> Any:
    """m components of four edges that all meet."""
    piece = np.array([p for p in itertools.product((0, 1), repeat=3) if sum(p) % 2 == 0])
    return (2 * np.arange(m)[:, None, None] + piece).reshape(-1, 3)


SHAPES: dict[str, Callable[[int], Any]] = {
    "one hub in every edge": hub,
    "a few huge edges": huge_edges,
    "all rows equal": lambda m: np.ones((m, 3), int),
    "a long merge chain": merge_chain,
    "a deep ladder": ladder,
    "up to a million components": components,
}


def rows() -> Iterator[Sequence[object]]:
    for name, make in SHAPES.items():
        inputs, cells = [make(100_000), make(1_000_000)], []
        for method in ("auto", *HEURISTICS):
            try:
                (_, small, little), (_, large, much) = (
                    measured(hm.solve, x, method=method) for x in inputs
                )
                cells.append(
                    f"{large:.2f} s ({large / small:.0f}x), {much >> 20} MiB "
                    f"({much / max(little, 1 << 20):.0f}x)"
                )
            except hm.InputError:
                cells.append("n/a")
        yield [name, *cells]


if __name__ == "__main__":
    table("hostile", ["Shape", "auto", *HEURISTICS], rows())
