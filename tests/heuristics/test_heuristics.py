import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching

import hypermatch as hm
from hypermatch import generators
from support import HEURISTICS, Problem, random_problem

TOY = [(1, 1, 1), (2, 2, 2), (3, 3, 3), (1, 2, 3)]


def small_tables(count):
    rng = np.random.default_rng(0)
    for _ in range(count):
        yield rng.integers(0, rng.integers(2, 8, d := rng.integers(2, 5)), (rng.integers(1, 14), d))


def test_every_method_is_valid_maximal_and_truly_bounded():
    for rows in small_tables(1000):
        problem = Problem.of_rows(rows)
        optimum = problem.brute_force()
        for method in HEURISTICS:
            problem.check_against(hm.solve(problem.graph, method=method), optimum)


@pytest.mark.parametrize("rule2", [False, True])
def test_the_rules_keep_the_optimum(rule2):
    used = Counter()
    for rows in small_tables(3000):
        problem = Problem.of_rows(rows)
        matching = hm.solve(problem.graph, method=hm.KarpSipser(rule2=rule2))
        stats = matching.stats
        assert matching.size >= stats["rule1"] + stats["rule2"] + stats["picks"]
        if stats["picks"] == 0:
            assert matching.size == problem.brute_force()
            used.update(rule1=stats["rule1"], rule2=stats["rule2"])
    assert used["rule1"] > 1000
    assert used["rule2"] > 100 if rule2 else used["rule2"] == 0


@pytest.mark.parametrize("d", [2, 3, 5])
def test_unfolding_gives_one_edge_for_every_step(d):
    for seed in range(30):
        problem = Problem.of_rows(generators.random(300, d, 3, seed=seed))
        matching = hm.solve(problem.graph, method="karp-sipser", seed=seed)
        problem.check(matching)
        assert matching.size >= sum(matching.stats[step] for step in ("rule1", "rule2", "picks"))


def test_the_papers_toy_examples():
    assert {hm.solve(TOY, method="greedy", seed=seed).size for seed in range(40)} == {1, 3}
    assert hm.solve(TOY, method="karp-sipser").stats["rule1"] == 3
    assert hm.solve(TOY, method="local-search", initial=[3]).size == 3
    harder = [*TOY, (2, 1, 3), (3, 1, 3)]
    assert min(hm.solve(harder, method="karp-sipser", seed=seed).size for seed in range(40)) == 1
    assert hm.solve(harder, method="karp-sipser-scaling").indices.tolist() == [0, 1, 2]
    assert hm.scale(harder, sweeps=2000).values[3:].max() < 0.01


@pytest.mark.parametrize("d", [2, 3, 6])
def test_t_rf_needs_rule2(d):
    rows = generators.t_rf(200, d)
    both = hm.solve(rows, method="karp-sipser")
    assert (both.size, both.stats["picks"]) == (200, 0)
    assert hm.solve(rows, method=hm.KarpSipser(rule2=False)).size < 190


def test_scaling_sees_through_t_ks():
    rows = generators.t_ks(40, 2)
    assert hm.solve(rows, method="karp-sipser").size < 30
    for method in (
        "karp-sipser-scaling",
        hm.KarpSipserScaling(literal=True),
        "karp-sipser-mindegree",
    ):
        assert hm.solve(rows, method=method).size == 40


def test_mindegree_takes_the_least_product_first():
    for seed in range(30):
        rows = generators.k_out(20, 3, 4, seed=seed)
        product = np.prod([np.bincount(column)[column] for column in rows.T], axis=0)
        assert (
            product[hm.solve(rows, method="karp-sipser-mindegree").indices].min() == product.min()
        )


def test_two_parts_agree_with_scipy():
    for seed in range(60):
        rows = generators.random(20 + 10 * seed, 2, 1 + seed % 4, seed=seed)
        matched = maximum_bipartite_matching(csr_matrix((np.ones(len(rows)), rows.T)))
        for method in ("bipartite-reduction", "auto"):
            matching = hm.solve(rows, method=method)
            assert (matching.size, matching.is_optimal) == ((matched >= 0).sum(), True)


