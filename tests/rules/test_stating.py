"""The forms in which tables, limits and pairs are given, and the mistakes that are refused."""

import datetime
import itertools
import math

import dask.dataframe
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import hypermatch as hm
from hypermatch.rules import (
    Changes,
    Count,
    Distinct,
    Meetings,
    Opening,
    Requires,
    Runs,
    Succession,
    Together,
    Total,
)

DAYS = ["Mon", "Tue", "Wed", "Thu"]
ROWS = pd.DataFrame(
    itertools.product(["Ada", "Bo", "Chen"], [1, 2, 3, 4], ["early", "late"]),
    columns=["nurse", "day", "shift"],
)
ROWS["cost"] = np.arange(len(ROWS)) * 7 % 11
ROWS["hours"] = np.where(ROWS["shift"] == "late", 7.5, 6)
ROWS["late"] = ROWS["shift"] == "late"
WARD = [
    Count(per=["day", "shift"], exactly=1),
    Count(per=["nurse", "day"], most=1),
    Total("hours", per="nurse", most={"Ada": 13.5, ...: 21}, over=2),
    Runs(along="day", per="nurse", most=2, over=5),
    Succession("shift", along="day", per="nurse", forbid=[("late", "early")]),
    Count(where="late", per="nurse", least=1),
    Count(where={"nurse": "Bo", "day": [2, 3]}, most=1),
]


def test_every_kind_of_table_gives_the_same_plan(tmp_path):
    ROWS.to_csv(tmp_path / "a.csv", index=False)
    (tmp_path / "b.csv").write_text("Ward 4\n\n" + ROWS.to_csv(index=False, sep=";", decimal=","))
    ROWS.to_excel(tmp_path / "a.xlsx", index=False)
    ROWS.to_parquet(tmp_path / "a.parquet")
    ROWS.to_json(tmp_path / "a.json", orient="records")
    tables = [pl.from_pandas(ROWS), pa.Table.from_pandas(ROWS), ROWS.to_dict("records")]
    tables += [ROWS.to_records(index=False), list(ROWS.itertuples(index=False))]
    plan = hm.solve(ROWS, costs="cost", rules=WARD)
    assert plan.is_optimal
    for table in [*tables, *tmp_path.iterdir()]:
        other = hm.solve(table, costs="cost", rules=WARD)
        assert (other.value, other.penalties) == (plan.value, plan.penalties), table


def test_columns_without_names_go_by_position():
    rows = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    rules = [Count(per=0, exactly=1), Opening(per=1, cost={0: 5, 1: 2})]
    assert hm.solve(rows, rules=rules).rows.tolist() == [[0, 1], [1, 1]]


@pytest.mark.parametrize(
    "steps",
    [
        pd.Categorical(["Mon", "Thu", "Wed"], DAYS, ordered=True),
        pd.to_datetime(["2026-02-27", "2026-03-02", "2026-03-01"]),
        [datetime.date(2026, 3, day) for day in (1, 4, 3)],
        ["2026-02-27", "2026-03-02", "2026-03-01"],
        [9.0, 12.0, 11.0],
        ["9", "12", "11"],
    ],
)
@pytest.mark.parametrize("convert", [pd.DataFrame, pa.Table.from_pandas])
def test_steps_that_have_no_row_still_count(steps, convert):
    table = convert(pd.DataFrame({"day": steps}))
    plan = hm.score(table, [0, 1, 2], rules=[Runs(along="day", least=3, under=1)])
    assert [(b.found, b.rows) for b in plan.broken] == [(1, [0]), (2, [1, 2])]


def test_a_polars_enum_is_ordered():
    table = pl.DataFrame({"day": pl.Series(["Thu", "Mon", "Wed"], dtype=pl.Enum(DAYS))})
    (breach,) = hm.score(table, [0, 1, 2], rules=[Runs(along="day", most=1)]).broken
    assert "has a run of 2 from day Wed to Thu, where at most 1 is allowed" in breach.text


def test_lists_put_a_row_in_several_groups(write):
    table = pd.DataFrame({"course": ["a", "b", "c"], "for": [["x", "y"], ["y"], ["x"]]})
    rules = [Count(per="for", most=1)]
    path = write("a.csv", "course,for\na,x;y\nb,y\nc,x\n")
    for data, options in ((table, {}), (pl.from_pandas(table), {}), (path, {"split": ["for"]})):
        assert hm.solve(data, rules=rules, **options).indices.tolist() == [1, 2]
    assert hm.solve(table, rules=[Count(where={"for": "y"}, most=0)]).indices.tolist() == [2]


