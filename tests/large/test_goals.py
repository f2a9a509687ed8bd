"""Costs, cover, minimums and fill through the sifting."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from solver.goal_problems import goal_problem


def test_small_streams_against_brute_force(tmp_path, sifted):
    proven = []
    for seed in range(900):
        problem = goal_problem(seed, 11, 7, planted=seed % 2 == 0)
        if not isinstance(problem.data, np.ndarray) or {"include", "exclude"} & set(
            problem.options
        ):
            continue
        name = "weights" if problem.sign > 0 else "costs"
        np.save(tmp_path / "a.npy", np.c_[problem.data, problem.options[name]])
        problem.data, problem.options[name] = tmp_path / "a.npy", problem.data.shape[1]
        proven.append(problem.check(problem.by_enumeration(), memory="1GB"))
    assert sum(proven) > 0.7 * len(proven) > 100


@pytest.mark.parametrize("goal", [{}, {"cover": ["a"], "capacities": {"b": 2}}])
def test_a_dask_frame(goal, sifted):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.integers(0, [30, 25, 50, 10_000], (20_000, 4)), columns=[*"abc", "km"])
    direct = hm.solve(frame, costs="km", **goal)
    matching = hm.solve(dd.from_pandas(frame, 4), costs="km", **goal)
    hm.verify(frame, matching, costs="km", **goal)
    assert matching.size == direct.size
    assert matching.bound <= direct.value
    assert matching.rows["km"].sum() == matching.value <= 1.02 * direct.value


def table(tmp_path, sizes):
    rows = np.random.default_rng(3).integers([0] * len(sizes) + [1], [*sizes, 900], (9000, 3))
    np.save(tmp_path / "a.npy", rows)
    return rows


@pytest.mark.parametrize("sense", ["weights", "costs"])
def test_a_fill_of_some_labels(sense, tmp_path, sifted):
    rows, options = table(tmp_path, [90, 60]), {sense: 2, "fill": {0: [3, 5, 8, 13]}}
    direct = hm.solve(rows, one_pool=False, **options)
    matching = hm.solve(tmp_path / "a.npy", memory="1GB", one_pool=False, **options)
    assert (matching.value, matching.filled, matching.most_filled) == (direct.value, 4, 4)


@pytest.mark.parametrize("time_limit", [0, None])
def test_a_result_under_minimums_is_maximal(time_limit, tmp_path, sifted):
    rows, options = table(tmp_path, [120, 150]), {"minimums": {0: {4: 1, 9: 1}}, "one_pool": False}
    matching = hm.solve(
        tmp_path / "a.npy", memory="1GB", weights=2, time_limit=time_limit, **options
    )
    used = [np.isin(rows[:, j], rows[matching.indices, j]) for j in range(2)]
    assert (used[0] | used[1]).all()
