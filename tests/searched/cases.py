"""Random points and pools of arcs, with every group listed for HiGHS."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import pytest
import scipy.sparse
from scipy.spatial.distance import cdist

import hypermatch as hm
from support import best_by_highs


def incidence(groups, size):
    members = [v for group in groups for v in group]
    starts = np.cumsum([0, *map(len, groups)])
    return scipy.sparse.csc_matrix((np.ones(len(members)), members, starts), (size, len(groups)))


@dataclass
class Points:
    arms: list
    metric: str = "euclidean"
    caliper: float | None = None

    def solve(self, **settings):
        return hm.match_points(self.arms, self.metric, self.caliper, **settings)

    def costs(self, groups):
        total = np.zeros(len(groups))
        for a, b in itertools.combinations(range(len(self.arms)), 2):
            distances = cdist(self.arms[a], self.arms[b], self.metric)[groups[:, a], groups[:, b]]
            total += np.where(distances <= (self.caliper or np.inf), distances, np.inf)
        return total

    def rank(self, found):
        return found.size, -found.value

    def best(self):
        """The rank of the best groups."""
        sizes = list(map(len, self.arms))
        groups = np.indices(sizes).reshape(len(sizes), -1).T
        costs = self.costs(groups)
        groups, costs = groups[costs < np.inf], costs[costs < np.inf]
        if not len(groups):
            return 0, 0
        once = incidence(groups + np.cumsum([0, *sizes[:-1]]), sum(sizes)), 0, 1
        most = best_by_highs(np.ones(len(groups)), [once])
        return most, best_by_highs(-costs, [once, (np.ones(len(groups)), most, most)])

    def check(self, found, rival):
        """Valid, and no claim is beaten by the rank of other groups."""
        assert all(len(set(column)) == found.size for column in found.rows.T.tolist())
        assert found.distances == pytest.approx(self.costs(found.rows))
        assert found.value == pytest.approx(found.distances.sum())
        size, cost = rival[0], -rival[1] * (1 + 1e-8) + 1e-9
        assert size * len(self.arms) <= found.most_filled
        assert size < found.size or found.bound <= cost
        assert not found.is_optimal or (found.size, -found.value) >= (size, -cost)


def random_points(seed, groups):
    """The product of the arms' sizes is about `groups`. Coordinates may tie."""
    rng = np.random.default_rng(seed)
    count, covariates = rng.choice([2, 3, 3, 3, 4, 5]), rng.integers(1, 6)
    size = min(math.ceil(groups ** (1 / count)), 300)
    sizes = rng.integers(size // 2, size + 2, count) if seed % 2 else [size] * count
    arms = [rng.normal(0.3 * arm, 1, (own, covariates)) for arm, own in enumerate(sizes)]
    arms = [points.round() for points in arms] if seed % 5 == 0 else arms
    caliper = rng.uniform(0.4, 1.2) * math.sqrt(covariates) if seed % 3 == 0 else None
    return Points(arms, rng.choice(["euclidean", "sqeuclidean"]), caliper)


@dataclass
class Pool:
    weights: dict
    donors: list
    longest_cycle: float
    longest_chain: float

    def solve(self, **settings):
        arcs = [(*arc, weight) for arc, weight in self.weights.items()]
        return hm.exchanges(arcs, self.donors, self.longest_cycle, self.longest_chain, **settings)

    def weight_of(self, path):
        closed = path if path[0] in self.donors else [*path, path[0]]
        return sum(self.weights[arc] for arc in itertools.pairwise(closed))

    def rank(self, found):
        return found.value

    def paths(self, path):
        """The chains that begin like this, or the cycles of which it holds the least node."""
        is_chain = path[0] in self.donors
        if len(path) > 1 if is_chain else (path[-1], path[0]) in self.weights:
            yield path
        if len(path) < (self.longest_chain + 1 if is_chain else self.longest_cycle):
            for giver, receiver in self.weights:
                if giver == path[-1] and receiver not in path and (is_chain or receiver > path[0]):
                    yield from self.paths([*path, receiver])

    def best(self):
        size = 1 + max(map(max, self.weights))
        paths = [path for node in range(size) for path in self.paths([node])]
        gains = np.array(list(map(self.weight_of, paths)))
        return best_by_highs(gains, [(incidence(paths, size), 0, 1)]) if paths else 0

    def check(self, found, rival):
        paths = found.cycles + found.chains
        assert len(set().union(*paths)) == sum(map(len, paths))
        assert all(len(x) <= self.longest_cycle and x[0] not in self.donors for x in found.cycles)
        assert all(len(x) <= self.longest_chain + 1 and x[0] in self.donors for x in found.chains)
        assert found.value == pytest.approx(sum(map(self.weight_of, paths)))
        assert found.value == pytest.approx(sum(weight for *_, weight in found.rows))
        assert rival <= found.bound + 1e-9
        assert not found.is_optimal or rival <= found.value * (1 + 1e-8)


def random_pool(seed, size):
    rng = np.random.default_rng(seed)
    donors = range(rng.integers(0, 1 + size // 4))
    pairs = {(v, int(rng.integers(len(donors), size))) for v in range(size) for _ in range(3)}
    arcs = sorted(arc for arc in pairs if arc[0] != arc[1] or seed % 7 == 0)
    weights = [np.ones(len(arcs)), rng.integers(-2, 9, len(arcs)), rng.random(len(arcs))][seed % 3]
    lengths = (math.inf,) * 2 if seed % 8 == 1 else (rng.integers(2, 6), rng.integers(0, 7))
    return Pool(dict(zip(arcs, weights.tolist(), strict=True)), list(donors), *lengths)
