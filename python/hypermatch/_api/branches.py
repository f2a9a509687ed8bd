"""Splits the matchings of a problem, but for one, into branches, each with a bound from prices.

Branch i keeps the first i edges of that matching and leaves out the next. Further branches keep
them all and add an edge that still fits. Values here are weights, in which a cost is negative.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from hypermatch import _core
from hypermatch._build.built import Built
from hypermatch._data.labels import Array
from hypermatch._run.call import Run


class Prices:
    """Those of the whole problem's relaxation. Any prices give true bounds."""

    def __init__(self, built: Built, filled: int, run: Run) -> None:
        graph, sign = built.graph, -1 if built.graph.has_costs else 1
        offsets, self.pins, self.weights, self.capacities = graph.arrays()
        self.owners = np.repeat(np.arange(graph.num_edges), np.diff(offsets).astype(np.int64))
        with run.restarted(share=0.25) as part:
            relaxed = _core.relax(graph, built.include, built.exclude, part)
        prices = np.zeros(graph.num_vertices) if relaxed is None else sign * relaxed.prices
        reward = 0.0 if relaxed is None else sign * relaxed.fill_price
        paid = prices * np.where(prices > 0, self.capacities, graph.minimums())
        self.base = float(paid.sum()) - reward * filled
        self.amounts = graph.amounts()
        paid_by_pin = (prices - reward * graph.fill())[self.pins] * self.amounts
        self.reduced_costs = self.weights - self.by_edge(paid_by_pin)
        self.idle_loss = np.where(graph.minimums() > 0, math.inf, np.maximum(prices, 0))
        """Of leaving a vertex of capacity 1 unused."""
        self.of_vertices = prices
        self.size = float(np.abs(paid).sum()) + abs(reward) * (filled + 1)
        self.step = graph.step()
        """Between possible totals, or 0 if totals are not exact."""

    def by_edge(self, by_pin: Array) -> Array:
        return np.bincount(self.owners, by_pin, len(self.weights))


@dataclass
class Branches:
    built: Built
    kept: Array
    added: Array
    bounds: Array
    order: list[int]
    """Those not yet taken, the most promising last."""

    def best_bound(self) -> float:
        return float(self.bounds[self.order[-1]]) if self.order else -math.inf

    def take(self) -> tuple[float, Built, Array]:
        """The best bound, its problem, and a matching to start from."""
        i, built = self.order.pop(), self.built
        extra = i - len(self.kept)
        keep = self.kept[:i] if extra < 0 else np.append(self.kept, self.added[extra])
        drop = self.kept[i : i + 1] if extra < 0 else self.added[:extra]
        include, exclude = np.append(built.include, keep), np.append(built.exclude, drop)
        return (
            float(self.bounds[i]),
            replace(built, include=include, exclude=exclude),
            self.kept[i + 1 :],
        )


def branches_of(built: Built, edges: Array, bound: float, proven: bool, prices: Prices) -> Branches:
    pins = prices.pins
    room = prices.capacities - built.graph.loads(edges)
    unsettled = prices.capacities - built.graph.loads(built.include)
    free = np.isfinite(prices.weights) & (prices.by_edge(unsettled[pins] < prices.amounts) == 0)
    free[built.include] = free[built.exclude] = False
    gains = np.where(free, np.maximum(prices.reduced_costs, 0), 0)
    top = prices.base + gains.sum() + prices.reduced_costs[built.include].sum()
    kept = edges[free[edges]]
    free[edges] = False
    added = np.flatnonzero(free & (prices.by_edge(room[pins] < prices.amounts) == 0)).astype(
        np.uint32
    )

    # A vertex of capacity 1 that loses its edge takes another, or stays unused.
    losses, next_best = np.maximum(-prices.reduced_costs, 0), prices.idle_loss.copy()
    np.minimum.at(next_best, pins, np.where(free, losses, math.inf)[prices.owners])
    penalties = gains.copy()
    np.maximum.at(penalties, prices.owners, np.where(prices.capacities == 1, next_best, 0)[pins])
    kept = kept[
        np.argsort(-penalties[kept], kind="stable")
    ]  # the largest branches get the best bounds
    before = np.concatenate([[0], np.cumsum(losses[kept])])
    bounds = top - np.concatenate([before[:-1] + penalties[kept], before[-1] + losses[added]])
    bounds += 1e-12 * (prices.size + gains.sum() + np.abs(prices.weights[edges]).sum())
    promise = bounds  # breaks the ties that rounding and the parent's bound make
    if prices.step > 0:
        bounds = np.floor(bounds / prices.step) * prices.step
    bounds = np.minimum(bounds, bound)
    if proven:  # then no edge that fits has a positive weight
        lighter = bound + np.minimum(prices.weights[added], 0)
        lighter = lighter if prices.step > 0 else np.nextafter(lighter, math.inf)
        bounds[len(kept) :] = np.minimum(bounds[len(kept) :], lighter)
    return Branches(built, kept, added, bounds, np.lexsort((promise, bounds)).tolist())
