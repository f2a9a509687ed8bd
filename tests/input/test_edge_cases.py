import itertools

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from hypermatch import generators
from support import HEURISTICS

METHODS = ["auto", "exact", *HEURISTICS]


@pytest.mark.parametrize("method", METHODS)
def test_no_rows(method, write):
    for rows in (
        [],
        np.empty((0, 3), int),
        np.empty((0, 3)),
        hm.read(write("a.csv", "a,b,c\n")),
        hm.read(write("a.tns", "")),
    ):
        matching = hm.solve(rows, method=method)
        assert (matching.size, matching.upper_bound, matching.gap, matching.is_optimal) == (
            0,
            0,
            0,
            True,
        )
        assert matching.indices.dtype == np.int64
        assert len(matching.rows) == 0


def test_one_row_repeated():
    for method in METHODS:
        assert hm.solve([(1, 2, 3)] * 1000, method=method).size == 1
    weights = np.random.default_rng(0).random(1000)
    assert hm.solve([(1, 2, 3)] * 1000, weights=weights).indices.tolist() == [weights.argmax()]


def test_a_proof_ends_the_run():
    matching = hm.solve([{0, 1}, {0, 2}, {0, 3}, {0, 4}], time_limit=1000)
    assert (matching.size, matching.stats["stop_reason"]) == (1, "optimal")


def test_many_tiny_components():
    assert hm.solve([{v} for v in range(10_000)]).upper_bound == 10_000
    cycles = [{5 * c + i, 5 * c + (i + 1) % 5} for c in range(5000) for i in range(5)]
    cliques = [
        {(c, a), (c, b)} for c in range(3000) for a, b in itertools.combinations(range(5), 2)
    ]
    for sets, optimum in ((cycles, 10_000), (cliques, 6000)):
        matching = hm.solve(sets)
        assert (matching.size, matching.is_optimal) == (optimum, True)


def test_repeated_members_and_empty_sets():
    with pytest.warns(hm.InputWarning, match="quantities"):
        assert hm.solve(hm.Hypergraph.from_sets([[1, 2, 2], [2, 2]], capacities=2)).size == 2
    assert hm.solve([set(), {1}, set()], weights=[2, 1, 0]).indices.tolist() == [0, 1]
    assert hm.solve([set(), set()]).size == 2


def test_an_empty_set_among_irreducible_ones():
    rows = generators.k_out(1500, 3, 6) + np.array([0, 1500, 3000])
    assert 0 in hm.solve([set(), *map(set, rows.tolist())]).indices


def test_weights():
    assert hm.solve([{1}, {1}], weights=[0.4, 0.6]).weight == 0.6
    assert hm.solve([{1}, {2}, {3}], weights=[-1, 0, 2]).indices.tolist() == [2]
    assert hm.solve([{1}, {2}], weights=[-1, 0]).is_optimal
    assert hm.solve([{1}, {2}, {3}], weights=[2**53, 2**53, 1]).weight == 2**54 + 1
    assert hm.solve([{1, 2}, {2, 3}, {3}], weights=[2**40, 2**41, 2**40 + 1]).weight == 2**41 + 1
    rows = generators.random(1000, 3, 4)
    for low, high in ((-9, 9), (-300, -290), (90, 100)):
        assert (
            0
            <= hm.solve(
                rows, weights=10 ** np.random.default_rng(0).uniform(low, high, len(rows))
            ).gap
            < 0.03
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": [1, np.nan]}, r"weights\[1\]"),
        ({"weights": [np.inf, 1]}, r"weights\[0\]"),
        ({"weights": [1, "x"]}, r"weights\[1\]"),
        ({"weights": [1, 2**53 + 1]}, r"weights\[1\].*rounded"),
        ({"weights": [1, 2, 3]}, "weights has 3 entries for 2"),
        ({"weights": [[1], [2]]}, "weights must be a vector"),
        ({"capacities": -1}, "capacities must be"),
        ({"capacities": 1.5}, "capacities must be"),
        ({"capacities": {0: {1: -2}}}, r"capacities\[0\]\[1\]"),
        ({"capacities": {5: 2}}, "unknown column 5"),
        ({"columns": [0, 0]}, "twice"),
        ({"columns": []}, "no column"),
        ({"method": "best"}, "unknown method 'best'.*'auto'"),
        ({"threads": 0}, "threads"),
        ({"threads": 10**6}, "threads"),
        ({"seed": -1}, "seed"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"initial": [5]}, r"initial\[0\] is 5"),
        ({"missing": "drop"}, "missing"),
        ({"one_pool": "no"}, "one_pool must be"),
        ({"weights": True}, "not True"),
        ({"time_limit": True}, "time_limit"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(hm.InputError, match=message):
        hm.solve([(1, 2), (3, 4)], **options)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(1, 2), (3,)], "row 1.*from_sets"),
        (np.arange(4), "shape"),
        (np.zeros((2, 2, 2), int), "shape"),
        (np.array([[1.5, 2]]), "row 0, column 0: 1.5"),
        (np.array([[1j, 2]]), "complex"),
        ([1, 2], "row 0 is a int"),
        (["ab", "cd"], "row 0 is a str"),
        ([([1], 2)], "row 0, column 0: a list"),
        ([{1, None}], "set 0.*missing"),
        (None, "NoneType"),
        (np.zeros((1, 10_001), int), "limit"),
    ],
)
def test_bad_rows(rows, message):
    with pytest.raises(hm.InputError, match=message):
        hm.solve(rows)


