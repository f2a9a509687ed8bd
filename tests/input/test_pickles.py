"""What any release has stored still opens. The samples were made from the examples here."""

import datetime
import io
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import hypermatch as hm
from support import ROOT, ROSTER

COLUMNS = {"who": ["ann", "ann", "bob", "cy"], "day": [1, 2, 1, 2], "worth": [5.0, 4.0, 3.0, 0.5]}
ROWS = list(zip(*COLUMNS.values(), strict=True))
SETS = {"a": {1, 2}, "b": {2, 3}, "c": {3, 4, 5}, "d": {4, 6}}
COORDINATES = np.array([[0, 0, 0], [0, 1, 1], [1, 0, 2]])


def stored_examples():
    return [
        hm.Hypergraph.from_tuples(COORDINATES),
        hm.Hypergraph.from_tuples(
            [*ROWS, (None, 1, 1)], weights=2, capacities={0: 2}, missing="skip"
        ),
        hm.Hypergraph.from_sets(SETS, weights=[1, 3, 3, 2]),
        hm.Hypergraph.from_tuples(scipy.sparse.coo_array(np.eye(2))),
        hm.read(
            io.StringIO(ROSTER.read_text().replace("ward", "room")),
            weights="preference",
            columns=[0, 1, 2],
        ),
    ]


def assert_alike(graph, stored_graph, stored_matching):
    matching = hm.solve(graph)
    assert (repr(stored_graph), stored_graph.parts) == (repr(graph), graph.parts)
    for other in (stored_matching, hm.solve(stored_graph)):
        hm.verify(graph, other)
        assert (repr(other), str(other.rows), other.unmatched) == (
            repr(matching),
            str(matching.rows),
            matching.unmatched,
        )


def checked_sample(version, graphs):
    """Each graph, with the graph and the matching that were stored for it in that format."""
    stored = pickle.loads((ROOT / "tests" / "fixtures" / f"format{version}.pickle").read_bytes())
    cases = list(zip(graphs, stored, strict=True))
    for graph, pair in cases:
        assert_alike(graph, *pair)
    return cases


def test_pickles():
    for graph in [
        *stored_examples(),
        hm.Hypergraph.from_tuples(pd.DataFrame(COLUMNS), weights=2),
        hm.Hypergraph.from_tuples([]),
    ]:
        stored = pickle.dumps((graph, hm.solve(graph)))
        assert b"hypermatch._" not in stored
        assert_alike(graph, *pickle.loads(stored))
    assert pickle.loads(pickle.dumps(hm.InputError("why"))).args == ("why",)


@pytest.mark.newest
def test_pickles_of_format_1_still_open():
    _, pair = checked_sample(1, stored_examples())[0]
    assert {load["capacity"] for load in pair[1].loads[0].values()} == {None}


def examples_of_format_2():
    teams = [("t", "x;y", 1, 2), ("t", "z", 1, 2), ("u", "x", 2, 1), ("v", "z", 2, 4)]
    return [
        hm.Hypergraph.from_sets(SETS, costs=[1, 3, 3, 2], exclude=[0]),
        hm.Hypergraph.from_tuples(
            teams, group=0, split=[1], costs=3, columns=[1, (0, 2)], cover=[1]
        ),
        hm.Hypergraph.from_tuples(ROWS, weights=2, capacities={0: 2}, minimums={1: 1}, fill=[0]),
        hm.Hypergraph.from_incidence(np.array([[1, 1, 0], [0, 1, 0]]), edges="rows", include=[1]),
    ]


@pytest.mark.newest
def test_pickles_of_format_2_still_open():
    for graph, pair in checked_sample(2, examples_of_format_2()):
        matching = hm.solve(graph)
        assert (pair[1].loads, pair[1].bound, pair[1].filled) == (
            matching.loads,
            matching.bound,
            matching.filled,
        )


def examples_of_format_3():
    rows = [("a", "x", 1.5, 4), ("b", "x", 0.25, 3), ("c", "x", 1, 5), ("c", "y", 0, 1)]
    return [
        hm.Hypergraph.from_tuples(
            rows, weights=3, quantities={1: 2}, capacities={1: 2}, budgets={3: 8}
        ),
        hm.Hypergraph.from_sets(
            [{"oil": 6e9}, {"oil": 0.5}], quantities=True, capacities=7e9, fill=["oil"]
        ),
    ]


@pytest.mark.newest
def test_pickles_of_format_3_still_open():
    for graph, pair in checked_sample(3, examples_of_format_3()):
        assert pair[1].loads == hm.solve(graph).loads
        assert (pair[1].penalties, pair[1].broken) == ({}, [])


def examples_of_format_4():
    rows = [(who, datetime.date(2026, 3, day), day / 2) for who in "ab" for day in (1, 2, 3)]
    rules = [
        hm.rules.Count(per=1, exactly=1),
        hm.rules.Runs(along=1, per=0, least=4, under={"a": 2, "b": 3}, name="blocks"),
        hm.rules.Total(2, per=0, most=2.5, over=1, priority=-1),
    ]
    return [hm.Hypergraph.from_tuples(rows, rules=rules)]


@pytest.mark.newest
def test_pickles_of_format_4_still_open():
    for graph, pair in checked_sample(4, examples_of_format_4()):
        plan = hm.solve(graph)
        assert len(plan.broken) == 2
        for other in (pair[1], hm.solve(pair[0])):
            assert (other.penalties, other.broken) == (plan.penalties, plan.broken)


def results_of_format_4():
    arms = np.arange(24.0).reshape(3, 4, 2) ** 2
    arcs = [("A", "B", 2), ("B", "A", 3), ("Zoe", "C", 1)]
    with pytest.raises(hm.Uncovered) as caught:
        hm.solve(ROWS, weights=2, rules=[hm.rules.Count(per=0, least=1), hm.rules.Count(most=2)])
    return [
        hm.solve(
            [{"x"}, {"x", "y"}], costs=[1, 3], minimums={"x": 5, "y": 2}, capacities=9, copies=9
        ),
        hm.match_points(list(arms)),
        hm.exchanges(arcs, ["Zoe"], 2, 1),
        caught.value.with_traceback(None),  # which Dask, once imported, would pickle too
    ]


@pytest.mark.newest
def test_results_of_format_4_still_open():
    stored = (ROOT / "tests" / "fixtures" / "format4-results.pickle").read_bytes()
    fresh = results_of_format_4()
    assert b"hypermatch._" not in stored + pickle.dumps(fresh)
    staff, groups, swaps, failure = pickle.loads(stored)
    assert (staff.copies.tolist(), staff.value) == ([3, 2], 9)
    assert (groups.labels, groups.balance) == (fresh[1].labels, fresh[1].balance)
    assert (swaps.cycles, swaps.chains) == ([["A", "B"]], [["Zoe", "C"]])
    assert (failure.proven, failure.rules) == (True, fresh[3].rules)
    assert failure.best.broken == fresh[3].best.broken
