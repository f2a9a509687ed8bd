"""Frames of text are numbered by their own libraries."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import hypermatch as hm


@pytest.mark.parametrize(
    "make",
    [
        pd.DataFrame,
        lambda data: pd.DataFrame(data, dtype=object),
        lambda data: pd.DataFrame(data, dtype="category"),
        pl.DataFrame,
        lambda data: pl.DataFrame(data).cast(pl.Categorical),
        pa.table,
    ],
)
@pytest.mark.parametrize("odd", ["", None, "x y"])
def test_frames_use_their_own_encoding(make, odd):
    rng = np.random.default_rng(0)
    data = {name: [f"{name}{x}" for x in rng.integers(0, 50, 900)] for name in "ab"}
    data["a"][7] = odd
    expected = hm.solve(list(zip(*data.values(), strict=True)), missing="skip")
    m = hm.solve(make(data), missing="skip")
    assert (m.indices.tolist(), list(m.loads.values())) == (
        expected.indices.tolist(),
        list(expected.loads.values()),
    )


def test_labels_that_differ_after_a_zero_character():
    frame = pd.DataFrame({"a": ["x", "x\0y"] * 300}, dtype=object)
    assert hm.solve(frame).size == 2


@pytest.mark.newest
def test_the_categories_that_polars_shares_stay_as_they_are():
    colours = pl.Series(["red", "green"], dtype=pl.Categorical)
    hm.solve(pl.DataFrame({"who": [f"nurse {i}" for i in range(600)]}))
    assert "nurse 0" not in colours.dtype.categories.to_series().to_list()


@pytest.mark.newest
def test_views_of_text_in_pandas():
    table = pa.table({"who": pa.array(["Ida", "Jon", "Ida"], pa.string_view()), "w": [1, 2, 3]})
    frame = table.to_pandas(types_mapper=pd.ArrowDtype)
    assert hm.solve(frame, weights="w").rows["who"].tolist() == ["Jon", "Ida"]


@pytest.mark.parametrize("kind", [object, "string"])
def test_a_column_of_text_that_is_all_missing(kind):
    frame = pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 6], "c": pd.Series([None] * 3, dtype=kind)})
    assert [hm.solve(frame, missing=missing).size for missing in ("absent", "skip")] == [3, 0]