@pytest.mark.parametrize(
    ("offsets", "at"), [([0, 2], 1), ([0, 4], 1), ([1, 3], 0), ([0, 2, 1, 3], 2), ([0, -1, 3], 1)]
)
def test_bad_offsets(offsets, at):
    with pytest.raises(hm.InputError, match=rf"offsets\[{at}\]"):
        hm.Hypergraph.from_csr(offsets, [1, 2, 3])


def test_capacity_zero():
    assert hm.solve(
        [("a", 1), ("b", 1)], weights=[9, 1], capacities={0: {"a": 0}}
    ).indices.tolist() == [1]
    assert hm.solve([{1}, {2}], capacities=0).size == 0


def test_any_integers_are_labels():
    rows = generators.random(300, 8, 2)
    expected = hm.solve(rows, method="karp-sipser").indices
    wide = rows.astype(np.int64)
    for same in (
        wide * 10**15,
        -wide,
        rows.astype(np.uint64) + np.uint64(2**64 - 400),
        wide.astype(object) * 10**30,
    ):
        matching = hm.solve(same, method="karp-sipser")
        assert np.array_equal(matching.indices, expected)
        assert set(matching.unmatched[0]) == set(same[:, 0].tolist()) - set(
            matching.rows[:, 0].tolist()
        )
    assert hm.solve(np.array([[-(2**63), 0], [2**63 - 1, 1]])).size == 2


def test_very_unequal_parts():
    rows = np.random.default_rng(0).integers(0, (100_000, 100_000, 2), (100_000, 3))
    assert {hm.solve(rows, method=method).size for method in METHODS} == {2}
    assert np.isfinite(hm.scale(rows).values).all()


def test_a_deep_ladder():
    levels = range(10_000)
    rungs = [(2 * i + a, 2 * i + 2 + b) for i in levels for a in (0, 1) for b in (0, 1)]
    rows = [(v, v) for v in range(20_002)] + rungs + [(-1, 0), (-1, 1)]
    for method in ("bipartite-reduction", "auto"):
        assert hm.solve(rows, method=method).size == 20_002
    assert hm.solve(rows, weights=1 + np.arange(len(rows)) % 3).is_optimal


def test_a_chain_of_a_million_merges():
    """Each link joins two neighbouring spokes, and each spoke also meets two hubs."""
    n = 1_000_000
    links = np.arange(n)
    spokes = np.arange(n + 1)
    rows = np.concatenate(
        [
            np.c_[links, links],
            np.c_[links + 1, links],
            np.c_[spokes, 0 * spokes - 1],
            np.c_[spokes, 0 * spokes - 2],
        ]
    )
    matching = hm.solve(rows, method="karp-sipser")
    hm.verify(rows, matching)
    assert matching.size == n + 1
    assert matching.stats["rule2"] >= n


def test_array_layouts_give_the_same_result():
    rows = generators.random(500, 3, 4)
    expected = hm.solve(rows).indices
    frozen = rows.copy()
    frozen.flags.writeable = False
    unaligned = np.frombuffer(b"\0" + rows.tobytes(), np.int32, offset=1).reshape(rows.shape)
    for same in (
        np.asfortranarray(rows),
        np.repeat(rows, 2, axis=1)[:, ::2],
        rows[::-1].copy()[::-1],
        frozen,
        unaligned,
        rows.astype(">i8"),
        rows.astype(">f8"),
        rows.astype(np.float32),
        rows.astype(np.uint16),
        rows.astype(str),
    ):
        before = same.copy()
        assert np.array_equal(hm.solve(same).indices, expected)
        assert np.array_equal(same, before)


@pytest.mark.parametrize("gap", [None, float("nan"), "", pd.NA])
def test_a_missing_cell(gap):
    rows = [("a", "x"), ("b", gap), ("c", "y")]
    for table in (rows, pd.DataFrame(rows)):
        with pytest.raises(hm.InputError, match=r"row 1, column 1.*missing='skip'"):
            hm.solve(table)
        graph = hm.Hypergraph.from_tuples(table, missing="skip")
        assert hm.solve(graph, initial=[2]).indices.tolist() == [0, 2]
        with pytest.raises(hm.InputError, match="skipped"):
            hm.verify(graph, [1])
        assert hm.solve(table, columns=[0]).size == 3


def test_verify_names_the_fault():
    graph = hm.Hypergraph.from_tuples([{"nurse": "Ada", "day": 1}, {"nurse": "Ada", "day": 2}])
    hm.verify(graph, [1])
    for indices, message in (
        ([0, 1], "'Ada' in column 'nurse' is used 2 times"),
        ([0, 0], "twice"),
        ([-1], "-1"),
        ([0.5], "whole"),
        ([True, False], "whole"),
    ):
        with pytest.raises(hm.InputError, match=message):
            hm.verify(graph, indices)


def test_verify_takes_the_options_of_raw_input():
    rows, options = [("a", "x", 2.5), ("a", "y", 1.5)], {"weights": 2, "capacities": {0: 2}}
    matching = hm.solve(rows, **options)
    hm.verify(rows, matching, **options)
    with pytest.raises(hm.InputError, match="'a' in column 0 is used 2 times"):
        hm.verify(rows, matching, weights=2)
