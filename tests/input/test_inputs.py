from collections import namedtuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import hypermatch as hm
from support import python

COLUMNS = {"who": ["ann", "ann", "bob", "cy"], "day": [1, 2, 1, 2], "worth": [5.0, 4.0, 3.0, 0.5]}
ROWS = list(zip(*COLUMNS.values(), strict=True))
SETS = {"a": {1, 2}, "b": {2, 3}, "c": {3, 4, 5}, "d": {4, 6}}
COORDINATES = np.array([[0, 0, 0], [0, 1, 1], [1, 0, 2]])


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_frames_come_back_in_their_type(make):
    frame = make(COLUMNS)
    matching = hm.solve(frame, weights="Worth")
    assert (matching.indices.tolist(), matching.weight) == ([1, 2], 7)
    assert type(matching.rows) is type(frame)
    assert matching.rows.shape == (2, 3)
    assert matching.unmatched == {"who": ["cy"], "day": []}
    assert (
        hm.solve(
            frame, weights=frame["worth"], columns=["who", 1], capacities={"who": {"ann": 2}}
        ).weight
        == 9
    )
    assert hm.solve(frame, weights=2, capacities=0).rows.shape == (0, 3)
    with pytest.raises(
        hm.InputError, match="unknown column 'wo'; the columns are 'who', 'day', 'worth'"
    ):
        hm.solve(frame, columns=["wo"])


def test_large_integers_beside_a_gap_stay_distinct():
    column = [2**60, 2**60 + 1, None]
    for frame in (
        pl.DataFrame({"a": column}),
        pa.table({"a": column}),
        pd.DataFrame({"a": pd.array(column, "Int64")}),
    ):
        assert hm.solve(frame, missing="skip").size == 2


def test_a_frame_keeps_its_index_and_its_types():
    frame = pd.DataFrame(COLUMNS, index=["z", "y", "x", "w"]).astype({"who": "category"})
    frame["day"] = pd.to_datetime(frame["day"], unit="D")
    matching = hm.solve(frame, weights="worth")
    assert matching.indices.tolist() == [1, 2]
    pd.testing.assert_frame_equal(matching.rows, frame.loc[["y", "x"]])


def test_python_rows():
    row = namedtuple("Row", COLUMNS)
    records = np.array(ROWS, [("who", "U3"), ("day", int), ("worth", float)])
    for rows in (
        [row(*r) for r in ROWS],
        [row(*r)._asdict() for r in ROWS],
        records,
        pl.LazyFrame(COLUMNS),
    ):
        assert hm.solve(rows, weights="worth").indices.tolist() == [1, 2]
    assert hm.solve(iter(ROWS), weights=2).rows == ROWS[1:3]


def test_sets():
    weights = {"a": 1, "b": 3, "c": 3, "d": 2}
    matching = hm.solve(SETS, weights=weights)
    assert (matching.rows, matching.unmatched) == ({"b": {2, 3}, "d": {4, 6}}, [1, 5])
    assert hm.solve((s for s in SETS.values()), capacities={2: 2, 3: 2}).size == 3
    assert hm.solve([(7, 8), (8, 7)]).size == 2
    assert hm.solve([(7, 8), (8, 7)], one_pool=True).size == 1
    with pytest.warns(hm.InputWarning, match="in no edge: 9"):
        hm.solve(SETS, capacities={9: 2})


def test_sets_of_text_do_not_depend_on_the_hash_seed():
    code = (
        "import hypermatch as hm; rows = hm.generators.random(900, 3, 3).astype(str).tolist()\n"
        "print(hm.solve(list(map(set, rows))).indices.tolist())"
    )
    assert python(code, PYTHONHASHSEED="1").stdout == python(code, PYTHONHASHSEED="2").stdout != ""


def test_labels_that_recur_across_columns_warn():
    teams = [("ann", "bob", "cy"), ("bob", "cy", "dee")]
    with pytest.warns(hm.InputWarning, match="one_pool=True"):
        assert hm.solve(teams).size == 2
    assert hm.solve(teams, one_pool=False).size == 2
    assert hm.solve(teams, one_pool=True).size == 1
    with pytest.warns(hm.InputWarning, match="player1"):
        hm.solve(pd.DataFrame({"player1": [1, 2], "player2": [2, 3]}))


def tensors():
    import pyttb
    import sparse

    values = np.array([9.0, 2.0, 3.0])
    yield sparse.COO(COORDINATES.T, values, shape=(2, 2, 3))
    yield pyttb.sptensor(COORDINATES, values[:, None], (2, 2, 3))
    yield scipy.sparse.coo_array((values, tuple(COORDINATES.T)), shape=(2, 2, 3))


@pytest.mark.newest
@pytest.mark.slow
def test_sparse_tensors():
    for tensor in tensors():
        assert hm.solve(tensor).rows.tolist() == COORDINATES[1:].tolist()
        assert hm.solve(tensor, weights="value").weight == 9
        assert hm.solve(tensor, columns=[2]).size == 3


def test_incidence_and_csr():
    matrix = scipy.sparse.csr_array(np.array([[1, 0, 0], [1, 1, 0], [0, 1, 1]]))
    for graph in (
        hm.Hypergraph.from_incidence(matrix),
        hm.Hypergraph.from_incidence(matrix.T, edges="rows"),
        hm.Hypergraph.from_csr([0, 2, 4, 5], [0, 1, 1, 2, 2]),
    ):
        assert (graph.num_edges, graph.num_vertices, graph.parts) == (3, 3, {})
        assert hm.solve(graph).rows == [[0, 1], [2]]
    assert hm.solve(hm.Hypergraph.from_incidence(matrix, capacities=np.array([1, 2, 2]))).size == 3


@pytest.mark.newest
def test_hypergraph_libraries():
    import hypernetx
    import xgi

    worth = {"a": 1, "b": 3, "c": 3, "d": 2}
    first = xgi.Hypergraph(SETS)
    first.set_edge_attributes(worth, name="worth")
    second = hypernetx.Hypergraph(
        SETS, edge_properties={name: {"worth": w} for name, w in worth.items()}
    )
    for graph in (first, second):
        assert hm.solve(graph).size == 2
        assert list(hm.solve(graph, weights="worth").rows) == ["b", "d"]


def test_summaries():
    matching = hm.solve([("<b>", 1), ("c", 1)], weights=[2.5, 1])
    assert "value  2.5\nbound  2.5 (proven optimal)" in str(matching)
    assert repr(matching) == "<Matching: 1 of 2 rows, value 2.5, bound 2.5 (proven optimal)>"
    assert "<td>&lt;b&gt;</td>" in matching._repr_html_()
