"""Labels keep their identity, and weights their magnitude, from every kind of object."""

import datetime
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import networkx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import hypermatch as hm

FRAMES = [pd.DataFrame, pl.from_pandas, pa.Table.from_pandas, pa.RecordBatch.from_pandas]
NIGHT = pd.date_range("2025-11-02 04:00", periods=4, freq="h", tz="UTC").tz_convert(
    "America/New_York"
)
TIMES = {
    "clocks go back": NIGHT,
    "nanoseconds": np.array([1, 2, 1000, 1001], "M8[ns]"),
    "zone and nanoseconds": NIGHT[:1].repeat(4) + pd.to_timedelta(range(4)),
    "durations": np.array([1, 2, 1000, 1001], "m8[ns]"),
}


@pytest.mark.parametrize("make", FRAMES)
@pytest.mark.parametrize("name", TIMES)
def test_distinct_times_are_distinct_members(make, name):
    frame = pd.DataFrame({"time": TIMES[name]})
    doubled = make(pd.concat([frame, frame], ignore_index=True))
    assert hm.solve(doubled).size == hm.solve(doubled, one_pool=True).size == 4
    assert hm.solve(doubled, capacities={"time": {frame["time"][2]: 2}}).size == 5


def test_times_in_lists_and_arrays():
    first = datetime.datetime(2025, 11, 2, 1, 30, tzinfo=ZoneInfo("America/New_York"))
    times = [first, first.replace(fold=1), first.astimezone(datetime.timezone.utc)]
    assert hm.solve([(time,) for time in times]).size == 2
    assert hm.solve([{(time, "ward")} for time in times]).size == 2
    array = np.array([[1], [1000]], "M8[ns]")
    left = hm.solve(array, capacities=0).unmatched[0]
    assert left == [np.datetime64(1, "ns"), datetime.datetime(1970, 1, 1, microsecond=1)]
    assert (
        hm.solve(pl.DataFrame({"t": pl.Series([1, 2, None]).cast(pl.Time)}), missing="skip").size
        == 2
    )


@pytest.mark.newest
def test_rarer_types_of_frame():
    views = pa.table(pl.DataFrame({"a": ["x", "y", "x"]}))
    assert hm.solve(views).rows["a"].to_pylist() == ["x", "y"]
    assert hm.solve(pl.DataFrame({"a": pl.Series([2**100, 2**100 + 1], dtype=pl.Int128)})).size == 2
    batch = pa.record_batch({"a": [1, 1], "w": [1, 2]})
    assert hm.solve(batch, weights="w").rows.equals(batch.slice(1))


@pytest.mark.parametrize(
    "large", [2**53 + 1, Decimal(2**53 + 1), Fraction(2**53 + 1), np.int64(2**53 + 1)]
)
def test_no_whole_weight_is_rounded(large):
    with pytest.raises(hm.InputError, match=r"weights\[1\].*rounded"):
        hm.solve([{1}, {2}], weights=[0.5, large])
    assert hm.solve([{1}, {2}], weights=[2.0, large - 1]).weight == 2**53 + 2


def test_integer_column_names_are_positions_with_a_warning():
    frame = pd.DataFrame({1: list("aab"), 2: [10, 20, 30], 3: [1, 5, 2]})
    with pytest.warns(hm.InputWarning, match="read as a position"):
        assert hm.solve(frame, columns=[1], weights=2).weight == 8
    assert hm.solve(frame, columns=["1"], weights="2").weight == 50
    assert hm.solve(frame.set_axis(range(3), axis=1), columns=[0], weights=1).weight == 50


@pytest.mark.parametrize("form", ["coo", "csr", "csc", "bsr", "dia", "dok", "lil"])
def test_every_sparse_format_has_the_same_edges(form):
    matrix = scipy.sparse.csr_array(np.array([[1.0, 4], [0, 0]]))
    matrix = matrix.tobsr((2, 2)) if form == "bsr" else matrix.asformat(form)
    assert hm.Hypergraph.from_tuples(matrix).num_edges == 2
    assert hm.solve(matrix, weights="value").weight == 4


def test_duplicate_entries_warn():
    matrix = scipy.sparse.coo_array(([3.0, 3, 5], ([0, 0, 0], [0, 0, 1])))
    with pytest.warns(hm.InputWarning, match=r"\(0, 0\).*sum_duplicates"):
        assert hm.solve(matrix, weights="value").weight == 5


@pytest.mark.parametrize(
    "build",
    [
        lambda c: hm.Hypergraph.from_sets([["tea", "tea"], ["tea"]], capacities=c),
        lambda c: hm.Hypergraph.from_sets({"a": {"tea": 2}, "b": {"tea": 1}}, capacities=c),
        lambda c: hm.Hypergraph.from_tuples([(1, 1), (1, 2)], one_pool=True, capacities=c),
        lambda c: hm.Hypergraph.from_csr([0, 2, 3], [7, 7, 7], capacities=c),
        lambda c: hm.Hypergraph.from_incidence(np.array([[2, 1]]), capacities=c),
    ],
)
def test_quantities_warn_where_they_could_matter(build):
    assert hm.solve(build(1)).size == 1
    with pytest.warns(hm.InputWarning, match="row 0 holds .* give quantities=True"):
        assert hm.solve(build(2)).size == 2


def test_a_networkx_edge_view_is_its_edges():
    for graph in (networkx.path_graph(4), networkx.MultiDiGraph(networkx.path_graph(4))):
        for view in (graph.edges, graph.edges(), graph.edges(data=True)):
            assert sorted(v for edge in hm.solve(view).rows for v in edge[:2]) == [0, 1, 2, 3]
