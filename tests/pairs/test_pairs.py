"""Graphs, two-column tables and matrices are solved exactly."""

import math

import networkx as nx
import numpy as np
import pytest
import rustworkx as rx
import scipy.sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import maximum_bipartite_matching
from scipy.spatial.distance import cdist

import hypermatch as hm
from support import best_by_highs, data


def random_graph(seed):
    """Near neighbours make nested blossoms. Weights tie, and may be negative."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, 150))
    graph = rx.PyGraph(multigraph=False)
    graph.add_nodes_from(range(n))
    for u in rng.integers(0, n, int(n * rng.uniform(0.7, 4))).tolist():
        v = (u + int(rng.integers(1, [4, n][seed % 2]))) % n
        graph.add_edge(
            u, v, int(rng.integers(*[(1, 2), (-2, 4), (95, 100), (-1000, 10**6)][seed // 2 % 4]))
        )
    return graph


def by_rustworkx(graph, fill, sign=1):
    pairs = rx.max_weight_matching(graph, max_cardinality=fill, weight_fn=lambda w: sign * w)
    return len(pairs), sum(graph.get_edge_data(*pair) for pair in pairs)


@pytest.mark.parametrize("first", range(0, 480, 80))
def test_graphs_against_rustworkx(first):
    for seed in range(first, first + 80):
        graph = random_graph(seed)
        cheapest = by_rustworkx(graph, True, -1)
        results = [
            hm.solve(graph),
            hm.solve(graph, weights="w"),
            hm.solve(graph, weights="w", fill=True),
            hm.solve(graph, costs="w"),
        ]
        assert all(m.is_optimal and m.value == m.bound for m in results), seed
        assert all(rx.is_matching(graph, set(m.rows)) for m in results)
        assert (results[0].size, results[1].value) == (cheapest[0], by_rustworkx(graph, False)[1])
        assert [(m.size, m.value) for m in results[2:]] == [by_rustworkx(graph, True), cheapest]
        if 2 * cheapest[0] == len(graph):
            assert hm.solve(graph, costs="w", cover=True).value == cheapest[1]
        else:
            with pytest.raises(hm.Uncovered) as caught:
                hm.solve(graph, costs="w", cover=True)
            assert (caught.value.proven, caught.value.best.size) == (True, cheapest[0])


def test_capacities_and_minimums_against_highs():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        rows, weights = rng.integers(0, [40, 25], (500, 2)), rng.normal(seed % 3 - 1, 1, 500)
        most = rng.integers(0, 7, 65)
        least = rng.integers(0, 3, 65) * (most > 1)
        matrix = np.eye(65)[rows + np.array([0, 40])].sum(1).T
        best = best_by_highs(weights, [(matrix, least, most)])
        limits = {
            name: {0: x[:40], 1: x[40:]} for name, x in (("capacities", most), ("minimums", least))
        }
        matching = hm.solve(rows, weights=weights, **limits)
        hm.verify(rows, matching, weights=weights, **limits)
        assert matching.is_optimal
        assert matching.value == pytest.approx(best)


def test_large_sizes_against_scipy_on_any_number_of_threads():
    for degree in (1, 3, 6):
        rows = np.random.default_rng(degree).integers(0, 30_000, (30_000 * degree, 2))
        matrix = scipy.sparse.csr_array((np.ones(len(rows)), tuple(rows.T.astype(np.int32))))
        matching = hm.solve(rows, threads=2)
        assert matching.size == matching.bound == (maximum_bipartite_matching(matrix) >= 0).sum()
        assert np.array_equal(hm.solve(rows, threads=1).indices, matching.indices)


@pytest.mark.parametrize("shape", [(60, 60), (50, 130), (130, 50), (1, 3000), (300, 300)])
def test_matrices_against_scipy(shape):
    rng = np.random.default_rng(0)
    uniform = rng.random(shape)
    for costs in (
        uniform,
        np.asfortranarray(cdist(rng.random((shape[0], 2)), rng.normal(size=(shape[1], 2)))),
        np.outer(*map(np.arange, shape)),
        rng.integers(0, 3, shape, np.int8),
        np.where(uniform < 0.3, 1e12, uniform),  # needs more than 64 bits
        np.where(uniform < 0.3, np.inf, uniform),
    ):
        for maximize in (False, True)[: 1 + np.isfinite(costs).all()]:
            matching, best = (
                hm.assign(costs, maximize=maximize),
                math.fsum(costs[linear_sum_assignment(costs, maximize)].tolist()),
            )
            assert matching.is_optimal
            assert matching.value == pytest.approx(best, rel=1e-10)
            assert (
                matching.lower_bound - 1e-12 * best <= best <= matching.upper_bound + 1e-12 * best
            )


def test_a_matrix_in_place_agrees_with_its_table():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        costs = np.where(
            rng.random((60, 70)) < [0.1, 0.97][seed % 2], np.nan, rng.integers(-50, 900, (60, 70))
        )
        limits = {
            "capacities": {0: rng.integers(0, 4, 60), 1: 2},
            "minimums": {1: (rng.random(70) < 0.2) * (1 - seed % 2)},
        }
        dense, listed = hm.assign(costs, **limits), hm.assign(costs, initial=[], **limits)
        assert (dense.size, dense.value, dense.is_optimal) == (listed.size, listed.value, True)


@pytest.mark.parametrize("time_limit", [0, 0.002, 0.01, 0.03])
def test_a_stopped_run_is_valid_and_its_bound_true(time_limit):
    rng = np.random.default_rng(0)
    ends, weights = rng.integers(0, 20_000, (80_000, 2)), rng.random(80_000)
    for options in ({}, {"weights": weights}, {"costs": weights}):
        for pool in (False, True):
            graph = hm.Hypergraph.from_tuples(
                ends[ends[:, 0] != ends[:, 1]],
                one_pool=pool,
                **{k: w[ends[:, 0] != ends[:, 1]] for k, w in options.items()},
            )
            stopped, best = hm.solve(graph, time_limit=time_limit), hm.solve(graph)
            hm.verify(graph, stopped)
            assert (stopped.bound - best.value) * (-1 if "costs" in options else 1) >= 0
    costs = cdist(*rng.random((2, 700, 2)))
    stopped = hm.assign(costs, time_limit=time_limit)
    assert [len(set(axis)) for axis in stopped.rows.T] == [700, 700]
    assert stopped.bound <= costs[linear_sum_assignment(costs)].sum() + 1e-9


def test_pairs_inside_a_larger_problem_are_proven():
    graph = nx.random_geometric_graph(400, 0.09, seed=0)
    weights = [1 + (u * v) % 97 for u, v in graph.edges]
    matching = hm.solve([*map(set, graph.edges), {-1, -2, -3}], weights=[*weights, 5])
    assert (matching.value, matching.is_optimal) == (
        hm.solve(graph, weights=weights).value + 5,
        True,
    )
    assert "improve_seconds" not in matching.stats


def test_networkx_graphs():
    graph = nx.Graph(
        [("a", "b", {"km": 1}), ("b", "c", {"km": 5}), ("c", "d", {"km": 1}), ("d", "d", {"km": 9})]
    )
    graph.add_node("alone")
    assert hm.solve(graph, weights="km").rows == [("b", "c")]
    matching = hm.solve(graph, costs="km")
    assert (matching.rows, matching.unmatched) == ([("a", "b"), ("c", "d")], ["alone"])
    assert "to itself" in matching.notes[0]
    assert hm.solve(nx.MultiGraph([(1, 2, {"w": 1}), (1, 2, {"w": 2})]), weights="w").rows == [
        (1, 2, 1)
    ]
    with pytest.raises(hm.InputError, match=r"\('a', 'b'\) has no attribute 'weight'"):
        hm.solve(graph, weights="weight")
    with pytest.raises(hm.Uncovered, match="'alone'"):
        hm.solve(graph, cover=True)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("random_n1000_m10000", 451_579_966),
        ("sparse_delta_n5004", 23_546_254_436),
        ("chain_n10000", 50_000_000),
        ("triangles_n10002", 5001),
    ],
)
def test_graphs_that_are_slow_for_blossom_codes(name, value):
    matching = hm.solve(data(f"graphs/{name}.edge"))
    assert matching.value == matching.bound == value
