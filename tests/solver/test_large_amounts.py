"""Amounts of any size up to the limit: the claims are true, and small inputs end at once."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import hypermatch as hm
from solver.amount_problems import AmountProblem


def uneven(seed, rows, top):
    """Each member has amounts of very different sizes, and limits at or near some choice's."""
    rng = np.random.default_rng(seed)
    use = (top ** rng.random((rows, int(rng.integers(1, 5))))).astype(np.int64)
    use *= rng.random(use.shape) < 0.7
    use[0] = use[0].clip(1)
    loads = (rng.random(rows) < 0.5) @ use
    least = (loads + rng.integers(-1, 2, len(loads))).clip(0) * (rng.random(len(loads)) < 0.4)
    filled = (rng.random(len(loads)) < 0.6) & (seed % 2 == 0)
    values = rng.integers(-3, 30, rows).astype(float)
    most = np.maximum(least, loads + rng.choice([0, 3, top // 50]))
    return AmountProblem(use, least, most, values, int(rng.choice([1, -1])), filled, [], [], 1)


@pytest.mark.parametrize("top", [10**4, 10**9, 10**14])
def test_tiny_inputs_are_solved_exactly(top):
    for seed in range(40):
        problem = uneven(seed, 2 + seed % 13, top)
        graph, (filled, values) = problem.graph(), problem.best_values()
        if not values:
            with pytest.raises(hm.Uncovered) as caught:
                hm.solve(graph)
            assert caught.value.proven
            continue
        for method in ("auto", "exact"):
            found = hm.solve(graph, method=method)
            assert (found.value, found.filled or 0, found.is_optimal) == (values[0], filled, True)
        assert [m.value for m in itertools.islice(hm.ranked(graph), 4)] == values[:4]
        relaxed = hm.relax(graph)
        assert relaxed.filled > filled or problem.sign * (relaxed.bound - values[0]) >= 0


@pytest.mark.parametrize("seed", range(12))
def test_exact_ends_where_the_simplex_method_fails(seed):
    problem = uneven(seed, 22, 10**11)
    filled, values = problem.best_values()
    try:
        found = hm.solve(problem.graph(), method="exact")
    except hm.Uncovered as error:
        found = error
    if values:
        assert (found.value, found.filled or 0, found.is_optimal) == (values[0], filled, True)
    else:
        assert found.proven


def test_minimums_that_add_up_past_what_a_double_holds():
    due = 2**46 + 1
    sets = [{v: amount} for v in range(300) for amount in (due // 2 + 1, due)]
    try:
        found = hm.solve(sets, quantities=True, capacities=due, cover=True, time_limit=0)
    except hm.Uncovered as error:
        found = error
    assert not getattr(found, "proven", False)
    assert hm.solve(sets, quantities=True, capacities=due, cover=True).size == 300


def test_most_filled_is_a_multiple_that_no_fill_exceeds():
    rng = np.random.default_rng(0)
    teams = np.r_[[rng.choice(400, 4, False) for _ in range(2000)], np.arange(400).reshape(-1, 4)]
    sets = [dict.fromkeys(team, 1) | {"pay": int(rng.integers(1, 99))} for team in teams.tolist()]
    budget = sum(row["pay"] for row in sets[-100:])
    sets.append({400: 1, 0: 1, 1: 1, 2: 1, "pay": budget + 1})
    options = {"quantities": True, "capacities": {"pay": budget}, "fill": list(range(401))}
    graph = hm.Hypergraph.from_sets(sets, **options)
    assert {hm.solve(graph, time_limit=t).most_filled for t in (0, 0.002, 0.01, 0.05)} == {400}


@pytest.mark.parametrize("top", [1, 4, 10**14])
def test_the_closest_matching_against_brute_force(top):
    failures = 0
    for seed in range(60):
        problem = uneven(seed, 11, top)
        least = np.maximum(problem.least, problem.most * (seed % 3 > 0))
        least[0] = problem.most[0] = problem.most[0] + seed % 2 * (top + 3)
        problem = replace(problem, least=least)
        if problem.best_values()[1]:
            continue
        failures += 1
        with pytest.raises(hm.Uncovered) as caught:
            hm.solve(problem.graph())
        taken, loads = problem.choices(needed=[])
        lack = (least - loads).clip(0)
        innocent = ~np.isin(np.arange(len(least)), caught.value.needed)
        losses = -problem.sign * taken @ problem.values
        ranks = [lack.sum(1), (lack > 0).sum(1), (lack[:, innocent] > 0).sum(1), losses]
        ranks = list(zip(*(rank.tolist() for rank in ranks), strict=True))
        mine = np.isin(np.arange(len(problem.values)), caught.value.best.indices)
        assert ranks[int(np.argmax((taken == mine).all(axis=1)))] == min(ranks)
    assert failures > 10
