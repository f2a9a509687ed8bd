"""Large text tables go through Arrow, and must read as small ones do."""

import pickle
import random
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import hypermatch as hm
from hypermatch._large.budget import Budget
from hypermatch._layout import grid
from hypermatch._readers import arrow_table

LABELS = [
    "a",
    "b",
    "007",
    "7",
    "NA",
    " a",
    "b\xa0",
    "Zo\xeb",
    "Zoe\u0308",
    "x y",
    '"p;q,r"',
    '"s""t"',
]
WEIGHTS = ["1", "2.5", "-3", "1e2", "+4", ".5", "7."]
ODD_CELLS = [
    "",
    " ",
    '"two\nlines"',
    ' "c,d"',
    '"open',
    'e"f',
    '"g"h',
    "#",
    "inf",
    "nan",
    "0x1f",
    "1,5",
    "5%",
    "1:30",
    "9007199254740993",
]


def random_text(rng):
    mark, odd = rng.choice(",;\t|"), rng.choice([0, 0, 0.01, 0.04])
    lines = ["A title"] * rng.randrange(2) + [mark.join(["who", "job", "w"])]
    for _ in range(rng.randrange(8, 60)):
        cells = [
            rng.choice(ODD_CELLS if rng.random() < odd else usual)
            for usual in (LABELS, LABELS, WEIGHTS)
        ]
        line = mark.join(cells)
        lines.append(
            rng.choice(["", mark * 2, "# note", mark.join(["who", "job", "w"]), line + mark + "z"])
            if rng.random() < 2 * odd
            else line
        )
    end = rng.choice(["\n", "\n", "\r\n", "\r"])
    return (end.join(lines) + end * rng.randrange(3)).encode(
        rng.choice(["utf-8", "utf-8-sig", "utf-16"])
    )


def outcome(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", hm.InputWarning)
        try:
            m = pickle.loads(pickle.dumps(hm.solve(path, weights="w", threads=1, **options)))
        except hm.InputError as error:
            return str(error)
    return m.value, m.indices.tolist(), m.rows, m.loads, m.notes, [str(d.message) for d in caught]


def test_both_paths_read_alike(write, monkeypatch):
    monkeypatch.setattr(grid, "_SAMPLE_ROWS", 6)
    monkeypatch.setattr(arrow_table, "_BLOCK", 200)
    monkeypatch.setattr(arrow_table, "LEAST_CHUNK_CELLS", 0)
    start, tables = Budget.__init__, []
    monkeypatch.setattr(
        Budget, "__init__", lambda self, *a: start(self, *a) or setattr(self, "chunk_cells", 50)
    )
    make = arrow_table.Reader._table
    monkeypatch.setattr(
        arrow_table.Reader, "_table", lambda *a: tables.append(make(*a)) or tables[-1]
    )
    for seed in range(400):
        rng = random.Random(seed)
        path = write("a.csv", random_text(rng))
        options = {"missing": rng.choice(["error", "skip"])} | (
            {"memory": "1GB"} if seed % 4 == 0 else {}
        )
        found = []
        for least in (1 << 30, 0):
            monkeypatch.setattr(arrow_table, "LEAST_BYTES", least)
            found.append(outcome(path, **options))
        # In chunks, which of several faults comes first depends on where the chunks end.
        refused = "memory" in options and isinstance(found[0], str) and isinstance(found[1], str)
        assert refused or found[0] == found[1], seed
    assert len(tables) > 200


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
