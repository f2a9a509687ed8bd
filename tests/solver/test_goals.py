"""Costs, cover, minimums, fill, include and exclude."""

import pickle

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from solver.goal_problems import goal_problem
from support import HEURISTICS, data

ROUTES = [{"a", "b"}, {"c"}, {"a"}, {"b", "c"}]


def planted_cover(members, edges, seed=0):
    rng = np.random.default_rng(seed)
    rows = np.vstack(
        [
            rng.permuted(np.tile(np.arange(members), (3, 1)), axis=1).T,
            rng.integers(0, members, (edges, 3)),
        ]
    )
    return hm.Hypergraph.from_tuples(rows, costs=rng.integers(1, 1000, len(rows)), cover=True)


@pytest.mark.slow
def test_small_problems_against_brute_force():
    for seed in range(2500):
        problem = goal_problem(seed, 1 + seed % 11, 2 + seed % 7, planted=seed % 3 == 0)
        assert problem.check(problem.by_enumeration(), seed=seed), seed


@pytest.mark.slow
def test_medium_problems_against_highs():
    proven = 0
    for seed in range(60):
        problem = goal_problem(seed, 150, 40, planted=seed % 4 > 0)
        reference = problem.by_highs()
        proven += problem.check(reference)
        assert problem.check(reference, method="exact"), seed
        problem.check(reference, time_limit=[0, 0.001, 0.01][seed % 3])
    assert proven > 55


@pytest.mark.slow
def test_any_number_of_threads_gives_the_same_rows():
    graph = planted_cover(50, 2500)
    assert len({hm.solve(graph, threads=t).indices.tobytes() for t in (1, 2, 5)}) == 1


def test_more_members_than_the_simplex_method_takes():
    rng = np.random.default_rng(0)
    rows = np.c_[np.repeat(np.arange(1500), 8), rng.integers(0, 900, 12_000)]
    options = {"costs": rng.integers(1, 100, 12_000), "capacities": {1: 2}, "cover": [0]}
    matching = hm.solve(rows, minimums={1: 1}, **options)
    hm.verify(rows, matching, minimums={1: 1}, **options)
    assert matching.gap < 0.01
    with pytest.raises(hm.Uncovered) as caught:
        hm.solve(rows, minimums={1: 2}, **options)
    assert caught.value.proven
    assert sum(caught.value.short[1].values()) >= 300


def test_initial_and_the_callback():
    graph, seen = planted_cover(25, 1200), []
    matching = hm.solve(graph, callback=seen.append)
    assert [p.value for p in seen] == sorted((p.value for p in seen), reverse=True)
    assert [p.bound for p in seen] == sorted(p.bound for p in seen)
    assert (seen[-1].value, seen[-1].bound) == (matching.value, matching.lower_bound)
    assert hm.solve(graph, initial=matching, time_limit=0).value == matching.value
    assert hm.solve(graph, initial=matching.indices[:10]).size == 25
    stopped = hm.solve(graph, time_limit=1000, callback=lambda p: p.value < 2 * matching.value)
    assert stopped.stats["stop_reason"] == "callback"
    hm.verify(graph, stopped)
    changed = hm.solve(graph, initial=matching, exclude=matching.indices[:1])
    assert matching.indices[0] not in changed.indices


def test_uncovered_says_who_is_short():
    with pytest.raises(
        hm.Uncovered, match=r"not everyone can be served.*need 2 rows.*fill="
    ) as caught:
        hm.solve([{1, 2}, {2, 3}], cover=True)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, ValueError)
    assert (error.proven, error.best.size, list(error.short.values())) == (True, 1, [1])
    with pytest.raises(hm.Uncovered, match="'z' is in no row") as caught:
        hm.solve(ROUTES, cover=["a", "z"])
    assert (caught.value.proven, caught.value.short) == (True, {"z": 1})
    rows = hm.generators.planted(300, 3, 3)
    with pytest.raises(hm.Uncovered, match="time_limit=") as caught:
        hm.solve(rows, cover=True, time_limit=0)
    assert not caught.value.proven


def test_costs_alone_fill_first():
    pairs = pd.DataFrame({"a": list("xxy"), "b": list("pqp"), "km": [1, 5, 7]})
    matching = hm.solve(pairs, costs="km")
    assert (matching.value, matching.filled, matching.most_filled, matching.gap) == (12, 4, 4, 0)
    assert "filled 4 places, the most possible" in str(matching)
    assert hm.solve(pairs, costs="km", fill=False).size == 0
    assert hm.solve(pairs, weights="km", exclude=[2], fill=["a"]).value == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"minimums": {"a": 2}}, "minimum of 'a' is 2, above its capacity of 1"),
        ({"minimums": -1}, "minimums must be a whole number"),
        ({"weights": [1] * 4, "costs": [1] * 4}, "not both"),
        ({"costs": [1, 2, -np.inf, 3]}, r"costs\[2\]"),
        ({"costs": [1, 2]}, "costs has 2 entries"),
        ({"include": [0, 2]}, "include is not a matching: 'a'"),
        ({"include": [1], "exclude": [1]}, "row 1, which exclude names"),
        ({"include": [1], "costs": [1, np.inf, 1, 1]}, "row 1, whose value inf"),
        ({"exclude": [4]}, r"exclude\[0\] is 4"),
        ({"minimums": np.inf, "capacities": np.inf}, "infinite"),
    ],
)
def test_bad_goals(options, message):
    with pytest.raises(hm.InputError, match=message):
        hm.solve(ROUTES, **options)


@pytest.mark.parametrize("option", ["cover", "fill", "minimums"])
def test_an_unknown_column(option):
    with pytest.raises(hm.InputError, match="unknown column 'day'"):
        hm.solve(
            pd.DataFrame({"a": [1]}), **{option: {"day": 1} if option == "minimums" else ["day"]}
        )


@pytest.mark.parametrize("method", HEURISTICS)
def test_the_papers_methods_refuse_goals(method):
    for options in ({"costs": [1]}, {"cover": True}, {"fill": True}, {"exclude": [0]}):
        with pytest.raises(hm.InputError, match=f"cannot handle .*{next(iter(options))}"):
            hm.solve([(1, 2)], method=method, **options)


def test_verify_checks_the_goals():
    for rows, options, message in (
        ([0], {"cover": True}, "uses 'c' 0 times, but its minimum is 1"),
        ([0], {"include": [1]}, "lacks row 1"),
        ([0], {"exclude": [0]}, "exclude names"),
    ):
        with pytest.raises(hm.InputError, match=message):
            hm.verify(ROUTES, rows, **options)


@pytest.mark.parametrize(("name", "optimum"), [("air03", 340_160), ("nw04", 16_862)])
def test_the_default_call_proves_crew_schedules(name, optimum):
    matching = hm.solve(data(f"partitioning/{name}.mps.gz"))
    assert (matching.value, matching.is_optimal) == (optimum, True)