def test_limits_by_group():
    def broken(**limit):
        plan = hm.score(ROWS.assign(n=ROWS["day"]), [0], rules=[Count(per="day", **limit)])
        return sorted((breach.group, breach.limit) for breach in plan.broken)

    assert broken(least="n") == [(2, 2), (3, 3), (4, 4)]
    assert broken(least=pd.Series({1: 2, 9: 1, 3: math.nan})) == [(1, 2), (9, 1)]
    assert broken(least=1, most={9: 1}) == [(2, 1), (3, 1), (4, 1)]


def test_pairs_in_every_form():
    people = pd.DataFrame(itertools.product(range(4), "AB"), columns=["person", "team"])
    listed = [(0, 1, 5), (2, 0, 3), (2, 3, 1)]
    matrix = np.eye(4)
    for a, b, number in listed:
        matrix[a, b] = matrix[b, a] = number
    both_ways = {pair: x for a, b, x in listed for pair in ((a, b), (b, a))}
    frames = [pd.DataFrame(listed), pl.DataFrame(listed, orient="row"), pd.DataFrame(matrix)]
    for pairs in (listed, matrix, matrix.tolist(), both_ways, pd.Series(both_ways), *frames):
        rules = [Count(per="person", exactly=1), Count(per="team", most=2)]
        if pairs is frames[0]:
            pairs = pairs.set_axis(["a", "b", "x"], axis=1)
        plan = hm.solve(people, rules=[*rules, Together("person", per="team", weights=pairs)])
        assert (plan.value, plan.is_optimal) == (-6, True)


def test_an_earlier_plan_is_found_by_its_labels():
    plan = hm.solve(ROWS, costs="cost", rules=WARD)
    shuffled = ROWS.sample(frac=1, random_state=1).assign(cost=1)
    for previous in (plan, plan.rows, plan.rows[["shift", "nurse", "day"]].to_dict("records")):
        again = hm.solve(shuffled, costs="cost", rules=[*WARD, Changes(previous)])
        assert sorted(again.rows.index) == plan.indices.tolist()
    fewer = ROWS.drop(index=plan.indices[0])
    assert hm.score(fewer, [], rules=[Changes(plan, penalty=1)]).penalties == {
        "Changes(..., penalty=1)": plan.size - 1
    }


def test_blank_cells():
    table = pd.DataFrame({"room": ["a", None, "a"]})
    rules = [Count(per="room", most=1)]
    with pytest.raises(hm.InputError, match="row 1, column 'room': the cell is missing"):
        hm.solve(table, rules=rules)
    assert hm.solve(table, rules=rules, missing="absent").size == 2
    assert hm.solve(table, rules=rules, missing="skip").size == 1
    assert hm.solve(table, rules=[Count(per="room", where=[True, False, True], most=1)]).size == 2


def test_what_a_row_is_worth_without_values():
    assert hm.solve(ROWS, rules=[Count(per="nurse", most=2)]).value == 6
    asked = hm.solve(ROWS, rules=[Count(per="nurse", least=2)])
    assert (asked.value, asked.size, asked.filled) == (0, 6, None)
    assert hm.solve(ROWS, costs="hours", columns=["nurse"], rules=[]).size == 0


