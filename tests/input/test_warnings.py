"""Slips that would otherwise give the answer to another question without a word."""

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm

FRAME = pd.DataFrame({"who": list("abcd"), "day": [1, 2, 3, 3], "worth": [5, 5, 1, 2]})


def test_the_weights_column_left_among_the_members():
    array = FRAME[["day", "worth"]].to_numpy()
    for table, weights, name in (
        (FRAME, FRAME["worth"], "'worth'"),
        (FRAME, 9 - FRAME["worth"], "'worth'"),
        (FRAME, FRAME["worth"].tolist(), "'worth'"),
        (array, array[:, 1], "1"),
    ):
        with pytest.warns(hm.InputWarning, match=f"use weights={name}"):
            hm.solve(table, weights=weights)
    assert hm.solve(FRAME, weights=FRAME["worth"], columns=["who", "day"]).weight == 12
    assert hm.solve(FRAME[["who", "day"]], weights=FRAME["who"].map(ord)).weight == 295


def test_a_column_equal_to_the_weights_by_chance_gives_no_warning():
    assert hm.solve([(1, 7), (2, 8), (3, 8)], weights=[1, 2, 3]).weight == 4
    assert hm.solve([(1, day) for day in range(9)], weights=[1] * 9).weight == 1


def test_weights_with_the_index_in_another_order():
    members, weights = FRAME[["who", "day"]], FRAME["worth"].sort_values()
    with pytest.raises(hm.InputError, match="another order"):
        hm.solve(members, weights=weights)
    assert hm.solve(members, weights=weights.loc[members.index]).weight == 12
    assert hm.solve(members, weights=weights.to_numpy()).weight == 8
    assert hm.solve(members.set_axis(list("wxyz")), weights=FRAME["worth"]).weight == 12


@pytest.mark.parametrize("other", ["mon early", "Mon\xa0early", "Mon early.", "\uff2don early"])
def test_one_label_typed_in_two_ways(other, write):
    graph = hm.read(write("a.csv", f"who,when\nAda,Mon early\nBo,{other}\n"))
    assert graph.parts["when"] == 2
    assert f"'Mon early' and {other!r} look alike" in graph.notes[-1]
    assert "alike" not in str(hm.read(write("b.csv", "who,when\nAda,007\nBo,7\n")).notes)


def test_a_dict_of_columns():
    columns = FRAME[["who", "day"]].to_dict("list")
    with pytest.warns(hm.InputWarning, match="named sets"):
        hm.solve(columns)
    assert hm.solve(hm.Hypergraph.from_sets(columns)).size == 2
    assert hm.solve({"a": [1, 2], "b": [2, 3]}).size == 1


def test_an_incidence_matrix_as_a_table():
    with pytest.warns(hm.InputWarning, match="from_incidence"):
        hm.solve(np.eye(3, dtype=bool))


def test_settings_of_the_wrong_type():
    for make, message in (
        (lambda: hm.BipartiteReduction(order=3), "order must be a list"),
        (lambda: hm.BipartiteReduction(order=[0, "day"]), r"order\[1\]"),
        (lambda: hm.generators.skewed(5, 10), "shape must be a list"),
        (lambda: hm.generators.skewed((5, 5), 10, exponent="1"), "exponent must be a number"),
    ):
        with pytest.raises(hm.InputError, match=message):
            make()


def test_a_member_that_is_repeated_within_a_group():
    bids = [("north", "van", 9), ("east", "van", 8), ("east", "van", 8)]
    with pytest.warns(hm.InputWarning, match="group of row 1 holds 'van' .* more than once"):
        assert hm.solve(bids, group=0, weights=2, capacities={1: 2}).value == 17
    assert hm.solve(bids, group=0, weights=2, capacities={1: 2}, quantities=True).value == 9


def test_a_directed_graph():
    networkx = pytest.importorskip("networkx")
    with pytest.warns(hm.InputWarning, match="direction plays no part"):
        assert hm.solve(networkx.cycle_graph(4, networkx.DiGraph)).size == 2
