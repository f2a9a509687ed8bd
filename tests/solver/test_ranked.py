import itertools

import numpy as np
import pytest

import hypermatch as hm
from solver.goal_problems import goal_problem


@pytest.mark.parametrize("first", range(0, 600, 150))
def test_the_whole_order_against_enumeration(first):
    for seed in range(first, first + 150):
        problem = goal_problem(seed, 4 + seed % 4, 4 + seed % 5, planted=seed % 2 == 0)
        fills, gains, choices = problem.enumerate()
        ranking = hm.ranked(problem.data, **problem.options)
        if len(fills) == 0:
            with pytest.raises(hm.Uncovered):
                next(ranking)
            continue
        found, fullest = list(ranking), fills == fills.max()
        expected = sorted(tuple(np.flatnonzero(row)) for row in choices[fullest])
        assert sorted(tuple(m.indices) for m in found) == expected, seed
        values = [problem.sign * m.value for m in found]
        assert values == pytest.approx(np.sort(gains[fullest])[::-1], abs=1e-9), seed
        assert all(m.is_optimal and m.lower_bound <= m.value <= m.upper_bound for m in found), seed


def test_the_best_assignments_of_a_cube():
    costs = np.random.default_rng(0).random((5, 5, 5))
    orders = np.array(list(itertools.permutations(range(5))))
    totals = np.sort(costs[np.arange(5), orders[:, None], orders[None]].sum(2), axis=None)
    ranking = hm.ranked(np.argwhere(costs >= 0), costs=costs.ravel())
    assert [m.value for m in itertools.islice(ranking, 150)] == pytest.approx(totals[:150])


@pytest.mark.parametrize("time_limit", [None, 0.05])
def test_an_unproven_step_says_so_and_bounds_all_later_ones(time_limit):
    rows = hm.generators.random(1500, 3, 5)
    found = list(itertools.islice(hm.ranked(rows, time_limit=time_limit), 3))
    assert len({tuple(m.indices) for m in found}) == 3
    for i, matching in enumerate(found):
        hm.verify(rows, matching)
        assert not matching.is_optimal
        assert matching.bound >= max(later.value for later in found[i:])


def test_bad_arguments_are_refused_at_once():
    for options, message in (
        ({"method": "greedy"}, "'auto' or 'exact'"),
        ({"memory": "1GB"}, "in memory"),
    ):
        with pytest.raises(hm.InputError, match=message):
            hm.ranked([{1}], **options)