def test_two_weighted_parts_without_a_perfect_matching_agree_with_scipy():
    rng = np.random.default_rng(1)
    for trial in range(100):
        values = rng.random((40, 55)) if trial % 2 else rng.integers(1, 5, (40, 55))
        matrix = values * (rng.random((40, 55)) < rng.uniform(0.03, 0.3))
        matching = hm.solve(np.argwhere(matrix), weights=matrix[matrix > 0])
        assert matching.is_optimal
        assert matching.weight == pytest.approx(
            matrix[linear_sum_assignment(matrix, True)].sum(), rel=1e-12
        )


def test_bipartite_reduction_in_any_order():
    problem = Problem.of_rows(generators.random(30, 3, 20))
    found = set()
    for order, weighted in itertools.product(itertools.permutations(range(3)), [True, False]):
        matching = hm.solve(
            problem.graph, method=hm.BipartiteReduction(order=order, weighted=weighted)
        )
        problem.check(matching)
        found.add(matching.indices.tobytes())
    assert len(found) > 6
    with pytest.raises(hm.InputError, match="each part"):
        hm.solve(problem.graph, method=hm.BipartiteReduction(order=[0, 0, 1]))


def test_local_search_ends_at_a_local_optimum():
    for seed in range(0, 2000, 20):
        problem = random_problem(seed + 5 * (seed % 40 > 0), 120, 60)
        matching = hm.solve(problem.graph, method="local-search", seed=seed)
        problem.check(matching)
        owner = {v: e for e in matching.indices for v in problem.sets[e]}
        for out in matching.indices:
            rivals = [set(s) for s in problem.sets if {owner[v] for v in s if v in owner} == {out}]
            assert all(a & b for a, b in itertools.combinations(rivals, 2))


def test_greedy_honours_weights_and_capacities():
    for seed in range(200):
        problem = random_problem(seed, 10, 8)
        problem.check_against(hm.solve(problem.graph, method="greedy"), problem.brute_force())
    assert hm.solve([{1}, {1}, {1}], weights=[0.4, 0.6, -1], method="greedy").indices.tolist() == [
        1
    ]


@pytest.mark.parametrize("method", HEURISTICS[1:])
def test_a_method_refuses_what_it_cannot_honour(method):
    for options in ({"weights": [1, 2, 3, 4]}, {"capacities": 2}):
        with pytest.raises(hm.InputError, match=f"cannot handle {next(iter(options))}.*'auto'"):
            hm.solve(TOY, method=method, **options)
    if method != "local-search":
        with pytest.raises(hm.InputError, match="one pool"):
            hm.solve([{1, 2}], method=method)


def test_more_runs_are_better():
    rows = generators.random(500, 3, 5)
    for kind in (hm.Greedy, hm.KarpSipser):
        assert hm.solve(rows, method=kind(runs=40)).size > hm.solve(rows, method=kind()).size


@pytest.mark.parametrize("shape", [(50, 50, 50), (20, 40, 80), (300,) * 9])
def test_scaling_reaches_the_marginals(shape):
    rows = generators.skewed(shape, 12_000, exponent=0.2)
    scaling = hm.scale(rows, sweeps=100)
    logs = np.zeros(len(rows))
    for j, size in enumerate(shape):
        np.testing.assert_allclose(
            np.bincount(rows[:, j], scaling.values), max(shape) / size, rtol=1e-3
        )
        logs += scaling.log_factors[j][np.argsort(scaling.labels[j])][rows[:, j]]
    np.testing.assert_allclose(np.exp(logs), scaling.values, rtol=1e-3)


def test_scaling_stays_finite_without_a_perfect_matching():
    scaling = hm.scale(generators.random(300, 9, 1), sweeps=3000)
    assert scaling.values.min() > 0
    assert np.isfinite(np.concatenate([scaling.values, *scaling.log_factors])).all()
