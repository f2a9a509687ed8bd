"""Combined, split, absent, grouped and pooled members, and limits from a column."""

import itertools
import math
import pickle
from collections import Counter

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import hypermatch as hm

FORMS = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "records": lambda columns: [
        dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
    ],
}


def random_table(rng, rows):
    """The columns, the options, and for each row its key, members and weight; then the
    capacities."""

    def some(letters, blanks):
        return [
            None if blanks and rng.random() < 0.15 else str(rng.choice(list(letters)))
            for _ in range(rows)
        ]

    absent, pooled, grouped, as_text, limited = rng.random(5) < 0.5
    teams = some("stuvwx", False)
    worth = {key: int(rng.integers(1, 20)) for key in {*teams, *range(rows)}}
    keys = teams if grouped else range(rows)
    items = [sorted(set(rng.choice(list("abcdefgh"), rng.integers(1, 3)).tolist())) for _ in keys]
    most = {who: int(rng.integers(0, 4)) for who in "abcde"}
    columns = {
        "who": some("abcde", False),
        "room": some("NS", False),
        "day": some("1234", absent),
        "w": [worth[key] for key in keys],
    }
    columns["items"] = ["; ".join(cell) for cell in items] if as_text else items
    options = {
        "weights": "w",
        "columns": ["who", ("room", "day"), "items"],
        "split": ["items"],
        "one_pool": ["who", "items"] if pooled else False,
    }
    options |= {"missing": "absent"} if absent else {}
    if grouped:
        columns["team"], options["group"] = teams, "team"
    capacities = {}
    if limited and not pooled:
        columns["most"], options["capacities"] = (
            [most[who] for who in columns["who"]],
            {"who": "most", ("room", "day"): 2},
        )
        capacities = {("who", who): n for who, n in most.items()} | {
            (room, day): 2 for room in "NS" for day in "1234"
        }
    members = [
        {
            ("who", who),
            *[(room, day)] * (day is not None),
            *(("who" if pooled else "item", x) for x in cell),
        }
        for who, room, day, cell in zip(
            columns["who"], columns["room"], columns["day"], items, strict=True
        )
    ]
    return columns, options, list(zip(keys, members, columns["w"], strict=True)), capacities


def value_of(rows, keys, capacities):
    edges = [set().union(*(members for k, members, _ in rows if k == key)) for key in keys]
    loads = Counter(member for edge in edges for member in edge)
    fits = all(load <= capacities.get(member, 1) for member, load in loads.items())
    return sum({k: weight for k, _, weight in rows if k in keys}.values()) if fits else -1


@pytest.mark.filterwarnings("ignore:the group of .* more than once")
@pytest.mark.parametrize("form", [*FORMS, "csv", "parquet", "xlsx"])
@pytest.mark.slow
def test_all_together_against_enumeration(form, tmp_path):
    for seed in range(60 if form in FORMS else 15):
        columns, options, rows, capacities = random_table(np.random.default_rng(seed), 7)
        if form in FORMS:
            data = FORMS[form](columns)
        else:
            data = tmp_path / f"table.{form}"
            getattr(pd.DataFrame(columns), f"to_{form.replace('xlsx', 'excel')}")(data, index=False)
        keys = {key for key, _, _ in rows}
        subsets = (s for n in range(len(keys) + 1) for s in itertools.combinations(keys, n))
        graph = (hm.Hypergraph.from_tuples if form in FORMS else hm.read)(data, **options)
        matching = hm.solve(pickle.loads(pickle.dumps(graph)))
        chosen = {rows[i][0] for i in matching.indices}
        assert matching.indices.tolist() == [i for i, row in enumerate(rows) if row[0] in chosen]
        assert (
            matching.value
            == value_of(rows, chosen, capacities)
            == max(value_of(rows, s, capacities) for s in subsets)
        ), seed
        hm.verify(data, matching, **options)


TEAMS = pd.DataFrame(
    {"team": list("aabbcc"), "player": list("ABBCCD"), "fee": [3, 3, 1, None, 4, 4]}
)


