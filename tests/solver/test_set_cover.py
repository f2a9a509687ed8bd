"""Serving every member at least once: the options, the formats, and input in chunks."""

import itertools
import math

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from hypermatch._large import budget, distributed

AT_LEAST_ONCE = {"cover": True, "capacities": math.inf}
SETS, COSTS = [{1, 2}, {2, 3}, {3, 4}, {1}, {1, 2, 3, 4}], [3, 1, 3, 1, 7]
RAIL = "4 5\n3 2 1 2\n1 2 2 3\n3 2 3 4\n1 1 1\n7 4 1 2 3 4\n"
SCP = "4 5\n3 1 3 1 7\n3\n1 4 5\n3\n1 2 5\n3\n2 3 5\n2\n3 5\n"


def test_small_covers_against_enumeration():
    for seed in range(150):
        rng = np.random.default_rng(seed)
        sets = [set(rng.integers(0, 9, rng.integers(1, 5)).tolist()) for _ in range(9)]
        costs, everyone = rng.integers(1, 9, 9), set().union(*sets)
        choices = (c for k in range(10) for c in itertools.combinations(range(9), k))
        covers = [list(c) for c in choices if set().union(*(sets[e] for e in c)) == everyone]
        cheapest = hm.solve(sets, costs=costs, **AT_LEAST_ONCE)
        fewest = hm.solve(sets, fewest=True, **AT_LEAST_ONCE)
        assert cheapest.value == cheapest.bound == min(costs[c].sum() for c in covers), seed
        assert fewest.value == fewest.bound == fewest.size == len(covers[0]), seed


def test_a_larger_minimum_stays_and_an_absent_member_lacks_one_row():
    assert hm.solve(SETS, fewest=True, minimums={1: 3}, **AT_LEAST_ONCE).size == 3
    with pytest.raises(hm.Uncovered) as error:
        hm.solve(SETS, fewest=True, cover=[1, 9], capacities=math.inf)
    assert error.value.short == {9: 1}


@pytest.mark.parametrize("name", ["weights", "costs"])
def test_fewest_takes_no_other_values(name):
    with pytest.raises(hm.InputError, match=f"cost of 1; leave out {name}"):
        hm.solve(SETS, fewest=True, **{name: COSTS})


def test_both_layouts(write, command):
    assert (
        hm.solve(write("a.txt", RAIL)).value == hm.solve(write("b", SCP), format="scp").value == 5
    )
    assert hm.solve(write("a.txt", RAIL), fewest=True).value == 1
    assert "format='scp'" in hm.read(write("b.txt", SCP)).notes[0]
    table = write("t.csv", "test,lines\na,1;2\nb,2;3\nc,1;2;3\n")
    flags = "--columns lines --split lines --fewest --cover --capacity inf"
    assert "chosen 1 of 3" in command("solve", table, *flags.split()).out


def test_a_row_of_the_file_that_no_column_holds(write):
    with pytest.raises(hm.Uncovered, match="5 is in no row"):
        hm.solve(write("a.rail", RAIL.replace("4 5", "5 5", 1)))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.rail", RAIL.replace("3 2 3 4", "3 2 3 5"), "line 4: a row of column 3.*1 to 4"),
        ("a.rail", RAIL[:-4], "line 6: the file ends before a row of column 5"),
        ("a.rail", RAIL + "1 1 1", "line 7: unexpected '1' after the 5 columns"),
        ("a.rail", RAIL.replace("1 1 1", "x 1 1"), "line 5: a weight"),
        ("a.rail", "99999999999 0", "line 1: the number of rows"),
        ("a.txt", "4 40\n" + "1 1 2\n" * 30 + "1 2 2", "line 32: the file ends"),
        ("a.scp", SCP.replace("2 3 5", "2 3 6"), "line 8: a column of row 3"),
    ],
)
def test_a_damaged_file_names_the_place(name, text, message, write):
    with pytest.raises(hm.InputError, match=message):
        hm.read(write(name, text))


@pytest.mark.parametrize("goal", [{"costs": "km"}, {"fewest": True, "columns": [*"abc"]}])
def test_covers_in_chunks(goal, tmp_path, monkeypatch):
    monkeypatch.setattr(distributed.DaskFrame, "fits", lambda *_: False)
    monkeypatch.setattr(budget.Budget, "fits", lambda *_: False)
    cells = np.random.default_rng(0).integers(1, [40, 60, 90, 1000], (20_000, 4))
    frame, options = pd.DataFrame(cells, columns=[*"abc", "km"]), goal | AT_LEAST_ONCE
    frame.to_csv(tmp_path / "a.csv", index=False)
    options["one_pool"] = False
    direct = hm.solve(frame, **options)
    streamed = hm.solve(tmp_path / "a.csv", memory="1GB", **options)
    for matching in (streamed, hm.solve(dd.from_pandas(frame, 3), **options)):
        hm.verify(frame, matching, **options)
        assert matching.bound <= direct.value
        assert matching.value <= 1.02 * direct.value
        assert matching.stats.get("core_edges", 0) < 10_000
