"""Inputs on which a claim is easily false: a proof, convergence, exactness, or an order."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import hypermatch as hm


@pytest.mark.parametrize("draw", range(3))
@pytest.mark.slow
def test_light_rows_beside_heavy_ones_give_no_false_proof(draw):
    rng = np.random.default_rng(draw)
    sets = [set(rng.choice(80, 5, replace=False).tolist()) for _ in range(1300)]
    sets += [{80 + j // 3, 80 + int(rng.integers(130)), int(rng.integers(80))} for j in range(390)]
    weights = np.r_[rng.integers(900, 1100, 1300), rng.integers(1, 30, 390)]
    runs = [hm.solve(sets, weights=weights, seed=seed) for seed in range(2)]
    assert min(m.bound for m in runs) >= max(m.value for m in runs)


@pytest.mark.parametrize(("side", "count"), [(60, 1400), (150, 2800), (900, 4000)])
def test_converged_fractions_keep_the_limits_and_meet_the_bound(side, count):
    rows = np.random.default_rng(2).integers(0, side, (count, 3))
    relaxed = hm.relax(rows, one_pool=False)
    assert relaxed.converged
    assert max(np.bincount(column, relaxed.fractions).max() for column in rows.T) <= 1 + 1e-5
    assert relaxed.fractions.sum() == pytest.approx(relaxed.bound, rel=1e-5)
    assert not hm.relax(rows, one_pool=False, time_limit=0).converged


@pytest.mark.parametrize("side", [12, 70])
@pytest.mark.parametrize("huge", [1e18, 1e33, 1e100])
@pytest.mark.parametrize("unavoidable", [0, 2])
def test_stand_ins_for_forbidden_cells_round_nothing_away(side, huge, unavoidable):
    rng = np.random.default_rng(side)
    costs, barred = 50 * rng.random((side, side)), rng.random((side, side)) < 0.3
    barred[:unavoidable] = True
    expected = linear_sum_assignment(np.where(barred, 1e5, costs))
    for sign in (1, -1):
        matching = hm.assign(sign * np.where(barred, huge, costs), maximize=sign < 0)
        cells = tuple(matching.rows.T)
        assert matching.is_optimal
        assert barred[cells].sum() == unavoidable
        total = np.where(barred, 0, costs)
        assert total[cells].sum() == pytest.approx(total[expected].sum(), rel=1e-12)


def test_a_matrix_whose_costs_span_all_magnitudes():
    costs = 10.0 ** np.random.default_rng(0).uniform(-5, 99, (90, 90))
    matching = hm.assign(costs)
    assert matching.is_optimal
    assert matching.value == pytest.approx(costs[linear_sum_assignment(costs)].sum(), rel=1e-9)


@pytest.mark.parametrize("quarters", [True, False])
def test_ranked_in_exact_arithmetic(quarters):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        sets = [set(rng.choice(6, 3, replace=False).tolist()) for _ in range(7)]
        weights = 5e9 + rng.integers(0, 40, 7) / 4 if quarters else rng.normal(size=7)
        found = list(hm.ranked(sets, weights=weights, capacities=2))
        totals = [sum(map(Fraction, weights[m.indices])) for m in found]
        assert all(max(totals[i:]) <= m.bound for i, m in enumerate(found)), seed
        assert not quarters or totals == sorted(totals, reverse=True), seed


def test_ranked_stops_solving_branches_when_the_time_is_up(monkeypatch):
    rng = np.random.default_rng(0)
    rows = np.r_[np.c_[np.arange(300), np.arange(300)], rng.integers(0, 300, (3000, 2))]
    options = {"costs": rng.integers(1, 99, 3300), "cover": True, "one_pool": False}
    ranking = hm.ranked(rows, time_limit=0, initial=range(300), **options)
    next(ranking)
    calls, solve = itertools.count(), hm._core.solve
    monkeypatch.setattr(hm._core, "solve", lambda *given: (next(calls), solve(*given))[1])
    with pytest.warns(RuntimeWarning, match="there may be more"):
        assert next(ranking, None) is None
    assert next(calls) == 1


@pytest.mark.parametrize("time_limit", [None, 0, 0.02])
def test_a_cover_keeps_no_row_that_it_does_not_need(time_limit):
    rng = np.random.default_rng(0)
    rows, costs = rng.integers(0, 150, (2500, 6)), rng.integers(0, 50, 2500)
    options = {"capacities": math.inf, "minimums": 2, "one_pool": False}
    chosen = rows[hm.solve(rows, costs=costs, time_limit=time_limit, **options).indices]
    loads = np.column_stack([np.bincount(column)[column] for column in chosen.T])
    assert (loads.min(1) == 2).all()


def test_minimums_that_the_fullest_matching_does_not_meet_by_chance():
    costs = np.random.default_rng(1).integers(10, 500, (15, 140, 150))
    first = dict.fromkeys(range(15), 1)
    rows = hm.assign(costs, minimums={1: first, 2: first}).rows
    assert np.sort(rows, axis=0).T.tolist() == [list(range(15))] * 3
