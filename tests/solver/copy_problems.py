"""Random problems in whole numbers, as rows with copies."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

import hypermatch as hm
from support import best_by_highs


@dataclass
class Model:
    matrix: scipy.sparse.csc_array
    least: np.ndarray
    most: np.ndarray
    gains: np.ndarray
    copies: np.ndarray

    def problem(self):
        limits = {"minimums": self.least, "capacities": self.most, "copies": self.copies}
        return hm.Hypergraph.from_incidence(
            self.matrix, weights=self.gains, quantities=True, **limits
        )

    def best(self, integrality=1):
        return best_by_highs(
            self.gains, [(self.matrix, self.least, self.most)], (0, self.copies), integrality
        )

    def counts(self, found):
        return np.bincount(found.indices, found.copies, len(self.gains)).astype(np.int64)

    def check(self, found, rival):
        counts = self.counts(found)
        assert (counts <= self.copies).all()
        assert ((self.least <= self.matrix @ counts) & (self.matrix @ counts <= self.most)).all()
        assert self.gains @ counts == found.value
        assert rival <= (found.value if found.is_optimal else found.bound)
        hm.verify(self.problem(), found)


def random_model(seed, members, rows):
    """A packing, a cover or both. Some counts are planted, so that the limits can be met."""
    rng = np.random.default_rng(seed)
    cells = rng.integers(0, members, 3 * rows), np.tile(np.arange(rows), 3)
    amounts = rng.integers(1, 2 + seed % 2 * 8, 3 * rows)
    matrix = scipy.sparse.csc_array((amounts, cells), (members, rows))
    copies = rng.integers(0, rng.choice([3, 20, 1000, 10**6]), rows)
    loads = matrix @ rng.integers(0, copies + 1)
    least, most = loads * (seed % 3 > 0) // 2, np.where(seed % 3 == 1, np.inf, loads)
    gains = rng.integers(1, 50, rows) * (-1 if seed % 3 == 1 else 1)
    return Model(matrix, least, most, gains, np.where(rng.random(rows) < 0.3, np.inf, copies))
