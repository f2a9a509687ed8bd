import itertools

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.optimize import linear_sum_assignment

import hypermatch as hm


def as_table(array, maximize=False, **options):
    cells = np.argwhere(~np.isnan(array))
    return hm.solve(
        cells,
        fill=True,
        **{"weights" if maximize else "costs": array[tuple(cells.T)]},
        columns=range(array.ndim),
        **options,
    )


def test_cubes_against_enumeration():
    rng = np.random.default_rng(0)
    orders = np.array(list(itertools.permutations(range(4))))
    for trial in range(100):
        cube = rng.normal(size=(4, 4, 4))
        totals = cube[np.arange(4), orders[:, None], orders[None]].sum(2)
        matching = hm.assign(cube, maximize=trial % 2 == 1)
        assert matching.is_optimal
        assert matching.value == pytest.approx(totals.max() if trial % 2 else totals.min())
        assert np.array_equal(cube.ravel()[matching.indices], cube[tuple(matching.rows.T)])


@pytest.mark.parametrize("shape", [(1, 1), (7, 3), (40, 55), (600, 600)])
def test_matrices_against_scipy(shape):
    matrix = np.random.default_rng(0).integers(0, 10_000, shape)
    matching = hm.assign(matrix)
    assert matching.value == matrix[linear_sum_assignment(matrix)].sum() == matching.bound


def test_layouts_types_and_forbidden_cells():
    base = np.array([[4, 1, 3], [2, 7, 5], [3, 2, 8]])
    for array in (
        base.tolist(),
        np.asfortranarray(base),
        base.astype(">f4"),
        base.astype("u1"),
        base.astype("u8"),
        np.repeat(base, 2, 1)[::-1, ::2],
    ):
        assert hm.assign(array).value == 7
    for array in (
        np.where(base == 2, np.nan, base),
        np.where(base == 2, np.inf, base),
        np.ma.masked_equal(base, 2),
    ):
        assert hm.assign(array).value == 9
    assert (
        hm.assign(np.full((2, 2), np.nan)).rows.shape
        == hm.assign(np.zeros((0, 2))).rows.shape
        == (0, 2)
    )
    for array, message in (
        ([1, 2], "two or more axes"),
        ([[1, -np.inf]], r"\[0, 1\]"),
        ([[1, "x"]], "not a real number"),
        ([[2**60 + 1]], "would be rounded"),
    ):
        with pytest.raises(hm.InputError, match=message):
            hm.assign(array)


def test_frames_keep_their_labels():
    frame = pd.DataFrame(
        {"mon": [1, 2], "tue": [5, None]}, index=pd.Index(["ann", "bo"], name="who")
    )
    assert hm.assign(frame).rows.to_dict("list") == {
        "who": ["ann", "bo"],
        "column": ["tue", "mon"],
        "value": [5, 2],
    }
    assert hm.assign(frame, capacities={"column": {"mon": 2}}).value == 3
    assert hm.assign(pl.from_pandas(frame)).rows["column"].to_list() == ["tue", "mon"]


def test_minimums_that_cannot_be_met():
    with pytest.raises(hm.Uncovered) as caught:
        hm.assign(np.ones((2, 3)), minimums={1: 1})
    assert caught.value.proven
    with pytest.raises(hm.Uncovered) as caught:
        hm.assign(np.ones((500, 700)), minimums={1: 1})
    assert (caught.value.proven, len(caught.value.short[1])) == (True, 200)


@pytest.mark.parametrize(
    "options", [{}, {"maximize": True, "capacities": {0: 3, 2: 2}, "minimums": {0: 1}}]
)
def test_a_sifted_array_agrees_with_its_table(options):
    rng = np.random.default_rng(0)
    array = rng.integers(0, 100_000, (40, 70, 110)).astype(float)
    array[rng.random(array.shape) < 0.1] = np.nan
    sifted, listed = hm.assign(array, **options), as_table(array, **options)
    assert sifted.stats["passes"] > 2
    assert (sifted.size, sifted.filled) == (listed.size, listed.most_filled)
    assert max(sifted.lower_bound, listed.lower_bound) <= min(
        sifted.upper_bound, listed.upper_bound
    )
    assert sifted.value == pytest.approx(listed.value, rel=0.05)
    assert np.array_equal(hm.assign(array, threads=1, **options).indices, sifted.indices)
    assert hm.assign(array, time_limit=0, **options | {"minimums": None}).size == listed.size


def test_the_stats_do_not_depend_on_the_type():
    costs = [[4.0, 1.0], [2.0, 7.0]]
    assert hm.assign(costs).stats.keys() == hm.assign(np.array(costs)).stats.keys()
