"""Matchings of equal value, from one depth-first search that goes on from where it stopped.

Values here are weights, in which a cost is negative.
"""

import math

import numpy as np

from hypermatch import _core
from hypermatch._api.branches import Prices
from hypermatch._build.built import Built
from hypermatch._data.labels import Array
from hypermatch._run.call import Run

_SLICE = 4_000_000
"""The steps between two looks at the clock."""
_FIRST_WORK, _WORK_PER_PIN = 500_000, 20
"""For the next matching, times a stall limit that grows while there are ties."""
_MOST_STALL_LIMIT = 256


class Ties:
    """Lists all matchings of the value `target`, and then those of the next value, and so on. Where
    that finds nothing for long, the caller goes on in another way, and says what it has found."""

    def __init__(self, built: Built, prices: Prices, filled: int, target: float) -> None:
        self._built, self._prices, self._filled = built, prices, filled
        graph = built.graph
        is_open = np.isfinite(prices.weights)
        is_open[built.include] = is_open[built.exclude] = False
        self._open = np.flatnonzero(is_open)
        self._top = prices.base + float(
            np.maximum(prices.reduced_costs[is_open], 0).sum()
            + prices.reduced_costs[built.include].sum()
        )
        self._tolerance = 1e-11 * (
            prices.size + float(np.abs(prices.weights[np.isfinite(prices.weights)]).sum())
        )
        # A fill of every place is a minimum, which the search can steer by.
        places = (
            np.minimum(graph.loads(np.append(self._open, built.include)), prices.capacities)
            * graph.fill()
        )
        self._least = np.maximum(graph.minimums(), places * (places.sum() == filled))
        self._stall_limit, self._lightest = 1.0, math.nan
        self._aim_at(target)

    def _aim_at(self, target: float) -> None:
        built, prices, self.target = self._built, self._prices, target
        self._listing = _core.Listing(
            built.graph,
            built.include,
            self._open,
            prices.reduced_costs,
            prices.of_vertices,
            self._top,
            self._tolerance,
            self._least,
            self._filled,
            target,
        )

    def hear_of(self, value: float) -> None:
        """Another search has found a matching, and proven that all better ones have been listed."""
        tie = value >= self.target
        self._stall_limit = (
            min(2 * self._stall_limit, _MOST_STALL_LIMIT)
            if tie
            else max(self._stall_limit / 2, 1 / 16)
        )
        if not tie:
            self._aim_at(value)

    def next(self, run: Run) -> Array | None:
        """None if its stall limit ends; `target` is minus infinity once there are no more."""
        work = self._stall_limit * (_FIRST_WORK + _WORK_PER_PIN * self._built.graph.num_pins)
        while work > 0 and self.target > -math.inf:
            found = self._listing.run(int(min(work, _SLICE)) + 1)
            if not isinstance(found, bool):
                self._stall_limit = min(1.5 * self._stall_limit, _MOST_STALL_LIMIT)
                return found
            work -= _SLICE if not found else self._built.graph.num_pins + _SLICE / 40
            if found:
                self._go_lower(run)
            if run.time_left() == 0 or run.interrupt():
                break
        return None

    def _go_lower(self, run: Run) -> None:
        step, bound = self._prices.step, self._listing.next_bound
        if bound > -math.inf and math.isnan(self._lightest):
            self._lightest = self._least_weight(run)
        if bound == -math.inf or min(bound, self.target - step) < self._lightest:
            self.target = -math.inf
        else:
            self._aim_at(min(math.floor(bound / step) * step, self.target - step))

    def _least_weight(self, run: Run) -> float:
        """A bound from below, which ends the search where all matchings weigh the same."""
        built, weights = self._built, self._prices.weights
        offsets, pins, _, capacities = built.graph.arrays()
        graph = _core.Graph.from_csr(offsets, pins, len(capacities))
        graph.set_costs(np.where(np.isfinite(weights), weights, math.inf))
        graph.set_quantities(self._prices.amounts)
        graph.set_most(capacities)
        graph.set_least(self._least)
        with run.restarted(share=0.25) as part:
            relaxed = _core.relax(graph, built.include, built.exclude, part)
        return -math.inf if relaxed is None else relaxed.bound
