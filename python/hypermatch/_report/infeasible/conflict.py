"""A problem without its values, and the test of whether some of its limits clash."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hypermatch import _core
from hypermatch._build.built import NO_EDGES
from hypermatch._build.members import UNLIMITED_AMOUNT
from hypermatch._data.labels import Array
from hypermatch._run.call import Run


@dataclass
class Subsystem:
    """No choice of rows meets the minimums of `needed` within the capacities of `exhausted`."""

    needed: Array
    exhausted: Array

    def __len__(self) -> int:
        return len(self.needed) + len(self.exhausted)


@dataclass
class Corner:
    """The open rows that serve some members. Pins of members outside a cause are left out."""

    rows: int
    owners: Array
    vertices: Array
    amounts: Array

    def by_row(self, members: Array) -> Array:
        """How much each row uses of these members."""
        return np.bincount(self.owners, self.amounts * np.isin(self.vertices, members), self.rows)


def runs(starts: Array, which: Array) -> tuple[Array, Array]:
    """The positions in the runs `which`, and for each the number of its run among those."""
    sizes = starts[which + 1] - starts[which]
    owners = np.repeat(np.arange(len(which)), sizes)
    return np.arange(len(owners)) + (starts[which] + sizes - np.cumsum(sizes))[owners], owners


def work_of(outcome: _core.Outcome) -> float:
    return sum(work for name, work in outcome.stats.items() if name.endswith("/work"))


def _distinct(numbers: Array, limit: int) -> Array:
    if 50 * len(numbers) < limit:
        return np.unique(numbers).astype(np.int64)
    return np.flatnonzero(np.bincount(numbers))


class Conflict:
    """Rows that are fixed or forbidden are settled, and the limits are what those leave."""

    def __init__(self, graph: _core.Graph, include: Array, exclude: Array) -> None:
        offsets, pins, weights, capacities = graph.arrays()
        self.offsets, self.pins, self.amounts = offsets.astype(np.int64), pins, graph.amounts()
        self.is_open = np.isfinite(weights)
        self.is_open[include] = self.is_open[exclude] = False
        self.fixed = graph.loads(include)
        self.least, self.most = (graph.minimums() - self.fixed).clip(0), capacities - self.fixed
        self.totals = graph.loads(np.flatnonzero(self.is_open))
        self.work = 0
        """Counts pins, so that the search for a cause is as long on any machine."""
        self.engine_work = 0.0

    def everything(self) -> Subsystem:
        return Subsystem(np.flatnonzero(self.least > 0), np.flatnonzero(self.most < self.totals))

    @cached_property
    def _incidence(self) -> tuple[Array, Array]:
        owners = np.repeat(np.arange(len(self.is_open)), np.diff(self.offsets))
        starts = np.cumsum(np.bincount(self.pins + 1, minlength=len(self.least) + 1))
        return starts, owners[np.argsort(self.pins)]

    def loads(self, fractions: Array) -> Array:
        shares = np.repeat(fractions * self.is_open, np.diff(self.offsets))
        return np.bincount(self.pins, shares * self.amounts, len(self.least))

    def rows_at(self, vertices: Array) -> Array:
        starts, owners = self._incidence
        rows = owners[runs(starts, vertices)[0]]
        return _distinct(rows[self.is_open[rows]], len(self.is_open))

    def vertices_of(self, rows: Array) -> Array:
        return _distinct(self.pins[runs(self.offsets, rows)[0]], len(self.least))

    def corner(self, cause: Subsystem) -> Corner:
        rows = self.rows_at(cause.needed)
        places, owners = runs(self.offsets, rows)
        named = np.zeros(len(self.least), bool)
        named[cause.needed] = named[cause.exhausted] = True
        kept = named[self.pins[places]]
        self.work += len(places) + 300
        return Corner(len(rows), owners[kept], self.pins[places[kept]], self.amounts[places[kept]])

    def binding(self, cause: Subsystem) -> Subsystem:
        """Without the capacities that all rows of the corner together would keep."""
        corner = self.corner(cause)
        totals = np.bincount(corner.vertices, corner.amounts, len(self.most))[cause.exhausted]
        return Subsystem(cause.needed, cause.exhausted[totals > self.most[cause.exhausted]])

    def _graph(self, cause: Subsystem, elastic: bool) -> tuple[_core.Graph, Array]:
        """If `elastic`, each member in need has a further row that serves it alone, at a cost."""
        corner, vertices = self.corner(cause), np.union1d(cause.needed, cause.exhausted)
        spare = cause.needed if elastic else cause.needed[:0]
        sizes = np.append(
            np.bincount(corner.owners, minlength=corner.rows), np.ones(len(spare), int)
        )
        renamed = np.zeros(len(self.least), np.uint32)
        renamed[vertices] = np.arange(len(vertices))
        pins = renamed[np.append(corner.vertices, spare)]
        graph = _core.Graph.from_csr(np.append(0, np.cumsum(sizes)), pins, len(vertices))
        graph.set_costs(np.append(np.zeros(corner.rows), np.ones(len(spare))))
        graph.set_quantities(np.append(corner.amounts, self.least[spare]))
        least, most = np.zeros(len(vertices), np.int64), graph.loads(np.arange(len(sizes)))
        least[np.searchsorted(vertices, cause.needed)] = self.least[cause.needed]
        most[np.searchsorted(vertices, cause.exhausted)] = self.most[cause.exhausted]
        graph.set_least(least)
        graph.set_most(np.maximum(least, most))
        return graph, vertices

    def is_impossible(self, cause: Subsystem, run: Run) -> bool:
        """False also if the work or the time runs out."""
        if len(cause.needed) == 0:
            return False
        graph, _ = self._graph(cause, elastic=False)
        outcome = _core.solve(graph, "auto", None, None, NO_EDGES, NO_EDGES, run)
        self.engine_work += work_of(outcome)
        return bool(outcome.uncovered)

    def relax(self, cause: Subsystem, run: Run) -> tuple[Subsystem | None, Array, bool]:
        """The members with the highest prices in the relaxation, if those prove the clash by
        themselves; the share of each row that comes closest; and whether more work is useless."""
        fractions = np.zeros(len(self.is_open))
        if self.totals.max() + self.least.max() >= UNLIMITED_AMOUNT:
            return None, fractions, True
        graph, vertices = self._graph(cause, elastic=True)
        relaxed, rows = _core.relax(graph, NO_EDGES, NO_EDGES, run), self.rows_at(cause.needed)
        if relaxed is None or not relaxed.prices.any():
            return None, fractions, relaxed is None or relaxed.converged
        fractions[rows] = relaxed.fractions[: len(rows)]
        prices = np.zeros(len(self.least))
        prices[vertices] = relaxed.prices / np.abs(relaxed.prices).max()
        sizes = np.abs(prices) * np.where(
            prices > 0, self.least, self.most.clip(1, self.totals.clip(1))
        )
        for share in (0.1, 1e-2, 1e-4, 0):
            ray = np.rint(
                prices * 2**40 * (sizes > share * sizes[prices > 0].max(initial=0))
            ).astype(np.int64)
            found = Subsystem(np.flatnonzero(ray > 0), np.flatnonzero(ray < 0))
            if self._is_ray(found, ray):
                return found, fractions, True
        return None, fractions, relaxed.converged

    def _is_ray(self, cause: Subsystem, ray: Array) -> bool:
        """Whether the rows cannot earn what the limits ask for at these prices, in whole
        numbers."""
        corner = self.corner(cause)
        exact = np.int64 if int(corner.amounts.sum(dtype=float)) < 2**22 else object
        earned = np.zeros(corner.rows, exact)
        np.add.at(
            earned, corner.owners, corner.amounts.astype(exact) * ray[corner.vertices].astype(exact)
        )
        asked = ray.astype(object) * np.where(ray > 0, self.least, self.most).astype(object)
        return bool(earned[earned > 0].sum() < asked.sum())
