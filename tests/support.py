"""Random problems, and answers to them that owe nothing to the engine."""

import math
import os
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
import scipy.optimize

import hypermatch as hm

ROOT = Path(__file__).parent.parent
ROSTER = ROOT / "tests" / "fixtures" / "roster.csv"
HEURISTICS = [
    "greedy",
    "karp-sipser",
    "karp-sipser-scaling",
    "karp-sipser-mindegree",
    "bipartite-reduction",
    "local-search",
]
NEEDS_HIGHS = (
    "[(settings := __import__('os').environ).update(HYPERMATCH_WAYS='highs'),"
    " m := hm.solve(hm.generators.random(220, 3, 2, seed=1), weights=[0.3] * 440, method='exact',"
    " threads=1), settings.pop('HYPERMATCH_WAYS')][1].is_optimal and 'prove_seconds' in m.stats"
)


def data(name):
    path = Path(os.environ.get("HYPERMATCH_DATA", "no data")) / name
    if not path.exists():
        pytest.skip(f"HYPERMATCH_DATA names no folder with {name}")
    return path


def python(code, *arguments, **environment):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=120, env=os.environ | environment
    )


@dataclass
class Problem:
    sets: list
    weights: list
    capacities: dict
    graph: hm.Hypergraph

    @classmethod
    def of_rows(cls, rows):
        sets = [list(enumerate(row)) for row in np.asarray(rows).tolist()]
        return cls(sets, [1] * len(sets), {}, hm.Hypergraph.from_tuples(rows, one_pool=False))

    def check(self, matching):
        """Valid, maximal, and with the weight that it states."""
        chosen = matching.indices.tolist()
        assert chosen == sorted(set(chosen))
        load = Counter(v for e in chosen for v in self.sets[e])
        assert all(count <= self.capacities.get(v, 1) for v, count in load.items())
        assert all(self.weights[e] > 0 for e in chosen)
        for e in set(range(len(self.sets))) - set(chosen):
            assert self.weights[e] <= 0 or any(
                load[v] >= self.capacities.get(v, 1) for v in self.sets[e]
            )
        assert matching.weight == math.fsum(self.weights[e] for e in chosen)
        assert matching.weight <= matching.upper_bound

    def check_against(self, matching, optimum, tolerance=1e-11):
        self.check(matching)
        assert matching.weight <= optimum * (1 + tolerance)
        assert optimum <= matching.upper_bound * (1 + tolerance)
        assert not matching.is_optimal or matching.weight >= optimum * (1 - 1e-9 - tolerance)

    def brute_force(self):
        room = {v: self.capacities.get(v, 1) for members in self.sets for v in members}

        def best(e):
            if e == len(self.sets):
                return 0
            value = best(e + 1)
            if self.weights[e] > 0 and all(room[v] for v in self.sets[e]):
                for v in self.sets[e]:
                    room[v] -= 1
                value = max(value, self.weights[e] + best(e + 1))
                for v in self.sets[e]:
                    room[v] += 1
            return value

        return best(0)

    def by_highs(self):
        """HiGHS on the plain model, through SciPy."""
        ids = {v: i for i, v in enumerate({v for members in self.sets for v in members})}
        matrix = np.zeros((len(ids), len(self.sets)))
        for e, members in enumerate(self.sets):
            matrix[[ids[v] for v in members], e] = 1
        limits = (matrix, 0, [self.capacities.get(v, 1) for v in ids])
        return best_by_highs(np.array(self.weights, float), [limits])


def best_by_highs(gains, limits, bounds=(0, 1), integrality=1):
    """The greatest total within `limits`, each a matrix with its least and most loads, or None."""
    result = scipy.optimize.milp(
        -gains,
        constraints=[scipy.optimize.LinearConstraint(*limit) for limit in limits],
        integrality=integrality,
        bounds=bounds,
        options={"mip_rel_gap": 0},
    )
    assert result.status in (0, 2)
    return (
        None
        if result.status
        else math.fsum(gains * (result.x.round() if integrality else result.x))
    )


def random_problem(seed, edges, vertices, least_size=0):
    """The seed picks among tables and sets, five kinds of weight, and capacities or none."""
    rng = np.random.default_rng(seed)
    weights = [
        np.ones(edges),
        rng.integers(-1, 5, edges),
        rng.integers(1, 100, edges),
        rng.random(edges),
        10.0 ** rng.uniform(-9, 9, edges),
    ][seed % 5].tolist()
    table = seed // 5 % 2
    if table:
        parts = int(rng.integers(max(least_size, 1), 5))
        rows = rng.integers(0, 1 + vertices // parts, (edges, parts))
        sets = [list(enumerate(row)) for row in rows.tolist()]
    else:
        sets = [
            sorted(set(rng.integers(0, vertices, rng.integers(least_size, 5)).tolist()))
            for _ in range(edges)
        ]
    capacities = {}
    if seed // 10 % 2:
        capacities = {
            v: int(rng.choice([0, 1, 1, 1, 2, 2, 2, 3, 3, 8])) for members in sets for v in members
        }
    if table:
        by_column = {
            j: {v: c for (part, v), c in capacities.items() if part == j} for j in range(parts)
        }
        graph = hm.Hypergraph.from_tuples(rows, weights=weights, capacities=by_column)
    else:
        graph = hm.Hypergraph.from_sets(sets, weights=weights, capacities=capacities)
    return Problem(sets, weights, capacities, graph)
