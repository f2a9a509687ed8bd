"""The drop-in for SciPy's assignment, batches, quick results, and listing."""

import itertools
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import hypermatch as hm
from solver.amount_problems import amount_problem


def random_matrix(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(0, rng.choice([5, 20, 70]), 2)
    shape[1] = shape[0] if seed % 3 == 0 else shape[1]
    cells = [
        rng.random(shape),
        rng.integers(-2, 3, shape),
        rng.normal(0, 1e6, shape),
        np.outer(*map(np.arange, shape)),
    ][seed % 4]
    cells = cells.astype(
        rng.choice(
            ["f8", "f8", "f4", "i8", "i4", "i1", "?", ">f8", "f2"]
            if seed % 4 == 1
            else ["f8", "f4"]
        )
    )
    if cells.dtype.kind == "f" and seed % 5 == 0:
        cells[rng.random(shape) < rng.choice([0.3, 0.9])] = np.inf
    return [cells, cells.T, cells[::-1, ::-1], np.repeat(cells, 2, axis=1)[:, ::2]][rng.integers(4)]


def outcome(solver, cells, **options):
    try:
        rows, columns = solver(cells, **options)
    except (ValueError, TypeError) as error:
        return isinstance(error, ValueError), str(error)[:16]
    assert len(set(columns.tolist())) == len(columns)
    assert (np.diff(rows) > 0).all()
    return (
        len(rows),
        rows.dtype,
        pytest.approx(np.asarray(cells, float)[rows, columns].sum(), rel=1e-12),
    )


@pytest.mark.parametrize("simd", ["", "plain"])
def test_against_scipy(simd, monkeypatch):
    monkeypatch.setenv("HYPERMATCH_SIMD", simd)
    for seed in range(1200):
        cells, options = random_matrix(seed), {"maximize": seed % 7 == 0}
        expected = outcome(linear_sum_assignment, cells, **options)
        assert outcome(hm.linear_sum_assignment, cells, **options) == expected, seed
        if len(expected) == 3:  # a batch has scratch space of its own, which heeds the setting
            assert (
                outcome(
                    lambda c, **o: [x[0] for x in hm.linear_sum_assignment(c[None], **o)],
                    cells,
                    **options,
                )
                == expected
            )


@pytest.mark.parametrize(
    "cells",
    [
        [1, 2],
        3,
        [[1, np.nan]],
        [[-np.inf, 1]],
        [[np.inf]],
        [[]],
        [[1, 2], [3]],
        np.array([["a"]]),
        np.array([[1j]]),
        [[True, False]],
    ],
)
def test_odd_input_as_in_scipy(cells):
    assert outcome(hm.linear_sum_assignment, cells) == outcome(linear_sum_assignment, cells)


def test_a_large_matrix_and_a_batch():
    cells = np.random.default_rng(0).random((30, 40, 9, 7))
    rows, columns = hm.linear_sum_assignment(cells)
    assert rows.shape == columns.shape == (30, 40, 7)
    for index in np.ndindex(30, 40):
        assert np.array_equal((rows[index], columns[index]), linear_sum_assignment(cells[index]))
    assert hm.linear_sum_assignment(np.zeros((0, 3, 4)))[0].shape == (0, 3)
    for large in (cells.reshape(270, 280), np.random.default_rng(1).random((1100, 1100))):
        assert np.array_equal(hm.linear_sum_assignment(large), linear_sum_assignment(large))
    cells[17, 5, 0, 0] = cells[20, 1, 0, 0] = np.nan
    with pytest.raises(ValueError, match=r"matrix \[17, 5\] contains invalid"):
        hm.linear_sum_assignment(cells)


@pytest.mark.parametrize("fill", [True, False])
def test_the_quick_assign_agrees_with_the_general_one(fill):
    for seed in range(500):
        cells = random_matrix(seed)
        cells = (
            np.where(np.isinf(cells), np.nan, cells) - 0.5 * (seed % 2) if seed % 5 == 0 else cells
        )
        options = {"maximize": seed % 7 < 3, "fill": fill}
        quick, general = hm.assign(cells, **options), hm.assign(cells, **options, capacities=1)
        assert (quick.value, type(quick.value)) == (
            pytest.approx(general.value, rel=1e-9),
            type(general.value),
        ), seed
        assert (quick.is_optimal, quick.filled) == (True, general.filled), seed
        assert (
            quick.lower_bound - 1e-15 * abs(quick.value)
            <= general.value
            <= quick.upper_bound + 1e-15 * abs(quick.value)
        ), seed
        chosen = cells[tuple(quick.rows.T)].astype(float)
        assert math.fsum(chosen) == quick.value
        assert fill or (chosen * (1 if options["maximize"] else -1) > 0).all()


@pytest.mark.parametrize("step", [1, 0.5, 2**-6])
def test_fractions_beside_large_cells_are_proven_exactly(step):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        cells = 2.0**42 + step * rng.integers(0, 9, (5, 5))
        best = min(cells[range(5), order].sum() for order in itertools.permutations(range(5)))
        m = hm.assign(cells)
        assert (m.value, m.bound, m.is_optimal) == (best, best, True), seed


def test_a_quick_result_is_whole_and_its_own():
    cells = np.array([[4.0, 1, 3], [2, 7, 5]])
    m, general = hm.assign(cells), hm.assign(cells, capacities=1)
    cells[:] = 0
    for other in (pickle.loads(pickle.dumps(m)), replace(m), m):
        assert (other.rows.tolist(), other.loads, other.unmatched, repr(other)) == (
            general.rows.tolist(),
            general.loads,
            general.unmatched,
            repr(general),
        )
    with pytest.raises(AttributeError, match="colour"):
        _ = m.colour


def test_all_solutions_of_eight_queens():
    squares = [{("r", r), ("c", c), ("d", r - c), ("u", r + c)} for r in range(8) for c in range(8)]
    found = list(hm.ranked(squares, cover=[("r", i) for i in range(8)]))
    assert len({tuple(m.indices) for m in found}) == len(found) == 92
    assert all(m.is_optimal and m.value == m.bound == 8 and len(m.rows) == 8 for m in found)
    assert sum("ways" in m.stats or "kernel_edges" in m.stats for m in found) < 5


@pytest.mark.parametrize("patient", [True, False])
def test_every_matching_is_listed_once_and_in_order(patient, monkeypatch):
    if not patient:  # so that the two searches take turns
        monkeypatch.setattr("hypermatch._api.ties._FIRST_WORK", 30)
        monkeypatch.setattr("hypermatch._api.ties._WORK_PER_PIN", 0)
    for seed in range(150):
        problem = amount_problem(seed, rows=7, plain=seed % 2)
        problem.values = np.round(problem.values / 6)
        _, values = problem.best_values()
        found = list(itertools.islice(hm.ranked(problem.graph()), 200)) if values else []
        assert [m.value for m in found] == values, seed
        assert len({tuple(m.indices) for m in found}) == len(found)
        assert all(problem.values[m.indices].sum() == m.value for m in found)


def test_products_of_ranks_by_both_paths():
    ranks = np.arange(150.0)
    cells, best = np.outer(ranks, ranks), ranks @ ranks[::-1]
    for m in (hm.assign(cells), hm.assign(cells, time_limit=60)):
        assert (m.value, m.is_optimal, m.filled) == (best, True, 300)
        assert "core_edges" not in m.stats
