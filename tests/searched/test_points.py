"""`match_points`."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import hypermatch as hm
from searched.cases import Points, random_points


def normal_arms(sizes, covariates, seed=0):
    rng = np.random.default_rng(seed)
    return [rng.normal(0.3 * (arm > 0), 1, (size, covariates)) for arm, size in enumerate(sizes)]


@pytest.mark.parametrize("seed", range(4))
def test_against_brute_force(seed):
    case = Points(normal_arms([4, 4, 4], 2, seed))
    orders = itertools.product(itertools.permutations(range(4)), repeat=2)
    least = min(case.costs(np.c_[0:4, a, b]).sum() for a, b in orders)
    found = case.solve()
    assert (found.size, found.value, found.is_optimal) == (4, pytest.approx(least), True)


@pytest.mark.parametrize("seed", range(30))
def test_against_highs_on_all_groups(seed):
    case = random_points(seed, 600)
    best, found = case.best(), case.solve(seed=seed)
    case.check(found, best)
    case.check(case.solve(time_limit=0), best)
    assert case.rank(found) == pytest.approx(best, rel=0.01)


def test_against_assign_on_the_dense_array():
    a, b, c = arms = normal_arms([25, 30, 28], 3)
    dense = hm.assign(cdist(a, b)[:, :, None] + cdist(a, c)[:, None] + cdist(b, c), method="exact")
    found = hm.match_points(arms)
    assert dense.is_optimal
    assert (found.size, found.value) == (25, pytest.approx(dense.value))


@pytest.mark.parametrize("covariates", [1, 2, 6])
@pytest.mark.parametrize("sizes", [(500, 500), (700, 450)])
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean"])
def test_two_arms_are_exact(sizes, covariates, metric):
    case = Points(normal_arms(sizes, covariates), metric)
    costs = cdist(*case.arms, metric)
    least, found = costs[linear_sum_assignment(costs)].sum(), case.solve()
    assert (found.value, found.is_optimal) == (pytest.approx(least, rel=1e-10), True)
    for limit in (0, 0.003, 0.01):
        stopped = case.solve(time_limit=limit)
        case.check(stopped, (min(sizes), -least))
        assert stopped.size == min(sizes)


def test_one_covariate_is_matched_in_rising_order():
    case = Points(normal_arms([300] * 3, 1))
    least = case.costs(np.column_stack([arm[:, 0].argsort() for arm in case.arms])).sum()
    found = case.solve()
    case.check(found, (300, -least))
    assert (found.value, found.gap) == (pytest.approx(least), pytest.approx(0, abs=1e-6))


def test_the_same_groups_on_any_number_of_threads():
    arms = normal_arms([250, 250, 300], 4)
    one, three = (hm.match_points(arms, threads=threads) for threads in (1, 3))
    assert np.array_equal(one.rows, three.rows)
    assert (one.size, one.bound) == (250, three.bound)
    assert one.gap < 0.01


@pytest.mark.parametrize(("ratio", "sizes"), [(3, (20, 90)), ((1, 4), (20, 50)), ((2, 3), (9, 20))])
def test_a_ratio_against_a_matrix_with_repeated_rows(ratio, sizes):
    least, most = np.broadcast_to(ratio, 2)
    arms = normal_arms(sizes, 3)
    costs = np.tile(cdist(*arms), (most, 1))
    needed = 1e3 * (np.arange(len(costs)) < least * sizes[0])
    cells = linear_sum_assignment(costs - needed[:, None])
    found = hm.match_points(arms, ratio=ratio)
    assert (found.size, found.value) == (len(cells[0]), pytest.approx(costs[cells].sum()))
    assert set(np.bincount(found.rows[:, 0])) <= set(range(least, most + 1))


def test_too_few_partners_are_noted():
    with pytest.warns(hm.InputWarning, match="1 of the 2 in the first arm have fewer partners"):
        assert hm.match_points([[0, 9], [1, 2, 8]], ratio=2).size == 3


def test_mahalanobis_distances_use_the_covariance_within_the_arms():
    a, b = (arm @ [[50, 1], [0, 0.1]] for arm in normal_arms([40, 60], 2))
    within = (39 * np.cov(a.T) + 59 * np.cov(b.T)) / 98
    costs = cdist(a, b, "mahalanobis", VI=np.linalg.inv(within))
    least = pytest.approx(costs[linear_sum_assignment(costs)].sum())
    assert hm.match_points([a, b], "mahalanobis").value == least
    with pytest.warns(hm.InputWarning, match="singular, as the covariates 0, 2 are"):
        doubled = hm.match_points([np.c_[x, 2 * x[:, 0]] for x in (a, b)], "mahalanobis")
    assert doubled.value == least


def test_frames_keep_their_labels_and_show_the_balance():
    treated = pd.DataFrame({"age": [30, 50], "visits": [1, 3]}, ["Ada", "Bo"])
    controls = pd.DataFrame({"visits": [3, 9, 1], "age": [52, 80, 30]}, ["x", "y", "z"])
    found = hm.match_points({"treated": treated, "controls": controls})
    for result in (found, pickle.loads(pickle.dumps(found))):
        assert result.labels == [("Ada", "z"), ("Bo", "x")]
        assert result.rows.tolist() == [[0, 2], [1, 0]]
        spread = treated.age.std()
        assert result.balance["age"] == pytest.approx(
            {"before": -14 / spread, "after": -1 / spread}
        )
        assert "-0.990  -0.071  age" in str(result)


def test_an_empty_arm_makes_no_groups():
    found = hm.match_points([np.zeros((0, 2)), np.ones((3, 2)), np.ones((3, 2))])
    assert (found.rows.shape, found.is_optimal) == ((0, 3), True)


AGES = pd.DataFrame({"age": [30.0, 40.0]})


@pytest.mark.parametrize(
    ("arms", "options", "message"),
    [
        ([AGES, AGES.shift()], {}, r"arms\[1\].*age.*missing"),
        ([[[1, np.inf]], [[1, 2]]], {}, r"arms\[0\].*inf; it must be finite"),
        ([AGES, AGES.add_prefix("x")], {}, "lacks columns that another arm has: 'age'"),
        ([[[1, 2]], [[1, 2, 3]]], {}, "it has 3 columns, but another arm has 2"),
        ([AGES, AGES.assign(age=["old", "young"])], {}, r"arms\[1\].*'old'"),
        ([AGES], {}, "from 2 to 32 arms, not 1"),
        (AGES, {}, "one array or data frame for each arm"),
        ([AGES] * 3, {"ratio": 2}, "ratio is for two arms"),
        ([AGES] * 2, {"ratio": (3, 2)}, "the least of ratio"),
        ([AGES] * 2, {"caliper": -1}, "caliper must be 0 or more"),
        ([AGES] * 2, {"metric": "cosine"}, "metric must be"),
    ],
)
def test_bad_input_is_named(arms, options, message):
    with pytest.raises(hm.InputError, match=message):
        hm.match_points(arms, **options)
