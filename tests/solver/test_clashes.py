"""Problems whose rows clash pair by pair, which the solver merges into larger cliques."""

import itertools

import numpy as np
import pytest
import scipy.sparse

import hypermatch as hm
from audit.mixtures import timetable
from support import best_by_highs


def optimum(problem):
    pins, ends = np.concatenate(problem.sets), np.cumsum([0, *map(len, problem.sets)])
    matrix = scipy.sparse.csc_array((np.ones(len(pins)), pins, ends))
    best = best_by_highs(problem.sign * problem.values, [(matrix, problem.least, problem.most)])
    return None if best is None else problem.sign * best


@pytest.mark.parametrize("seed", range(16))
def test_a_timetable_agrees_with_highs(seed, monkeypatch):
    # Without the searches that would end so small a problem before its clashes are merged.
    monkeypatch.setenv("HYPERMATCH_WAYS", "-simplex,-exhaustive,-components")
    problem = timetable(seed, exams=24)
    best = optimum(problem)
    if best is None:
        with pytest.raises(hm.Uncovered):
            problem.solve("sets", None)
        return
    matching = problem.solve("sets", None)
    problem.check(matching)
    value, bound, best = (problem.sign * x for x in (matching.value, matching.bound, best))
    assert best - 0.02 * abs(best) <= value <= best + 1e-9 * abs(best)
    assert best <= bound


def test_merged_clashes_narrow_the_gap_of_a_timetable(monkeypatch):
    rng = np.random.default_rng(0)
    exams, slots = 120, 8
    pairs = [(a, b) for a, b in itertools.combinations(range(exams), 2) if b - a < 6]
    sets = [
        {e, *((pair, slot) for pair in pairs if e in pair)}
        for e in range(exams)
        for slot in range(slots)
    ]
    costs = 10 * np.tile(np.arange(slots), exams) + rng.integers(10, size=len(sets))
    merged = hm.solve(sets, costs=costs, cover=range(exams))
    monkeypatch.setenv("HYPERMATCH_WAYS", "-cliques,-cuts,-tree")
    plain = hm.solve(sets, costs=costs, cover=range(exams))
    assert merged.bound <= plain.value
    assert merged.gap < 0.08 < 0.3 < plain.gap
