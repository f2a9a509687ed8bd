import numpy as np
import pytest

import hypermatch as hm
from hypermatch import generators


def distinct(rows):
    return len(np.unique(rows, axis=0))


def test_random_families():
    assert distinct(generators.random(10, 2, 9)) == 90
    planted = generators.planted(50, 4, 2, seed=3)
    assert planted.shape == (distinct(planted), 4) == (150, 4)
    assert hm.solve(planted).size == 50
    out = generators.k_out(200, 3, 4)
    assert 2390 <= distinct(out) == len(out) <= 2400
    assert min(np.bincount(column).min() for column in out.T) >= 4


def test_each_vertex_of_k_out_draws_different_edges():
    for seed in range(50):
        assert min(np.bincount(c).min() for c in generators.k_out(4, 2, 3, seed=seed).T) >= 3
    assert len(generators.k_out(3, 3, 100)) == 27


def test_the_seed_decides():
    assert np.array_equal(generators.k_out(30, 3, 2, seed=5), generators.k_out(30, 3, 2, seed=5))
    assert not np.array_equal(generators.random(30, 3, 2), generators.random(30, 3, 2, seed=1))


def test_structured_families():
    pattern = np.zeros((8, 8), int)
    np.add.at(pattern, tuple(generators.t_ks(8, 1)[:, :2].T), 1)
    side = np.eye(4, dtype=int)
    side[3] = 1
    assert np.array_equal(pattern, 8 * np.block([[np.ones((4, 4)), side], [side.T, 0 * side]]))
    below = [row for row in generators.t_rf(5, 3).tolist() if row[0] > row[1]]
    assert below == [[1, 0, 0], [4, 3, 3]]
    assert len(generators.t_rf(5, 3)) == 17


def test_skewed():
    rows = generators.skewed((100, 2000, 3000), 20_000)
    assert distinct(rows) == 20_000
    assert (rows.max(axis=0) < (100, 2000, 3000)).all()
    degrees = np.bincount(rows[:, 0])
    assert degrees.max() > 20 * np.median(degrees)


@pytest.mark.parametrize(
    "make",
    [
        lambda: generators.random(2, 2, 3),
        lambda: generators.k_out(0, 3, 1),
        lambda: generators.k_out(10**9, 3, 8),
        lambda: generators.random(5, 1, 1),
        lambda: generators.t_ks(7, 1),
        lambda: generators.t_rf(-1, 3),
        lambda: generators.skewed((50, 50), 2500, exponent=9),
    ],
)
def test_impossible_requests(make):
    with pytest.raises(hm.InputError):
        make()
