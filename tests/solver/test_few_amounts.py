"""Problems in which only a few members have amounts, such as a budget."""

import itertools

import numpy as np
import pytest
import scipy.sparse

import hypermatch as hm
from support import best_by_highs


def league(clubs, seed=0):
    """Each pair of clubs meets once, and each club plays once in every round."""
    rng = np.random.default_rng(seed)
    sets = [
        {("pair", a, b), ("club", a, r), ("club", b, r)}
        for a, b in itertools.combinations(range(clubs), 2)
        for r in range(clubs - 1)
    ]
    ids = {member: v for v, member in enumerate(sorted(set().union(*sets)))}
    matrix = np.zeros((len(ids), len(sets)))
    for e, members in enumerate(sets):
        matrix[[ids[member] for member in members], e] = 1
    return matrix, rng.integers(1, 100, len(sets)), rng.integers(2, 50, len(sets))


def solve(matrix, least, most, run=None, **values):
    graph = hm.Hypergraph.from_incidence(
        scipy.sparse.csc_array(matrix), minimums=least, capacities=most, quantities=True, **values
    )
    return hm.solve(graph, **run or {})


def with_budget(matrix, prices, budget):
    ones = [1] * len(matrix)
    return np.vstack([matrix, prices]), [*ones, 0], [*ones, int(budget)]


def test_a_loose_budget_changes_nothing():
    matrix, costs, prices = league(12)
    ones = [1] * len(matrix)
    plain = solve(matrix, ones, ones, costs=costs)
    limited = solve(*with_budget(matrix, prices, 1.1 * prices[plain.indices].sum()), costs=costs)
    assert (limited.indices.tolist(), limited.bound) == (plain.indices.tolist(), plain.bound)


@pytest.mark.slow
def test_a_tight_budget_is_priced_into_the_costs():
    matrix, costs, prices = league(14)
    ones = [1] * len(matrix)
    budget = 0.8 * prices[solve(matrix, ones, ones, costs=costs).indices].sum()
    found = [
        solve(*with_budget(matrix, prices, budget), {"threads": threads}, costs=costs)
        for threads in (1, 3)
    ]
    assert found[0].indices.tolist() == found[1].indices.tolist()
    assert prices[found[0].indices].sum() <= budget
    assert found[0].stats["ways"]["priced amounts"]["gain"] > 0
    assert found[0].value < 1.15 * found[0].bound


@pytest.mark.parametrize("seed", range(24))
def test_against_highs(seed):
    """Packings and covers, with up to three budgets or quotas, from loose to impossible."""
    rng = np.random.default_rng(seed)
    members, rows, count = 30, 90, 1 + seed % 3
    matrix = np.zeros((members + count, rows))
    for e in range(rows):
        matrix[rng.choice(members, 3, replace=False), e] = 1
    matrix[members:] = rng.integers(0, 30, (count, rows))
    covering = seed % 2
    least = [covering] * members + [int(rng.choice([0, 0, 150])) for _ in range(count)]
    most = [rows if covering else 1] * members
    most += [low + int(rng.choice([40, 120, 1000])) for low in least[members:]]
    values, sign = rng.integers(1, 60, rows), -1 if covering else 1
    best = best_by_highs(sign * values.astype(float), [(matrix, least, most)])
    options = {"costs" if covering else "weights": values}
    for run in ({}, {"time_limit": 0.02}, {"method": "exact"}):
        try:
            found = solve(matrix, least, most, run, **options)
        except hm.Uncovered as error:
            proven = error.proven
        else:
            loads = matrix[:, found.indices].sum(axis=1)
            assert ((least <= loads) & (loads <= most)).all()
            assert sign * found.value <= best <= sign * found.bound
            assert found.is_optimal or "method" not in run
            continue
        assert best is None or (not proven and "time_limit" in run)
