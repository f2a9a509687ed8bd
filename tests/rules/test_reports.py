"""What a plan, or the lack of one, says to its reader, and how a run with rules is steered."""

import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from hypermatch.rules import Count, Distinct, Gaps, Runs, Succession, Total


def ward(nurses, days):
    rows = pd.DataFrame(
        itertools.product([f"N{i}" for i in range(nurses)], range(days), ["early", "late"]),
        columns=["nurse", "day", "shift"],
    )
    return rows.assign(
        week=rows["day"] // 7, cost=np.random.default_rng(0).integers(9, size=len(rows))
    )


def ward_rules(needed):
    return [
        Count(per=["nurse", "day"], most=1, name="one a day"),
        Count(per=["day", "shift"], exactly=needed, under=100, over=1, name="staffing"),
        Runs(along="day", per="nurse", least=2, most=5),
        Gaps(along="day", per="nurse", least=2),
        Succession("shift", along="day", per="nurse", forbid=[("late", "early")]),
    ]


def test_a_plan_prints_its_penalties_and_its_dearest_breaches():
    rows = ward(8, 21)
    rules = [Distinct("week", per="nurse", most=2, over=30, name="<weekends>"), *ward_rules(1)[:2]]
    plan = hm.score(rows, (rows["nurse"] == "N7") & (rows["shift"] == "late"), rules=rules)
    assert plan.penalties == {"<weekends>": 30, "one a day": 0, "staffing": 2100}
    lines = str(plan).splitlines()
    assert {"rules  2,100 for staffing", "       30 for <weekends>"} <= set(lines)
    assert (
        "broken staffing: day 0, shift early has 0 rows, where at least 1 is wished (100)" in lines
    )
    assert lines[-1] == "       and 17 more in .broken"
    assert plan.broken[-1].text == (
        "<weekends>: nurse N7 has 3 different values of week, where at most 2 are wished (30)"
    )
    assert "30 for &lt;weekends&gt;" in plan._repr_html_()
    frame = pd.DataFrame(plan.broken)
    assert frame.iloc[0].tolist()[:6] == ["staffing", (0, "early"), 0, 1, 100, []]
    assert frame["penalty"].sum() == plan.value
    assert pickle.loads(pickle.dumps(plan)).broken == plan.broken


def test_a_score_reports_the_members_and_the_fixed_rows_too():
    options = {"columns": ["nurse"], "minimums": 1, "include": [3], "exclude": [1]}
    plan = hm.score(ward(2, 1), [0, 1], **options)
    assert [(b.rule, b.group, b.rows, b.penalty) for b in plan.broken] == [
        ("capacity", "N0", [0, 1], math.inf),
        ("minimum", "N1", [], math.inf),
        ("exclude", 1, [1], math.inf),
        ("include", 3, [3], math.inf),
    ]


def test_rules_that_read_alike_are_told_apart():
    rules = [Count(where=np.arange(4) == i, least=1, under=i) for i in (1, 1, 2)]
    assert hm.score(ward(2, 1), [], rules=rules).penalties == {
        "Count(where=..., least=1, under=1)": 1,
        "Count(where=..., least=1, under=1) #2": 1,
        "Count(where=..., least=1, under=2)": 2,
    }


@pytest.mark.parametrize(("nurses", "days"), [(6, 7), (20, 28)])
def test_a_clash_names_its_few_rules_and_groups(nurses, days):
    rules = [
        *ward_rules(2),
        Count(per="day", where={"nurse": "N3", "shift": "late"}, least={3: 1}, name="on call"),
        Count(where={"nurse": "N3", "day": 4, "shift": "early"}, least=1, name="training"),
    ]
    with pytest.raises(hm.Uncovered, match="on call, for day 3\n  training\n") as caught:
        hm.solve(ward(nurses, days), costs="cost", rules=rules)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.proven
    assert error.rules == {repr(rules[4]): ["N3"], "on call": [3], "training": [()]}
    assert [breach.penalty for breach in error.best.broken].count(math.inf) == 1


def test_a_clash_with_members_and_included_rows():
    rows, rules = ward(8, 2), [Count(per="nurse", least={"N1": 2}, name="contract")]
    with pytest.raises(hm.Uncovered, match="the capacity of 'N1' in nurse") as caught:
        hm.solve(rows, columns=["nurse"], rules=rules)
    assert (caught.value.rules, caught.value.exhausted) == ({"contract": ["N1"]}, {"nurse": ["N1"]})
    with pytest.raises(hm.Uncovered, match="include= of rows 0, 1"):
        hm.solve(rows, include=[0, 1, 9], rules=ward_rules(1)[:1])


def test_hard_counts_and_totals_are_the_problem_of_members():
    rows = ward(12, 7).assign(hours=lambda rows: 6 + rows["cost"] % 3)
    rules = [Count(per=["day", "shift"], exactly=1), Total("hours", per="nurse", most=13)]
    plan = hm.solve(rows, costs="cost", rules=rules)
    members = hm.solve(
        rows,
        costs="cost",
        columns=[("day", "shift"), "nurse"],
        cover=[("day", "shift")],
        quantities={"nurse": "hours"},
        capacities={"nurse": 13},
    )
    assert (plan.value, plan.is_optimal) == (members.value, True)


def test_a_start_a_callback_and_the_threads():
    rows, options = ward(8, 14), {"costs": "cost", "rules": ward_rules(2)}
    heard = []
    plan = hm.solve(rows, callback=heard.append, threads=1, **options)
    assert heard[-1].value == plan.value
    assert all(news.bound <= plan.value <= news.value for news in heard)
    assert hm.solve(rows, threads=2, **options).indices.tolist() == plan.indices.tolist()
    assert hm.solve(rows, initial=plan, time_limit=0, **options).value <= plan.value
    stopped = hm.solve(rows, callback=lambda news: True, time_limit=60, **options)
    assert stopped.stats["stop_reason"] == "callback"


def test_ctrl_c_ends_a_run():
    def press(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hm.solve(ward(30, 28), costs="cost", rules=ward_rules(9), method="exact", callback=press)