def test_rules_combine_with_amounts_and_budgets():
    options = {"columns": ["nurse"], "quantities": {"nurse": "hours"}, "capacities": 14}
    rules = [Distinct("day", least=4), Count(where="late", least=3, under=100)]
    plan = hm.solve(ROWS, weights="cost", budgets={"hours": 33}, rules=rules, **options)
    assert (plan.size, plan.rows["late"].sum(), plan.is_optimal) == (4, 3, True)
    assert plan.loads["hours"]["budget"]["used"] == 28.5


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (
            Count(per="nures", most=1),
            r"rule Count\(per='nures', most=1\): per: unknown column 'nures'",
        ),
        (Count(per="nurse", most="hours", name="x"), "rule 'x': row 1 has 7.5, but row 0 has 6"),
        (Count(per="nurse", least={"Bo": 3}, most=2), "least is 3, .* above most, 2 for nurse Bo"),
        (Count(most=1, over=-1), "over must be 0 or more, but is -1"),
        (Count(most=-1), "most is -1"),
        (Count(most=[1, 2]), "most must be a number, the name of a column, or a dict"),
        (Count(most=math.nan), "most must be a number"),
        (Count(most=1, exactly=1), "not both"),
        (Count(most=1, window=2), "along and window go together"),
        (Count(most=1, priority=0.5), "priority must be a whole number"),
        (Count(per=["day", "shift"], most={1: 1}), "a label for each of 'day', 'shift'"),
        (Count(where="shift", most=1), "where={'shift': 'early'}"),
        (Count(where=[True], most=1), "a mask of 1 entries"),
        (Runs(along="shift", most=1), "'early' is no step in an order"),
        (Runs(along="hours", most=1), "7.5 is no step in an order"),
        (Total("nurse", most=1), "the amount 'Ada' is not a real number"),
        (Succession("shift", along="day", forbid=("late", "early")), "a list of pairs of labels"),
        (Together("nurse"), "give the pairs"),
        (Together("nurse", costs={("Ada", "Bo"): 1, ("Bo", "Ada"): 2}), "both 1 and 2"),
        (Together("nurse", costs=np.ones((4, 4))), "without a row for 'Ada'"),
        (Together("day", costs=np.tri(5)), "not a symmetric one"),
        (Meetings("nurse", per="day", most={1: 1}), "it is one number"),
        (Changes([99]), "the input has 24 rows"),
        ("Count", r"rules\[0\] must be a rule"),
    ],
)
def test_a_mistake_is_refused_by_the_rules_name(rule, message):
    with pytest.raises(hm.InputError, match=message):
        hm.solve(ROWS, rules=[rule])


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (Count(where={"nurse": ["Bo", "Adda"]}, most=1), "'Adda', .* nearest that it has is 'Ada'"),
        (Count(where={"day": [1, 40]}, most=1), "nearest that it has is 4"),
        (Succession("shift", along="day", forbid=[("Late", "early")]), "it has is 'late'"),
        (Requires(when={"day": 1}, then={"shift": "night"}), "then has 'night'"),
        (Count(where={"day": 1, "cost": 4}, most=1), "applies to no row"),
        (Count(per="day"), "it has no limit"),
        (Count(per="day", least=1, over=3), "over is the penalty for breaking most"),
    ],
)
def test_a_likely_slip_gets_a_warning(rule, message):
    with pytest.warns(hm.InputWarning, match=message):
        hm.solve(ROWS, rules=[rule])


def test_what_cannot_honour_rules_refuses_them(write):
    path = write("a.csv", ROWS.to_csv(index=False))
    for call in (
        lambda: hm.solve(ROWS, rules=WARD, method="greedy"),
        lambda: hm.solve(path, rules=WARD, memory="1GB"),
        lambda: hm.solve(dask.dataframe.from_pandas(ROWS), rules=WARD),
        lambda: hm.solve([{1, 2}], rules=WARD),
        lambda: hm.solve(hm.read(path, columns=["day"]), rules=WARD),
        lambda: hm.relax(ROWS, rules=WARD),
        lambda: hm.scale(hm.read(path, rules=WARD)),
        lambda: hm.solve(ROWS, rules=WARD, cover=["day"]),
    ):
        with pytest.raises(hm.InputError, match="rules"):
            call()


def test_the_limits_on_size():
    table = pd.DataFrame({"step": np.arange(5000) * 10**4, "far": np.arange(5000) * 10**6})
    for rule, message in (
        (
            Count(along="step", window=2, most=1),
            "windows in all its groups; the limit is 10,000,000",
        ),
        (Runs(along="far", most=1), "steps; the limit is 100,000,000"),
        (Meetings("step", most=1), "pairs of labels; the limit is 10,000,000"),
    ):
        with pytest.raises(hm.InputError, match=message):
            hm.solve(table, rules=[rule])


def test_labels_that_look_alike_get_a_note():
    plan = hm.solve([("Ada",), ("ada",)], rules=[Count(per=0, most=1)])
    assert plan.notes == ("'Ada' and 'ada' look alike, but count as different labels",)