def test_groups_are_whole():
    options = {"group": "team", "costs": "fee"}
    matching = hm.solve(TEAMS, cover=True, **options)
    assert (matching.value, matching.rows["team"].tolist()) == (7, list("aacc"))
    assert "2 of 3 groups (4 rows)" in str(matching)
    assert hm.solve(TEAMS, include=[3], **options).indices.tolist() == [2, 3]
    assert hm.solve(TEAMS, exclude=[0], initial=[4, 5], **options).indices.tolist() == [2, 3]
    assert hm.relax(TEAMS, cover=True, **options).fractions.tolist() == [1, 1, 0, 0, 1, 1]
    with pytest.raises(hm.InputError, match="lacks row 1, but holds others of its group"):
        hm.verify(TEAMS, [0], **options)
    with pytest.raises(hm.InputError, match="row 1 has 2, but row 0 has 3 as the cost of the same"):
        hm.solve(TEAMS.assign(fee=[3, 2, 1, 1, 4, 4]), **options)
    holed = TEAMS.assign(player=["A", None, "B", "C", "C", "D"])
    assert hm.solve(holed, missing="skip", **options).indices.tolist() == [2, 3]


def test_limits_from_a_column():
    rows = pd.DataFrame(
        {
            "who": list("aaabb"),
            "job": list("vwxyz"),
            "most": [2, 2, None, math.inf, math.inf],
            "least": [0, 0, 0, 2, 2],
        }
    )
    options = {"capacities": {"who": "most"}, "minimums": {"who": "least"}}
    assert hm.solve(rows, **options).loads["who"] == {
        "a": {"used": 2, "minimum": 0, "capacity": 2},
        "b": {"used": 2, "minimum": 2, "capacity": math.inf},
    }
    for most, message in (([2, 3, 2, 2, 2], "row 1 has 3, but row 0 has 2"), ([2.5] * 5, "whole")):
        with pytest.raises(hm.InputError, match=message):
            hm.solve(rows.assign(most=most), **options)


def test_combined_members_have_tuples_as_labels():
    rows = pd.DataFrame({"room": ["N", "N", "S"], "day": [1, 1, 2], "who": list("abb")})
    options = {"columns": ["who", ("room", "day")], "capacities": {"room+day": {("N", 1): 0}}}
    assert hm.solve(rows, **options).unmatched == {"who": ["a"], ("room", "day"): [("N", 1)]}
    named = rows.rename(columns={"who": "room+day"})
    assert hm.Hypergraph.from_tuples(named, columns=["room+day"]).parts == {"room+day": 2}


@pytest.mark.parametrize(
    ("cells", "split"),
    [
        (["a, b", "b,c,", " c"], [0]),
        (["a|b", "b|c", "c"], 0),
        (["a and b", "b and c", "c"], {0: " and "}),
        (["['a', 'b']", '["b", "c"]', "[c]"], [0]),
        ([{"a", "b"}, ("b", "c"), "c"], [0]),
    ],
)
def test_ways_to_write_a_list(cells, split):
    matching = hm.solve([(cell,) for cell in cells], split=split)
    assert (matching.indices.tolist(), sorted(matching.loads[0])) == ([0, 2], ["a", "b", "c"])


def test_refusals_name_the_option(write):
    path = write("a.csv", "a,b,n\nx,y,1\n")
    for options, name in (
        ({"split": ["a"]}, "split="),
        ({"group": "a"}, "group="),
        ({"missing": "absent"}, "absent"),
        ({"one_pool": ["a", "b"]}, "one_pool="),
        ({"columns": [("a", "b")]}, "combined"),
        ({"capacities": {"a": "n"}}, "limits from a column"),
    ):
        with pytest.raises(hm.InputError, match=f"in chunks cannot take .*{name}"):
            hm.solve(path, memory="1GB", **options)
    with pytest.raises(hm.InputError, match="split= applies to tables"):
        hm.solve([{1}], split=[0])
    with pytest.raises(hm.InputError, match="header= applies to the path"):
        hm.solve([(1, 2)], header=True)
    assert hm.solve(path, header=False, one_pool=False).size == 2
