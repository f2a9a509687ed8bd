import numpy as np
import pytest

import hypermatch as hm
from hypermatch import generators
from support import HEURISTICS, Problem, data, python, random_problem


@pytest.mark.slow
def test_small_problems_against_brute_force():
    for seed in range(4000):
        problem = random_problem(seed, 1 + seed % 13, 2 + seed % 11)
        matching = hm.solve(problem.graph, seed=seed)
        problem.check_against(matching, problem.brute_force())
        assert matching.is_optimal


@pytest.mark.parametrize("seed", range(20))
def test_medium_problems_against_highs(seed):
    problem = random_problem(seed, 170, 80, least_size=3)
    optimum = problem.by_highs()
    problem.check_against(hm.solve(problem.graph), optimum, tolerance=1e-8)
    exact = hm.solve(problem.graph, method="exact", threads=1 + seed % 2)
    problem.check_against(exact, optimum, tolerance=1e-8)
    assert exact.is_optimal


@pytest.mark.parametrize("seed", range(12))
def test_few_vertices_and_a_narrow_gap_against_highs(seed):
    rows = generators.k_out(*[(12, 4, 2), (50, 3, 1), (9, 5, 3)][seed % 3], seed=seed)
    problem = Problem.of_rows(rows)
    matching = hm.solve(rows)
    problem.check_against(matching, problem.by_highs())
    assert matching.is_optimal


@pytest.mark.parametrize(("n", "d", "k"), [(30, 4, 16), (50, 4, 64), (30, 5, 125), (50, 3, 3)])
def test_rare_perfect_matchings_are_found(n, d, k):
    rows = generators.k_out(n, d, k)
    matching = hm.solve(rows)
    hm.verify(rows, matching)
    assert matching.size == n


def test_many_open_components_are_each_proven():
    pieces = [generators.random(30, 3, 3, seed=seed) + 30 * seed for seed in range(6)]
    matching = hm.solve(np.concatenate(pieces))
    assert matching.is_optimal
    assert matching.size == sum(Problem.of_rows(rows).by_highs() for rows in pieces)


def test_quality_and_bound_on_a_random_family():
    rows = generators.random(4000, 3, 5)
    matching = hm.solve(rows)
    Problem.of_rows(rows).check(matching)
    assert 0.925 * 4000 < matching.size < matching.upper_bound < 0.975 * 4000
    assert matching.gap == pytest.approx(1 - matching.size / matching.upper_bound)
    assert {"kernel_edges", "construct_seconds", "bound_seconds"} <= set(matching.stats)
    assert matching.stats["stop_reason"] == "finished"


@pytest.mark.parametrize("capacity", [2, 9])
def test_capacities_come_close_to_the_bound(capacity):
    rows = generators.random(500, 3, 3 * capacity)
    weights = np.random.default_rng(0).random(len(rows))
    assert hm.solve(rows, weights=weights, capacities=capacity).gap < 0.02


@pytest.mark.parametrize("method", ["auto", *HEURISTICS])
def test_any_number_of_threads_gives_the_same_rows(method):
    graph = hm.Hypergraph.from_tuples(generators.k_out(3000, 3, 4))
    assert (
        len(
            {hm.solve(graph, method=method, threads=t, seed=7).indices.tobytes() for t in (1, 2, 4)}
        )
        == 1
    )


def test_the_plain_path_gives_the_same_rows():
    code = (
        "import hypermatch as hm; rows = hm.generators.random(2000, 3, 5)\n"
        "print([hm.solve(rows, method=m).indices.tolist() for m in ('auto', "
        "'karp-sipser-scaling')])\n"
        "print(hm._core.uses_avx2())"
    )
    plain, usual = (
        python(code, HYPERMATCH_SIMD="plain").stdout.splitlines(),
        python(code).stdout.splitlines(),
    )
    assert plain == [usual[0], "False"]


@pytest.mark.parametrize("method", ["auto", "exact", *HEURISTICS])
@pytest.mark.slow
def test_any_time_limit_gives_a_maximal_matching(method):
    problem = Problem.of_rows(generators.planted(3000, 3, 5))
    for limit in (0, 0.001, 0.004, 0.02, 0.1):
        problem.check_against(hm.solve(problem.graph, method=method, time_limit=limit), 3000)
    assert hm.solve(problem.graph, method=method, time_limit=0).stats["stop_reason"] == "time_limit"


def test_timed_search_on_every_kind_of_problem():
    for seed in range(20):
        problem = random_problem(seed, 900, 300, least_size=3)
        timed, fixed = (
            hm.solve(problem.graph, time_limit=0.25),
            hm.solve(problem.graph, method="greedy"),
        )
        problem.check(timed)
        assert fixed.weight <= timed.upper_bound


@pytest.mark.parametrize("method", ["auto", *HEURISTICS])
def test_the_result_is_never_worse_than_initial(method):
    rows = generators.random(1000, 3, 5)
    start = hm.solve(rows)
    assert hm.solve(rows, method=method, initial=start, seed=1).size >= start.size
    assert hm.solve(rows, method=method, initial=start.indices, time_limit=0).size >= start.size
    with pytest.raises(hm.InputError, match="initial is not a matching"):
        hm.solve(rows, method=method, initial=range(2000))


def test_the_callback_sees_improvements_and_can_stop():
    problem, seen = Problem.of_rows(generators.random(2000, 3, 5)), []
    matching = hm.solve(problem.graph, callback=seen.append)
    steps = np.diff([(p.weight, -p.upper_bound) for p in seen], axis=0)
    assert len(steps) > 2
    assert (steps >= 0).all()
    assert (steps.sum(axis=1) > 0).all()
    assert (seen[-1].weight, seen[-1].upper_bound) == (matching.weight, matching.upper_bound)
    stopped = hm.solve(problem.graph, time_limit=1000, callback=lambda p: p.weight > 1800)
    problem.check(stopped)
    assert stopped.size > 1800
    assert stopped.stats["stop_reason"] == "callback"
    with pytest.raises(ZeroDivisionError):
        hm.solve(problem.graph, callback=lambda p: p.weight > 1800 and 1 / 0)


@pytest.mark.parametrize(
    ("name", "options", "optimum"),
    [
        (
            "tables/lastfm_user_taggedartists.dat",
            {"columns": ["userID", "artistID", "tagID"]},
            1791,
        ),
        ("tables/fb15k_valid.txt", {"one_pool": False}, 845),
        ("tables/fb15k_valid.txt", {"one_pool": False, "capacities": {1: 3}}, 1773),
        ("tables/splatt_med.tns", {}, 2292),
        ("tables/splatt_med.tns", {"weights": "value"}, 11115),
        ("tables/ml-latest-small_tags.csv", {"columns": [0, 1, 2]}, 53),
        (
            "tables/ml-latest-small_tags.csv",
            {"columns": [0, 1, 2], "capacities": {0: 5, 2: 2}},
            145,
        ),
        ("hypergraphs/NDC-substances-unique-hyperedges.txt", {}, 3725),
        ("formats/mtx/medium/rajat01.mtx", {}, 6833),
        ("formats/mtx/zenios.mtx", {}, 2873),
    ],
)
def test_the_default_call_proves_public_data(name, options, optimum):
    graph = hm.read(data(name), **options)
    matching = hm.solve(graph)
    hm.verify(graph, matching)
    assert (matching.weight, matching.upper_bound, matching.is_optimal) == (optimum, optimum, True)
