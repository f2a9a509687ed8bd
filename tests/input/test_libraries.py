"""What other libraries' containers and files really hold."""

import io
import json

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import hypermatch as hm

MPS = """NAME demo
{head}ROWS
{rows} N gain
 L one
COLUMNS
 M 'MARKER' 'INTORG'
 p gain 2 one 1
 q gain {q} one 1
 M 'MARKER' 'INTEND'
RHS
 b one 1
BOUNDS
 UP b p 1
{bound}
ENDATA
"""


def read(text, **options):
    return hm.read(io.StringIO(text), **options)


def model(head="", rows="", q=1, bound=" UP b q 1"):
    return read(MPS.format(head=head, rows=rows, q=q, bound=bound))


def test_masks():
    cells = np.ma.masked_equal(np.array([[0, 4], [4, 1]]), 0)
    assert hm.assign(list(cells)).value == 8
    assert hm.assign(np.ma.masked_greater(np.array([[2**64 - 1, 4], [4, 1]], "u8"), 9)).value == 8
    assert hm.assign(np.array([[2**53, 4], [4, 1]])).value == 8
    sets = [{0, 1}, {1}, {2}]
    assert hm.solve(sets, weights=[1, 5, 1], cover=[True, False, False]).value == 2
    assert hm.solve(sets, exclude=[False, True, True]).indices.tolist() == [0]
    assert hm.solve(sets, include=np.array([False, True, False])).indices.tolist() == [1, 2]
    with pytest.raises(hm.InputError, match="mask of 2 entries"):
        hm.solve(sets, exclude=[True, False])


def test_pandas():
    frame = pd.DataFrame(
        {"who": list("abc"), "job": pd.Categorical(list("xyz"), list("xyzw"))}, [2, 0, 1]
    )
    with pytest.warns(hm.InputWarning, match="labels of the frame's index"):
        hm.solve(frame, exclude=frame.index[:1])
    assert hm.solve(frame, exclude=frame["who"] == "a").indices.tolist() == [1, 2]
    with pytest.warns(hm.InputWarning, match="no row has 'w'"):
        hm.solve(frame, cover=["job"])
    assert list(hm.solve({"a": {1}, "b": {1}}, weights=pd.Series({"b": 5, "a": 2})).rows) == ["b"]
    levels = pd.DataFrame([["a", 4]], columns=pd.MultiIndex.from_tuples([("k", "who"), ("v", "w")]))
    assert hm.solve(levels, weights=("v", "w")).value == 4
    assert hm.assign(pd.DataFrame([[1, 2]], ["r"], ["x", "y"]), capacities={0: [2]}).value == 3


def test_graphs():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 2), (1, 2, 3), (2, 3, 2), (4, 4, 9)])
    assert hm.solve(graph.edges(data="weight"), weights=2).value == 4
    assert hm.solve(graph, weights=nx.get_edge_attributes(graph, "weight")).value == 4
    assert hm.solve(graph, weights="weight", method="greedy").rows == [(1, 2)]
    assert (
        hm.solve(hm.Hypergraph.from_sets(graph.edges(data="weight"), weights="weight")).value == 4
    )


@pytest.mark.parametrize("cell", ["['m' 'n']", "[m,n]", "{m,n}", '{"m",n}', "('m', 'n')"])
def test_lists_written_as_text(cell):
    assert list(hm.solve([(cell,)], split=[0]).loads[0]) == ["m", "n"]


def test_other_cells_with_several_members():
    assert list(hm.solve([("[3 4]",), (4.0,)], split=[0]).loads[0]) == ["3", "4"]
    table = pa.table({"goods": pa.array([{"oil": 2}, {"oil": 1}], pa.map_(pa.string(), pa.int8()))})
    assert hm.solve(table, split=["goods"], quantities=True, capacities=2).size == 1


def test_hive_keys_with_leading_zeros(tmp_path):
    pq.write_to_dataset(pa.table({"k": ["01", "1"], "v": ["a", "b"]}), tmp_path, ["k"])
    assert hm.solve(hm.read(tmp_path)).size == 2


def test_json_loses_nothing():
    with pytest.raises(hm.InputError, match="'a' twice"):
        read('{"a": [1], "a": [2]}')
    assert "left out 'x'" in read('{"x": [1], "rows": [{"who": "a"}]}').notes[0]


def test_models():
    for head in ("OBJSENSE MAXIMIZE\n", "OBJSEN\n MAX\n", "*SENSE:Maximize\n"):
        assert hm.solve(model(head)).value == 2
    assert hm.solve(model("OBJSENSE\n MAX\nOBJNAME\n gain\n", "* a remark\n N other\n")).value == 2
    assert hm.solve(model("OBJSENSE\n MAX\n", bound=" LO b q 1\n SC b q 1")).value == 2
    with pytest.raises(hm.InputError, match="would be rounded"):
        model(q=2**53 + 1)
    with pytest.raises(hm.InputError, match="same name"):
        model(rows=" L one\n")
    assert (
        hm.solve(
            read("Maximise\n g: 2 p + q + 4 q\nSubject To\n c: p + q <= 1\nBinary\n p q\nEnd\n")
        ).value
        == 5
    )


def test_graph_files(write):
    assert read("% a remark\np edge 2 1\nn 1 7\ne 1 2\n").num_edges == 1
    assert hm.read(write("a.edge", "1 5\n2 6\n")).num_edges == 2


def test_too_many_columns_are_refused_first():
    for data in (
        np.zeros((2, 10**5), "i1"),
        ",".join("x" * 10**5),
        json.dumps([{f"k{i}": 1} for i in range(11_000)]),
    ):
        with pytest.raises(hm.InputError, match="the limit is 10,000"):
            read(data) if isinstance(data, str) else hm.solve(data)


def test_text_stays_text(write, command, tmp_path):
    printed = command("info", write("a.csv", "who,j\x1b[0mob\na,b\n"), "--header")
    assert "\x1b" not in printed.out + printed.err
    labels = ["a_x000D_b", "c\r\nd", "e\x01"]
    path, book = (
        write("a.json", json.dumps([{"who": x, "more": {}} for x in labels])),
        tmp_path / "o.xlsx",
    )
    for out in (book, tmp_path / "o.parquet"):
        assert command("solve", path, "--columns", "who", "-o", out).status == 0
    assert openpyxl.load_workbook(book).active["A4"].value == "e_x0001_"
    assert list(hm.solve(book, columns=["who"]).loads["who"]) == labels
    pq.write_table(pa.table({"a": [1], "x": [[np.nan]]}), tmp_path / "i.parquet")
    command("solve", tmp_path / "i.parquet", "--columns", "a", "-o", tmp_path / "o.json")
    assert "NaN" not in (tmp_path / "o.json").read_text()
