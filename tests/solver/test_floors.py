"""No result is worse than a textbook method's, and one swap improves no default result."""

import itertools
import math
import os
from unittest import mock

import numpy as np
import pytest

import hypermatch as hm

LIMITS = [0, 0.002, 0.02, None]


def sets_of(use):
    return [{v: a for v, a in enumerate(row) if a} for row in use.tolist()]


def taken_in_order(use, most, order):
    room, taken = most.copy(), []
    for e in order:
        if (use[e] <= room).all():
            room -= use[e]
            taken.append(e)
    return taken


def improving_swaps(use, least, most, gains, filled, chosen):
    """How many pairs of a chosen and another row give more, when they change places."""
    others = np.setdiff1d(np.arange(len(use)), chosen)
    count = 0
    for out in chosen:
        loads = use[chosen].sum(axis=0) - use[out] + use[others]
        more = (use[others] - use[out])[:, filled].sum(axis=1)
        better = (more > 0) | ((more == 0) & (gains[others] > gains[out]))
        count += (better & ((least <= loads) & (loads <= most)).all(axis=1)).sum()
    return count


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize("seed", range(3))
def test_knapsacks_are_as_good_as_greedy_by_ratio(seed, limit):
    rng = np.random.default_rng(seed)
    use = rng.integers(1, 10 ** rng.integers(2, 10), (3000, seed + 1))
    worth, most = rng.uniform(1, 100, len(use)), use.sum(axis=0) // 5
    greedy = taken_in_order(use, most, np.argsort(-worth / (use / most).sum(axis=1)))
    options = {"quantities": True, "capacities": dict(enumerate(most.tolist()))}
    found = hm.solve(sets_of(use), weights=worth, time_limit=limit, **options)
    assert found.value >= math.fsum(worth[greedy])


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize("goal", [{"cover": [0]}, {"fill": [0]}, {}])
def test_bins_are_as_few_as_first_fit_decreasing_needs(goal, limit):
    rng = np.random.default_rng(len(goal))
    sizes, loads = rng.integers(10, 70, 90).tolist(), []
    for size in sorted(sizes, reverse=True):
        at = next((j for j, load in enumerate(loads) if load + size <= 100), len(loads))
        loads[at : at + 1] = [sum(loads[at : at + 1]) + size]
    rows = rng.permutation([(i, j, s) for i, s in enumerate(sizes) for j in range(len(loads))])
    options = {"quantities": {1: 2}, "capacities": {1: 100}, "one_pool": False}
    assert hm.solve(rows, columns=[0, 1], time_limit=limit, **options, **goal).size == len(sizes)


@pytest.mark.parametrize("limit", LIMITS)
def test_packings_and_covers_are_as_good_as_greedy(limit):
    rng = np.random.default_rng(5)
    use = (rng.random((700, 300)) < 0.015).astype(int)
    use = use[use.any(axis=1)][:, use.any(axis=0)]
    values, sets = rng.uniform(1, 50, len(use)), [set(np.flatnonzero(r).tolist()) for r in use]
    for scores in (values, values / use.sum(axis=1)):
        greedy = taken_in_order(use, np.ones(use.shape[1], int), np.argsort(-scores))
        assert hm.solve(sets, weights=values, time_limit=limit).value >= math.fsum(values[greedy])
    needy, cost = np.ones(use.shape[1], int), 0
    while needy.any():
        best = np.argmax(use @ needy / values)
        needy, cost = needy * (1 - use[best]), cost + values[best]
    options = {"costs": values, "cover": True, "capacities": math.inf}
    assert hm.solve(sets, time_limit=limit, **options).value <= cost + 1e-9


@pytest.mark.parametrize("seed", range(24))
def test_no_single_swap_improves_the_default_call(seed):
    rng = np.random.default_rng(seed)
    rows, members = 400, int(rng.choice([3, 30, 120]))
    use = rng.integers(1, rng.choice([2, 2, 9, 10**7]), (rows, members))
    use *= rng.random(use.shape) < 3 / members
    use = use[use.any(axis=1)][:, use.any(axis=0)]
    planted = use[rng.random(len(use)) < 0.1].sum(axis=0)
    least = planted // 2 * (seed % 3 == 1)
    most, filled = np.maximum(planted, 1), (rng.random(len(planted)) < 0.5) & (seed % 3 == 2)
    sign, values = rng.choice([1, -1]) if seed % 3 else 1, rng.uniform(1, 50, len(use))
    # A search this poor leaves the work to the last pass.
    with mock.patch.dict(os.environ, HYPERMATCH_WAYS="greedy"):
        found = hm.solve(
            sets_of(use),
            quantities=True,
            capacities=dict(enumerate(most.tolist())),
            minimums=dict(enumerate(least.tolist())),
            fill=np.flatnonzero(filled).tolist() or False,
            **{"weights" if sign > 0 else "costs": values},
        )
    assert improving_swaps(use, least, most, sign * values, filled, found.indices) == 0


@pytest.mark.parametrize("hard_part", [False, True])
def test_blocks_stay_independent_under_a_fill(hard_part):
    rng = np.random.default_rng(0)
    local, costs = rng.integers(5, size=(150, 12, 3)), rng.integers(1, 100, (150, 12))
    options = {"fill": True, "one_pool": False}
    alone = [hm.solve(rows, costs=own, **options) for rows, own in zip(local, costs, strict=True)]
    rows, costs = (local + 5 * np.arange(150)[:, None, None]).reshape(-1, 3), costs.ravel()
    small = len(rows)
    if hard_part:
        rows = np.r_[rows, 1000 + rng.integers(700, size=(2100, 3))]
        costs = np.r_[costs, rng.integers(1, 100, 2100)]
    found = hm.solve(rows, costs=costs, **options)
    inside = found.indices[found.indices < small]
    assert len(inside) == sum(m.size for m in alone)
    assert costs[inside].sum() == sum(m.value for m in alone)
    assert found.is_optimal != hard_part


@pytest.mark.parametrize("copies", [1, 3])
def test_the_bound_counts_whole_rows(copies):
    teams = list(itertools.combinations(range(22), 3))
    sets = [{(copy, v) for v in team} for copy in range(copies) for team in teams]
    values = np.random.default_rng(0).integers(95, 101, len(sets))
    assert hm.solve(sets, weights=values).bound == copies * 7 * 100
    assert hm.solve(sets, costs=values, cover=True, capacities=math.inf).bound == copies * 8 * 95
