"""Questions on a result, against brute force."""

import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from hypermatch.rules import Changes, Count, Runs


def small_plan(seed, nurses, days):
    cells = itertools.product(range(nurses), range(days))
    table = pd.DataFrame(cells, columns=["nurse", "day"])
    table["cost"] = np.random.default_rng(seed).integers(3, size=len(table))
    rules = [
        Count(per="day", exactly=1),
        Count(per="nurse", most=1, over=2, name="load"),
        Runs(along="day", per="nurse", most=2),
    ]
    return table, {"costs": "cost", "rules": rules}


@pytest.mark.parametrize("seed", range(24))
def test_the_best_and_nearest_plan(seed):
    nurses, days = (3, 4) if seed % 2 else (4, 4)
    table, options = small_plan(seed, nurses, days)
    graph, old = hm.Hypergraph.from_tuples(table, **options), hm.solve(table, **options)
    nurse, some = seed % nurses, [seed % 4, (seed + 1) % 4]
    asked = table.index[(table["nurse"] == nurse) & table["day"].isin(some)]
    barred = int(old.indices[seed % 4])
    question = [
        {"include": {"nurse": nurse, "day": some}},
        {"exclude": [barred]},
        {"include": asked.tolist(), "exclude": [barred]},
    ][seed % 3]
    found = []
    for who in itertools.product(range(nurses), repeat=days):
        rows = {days * n + day for day, n in enumerate(who)}
        has = [bool(rows & set(asked)), True, rows >= set(asked)][seed % 3]
        if has and (seed % 3 == 0 or barred not in rows):
            plan = hm.score(graph, sorted(rows))
            if all(breach.penalty < math.inf for breach in plan.broken):
                found.append((plan.value - old.value, len(rows ^ set(old.indices))))
    answer = old.what_if(**question)
    assert answer.proven
    assert (answer.extra, len(answer.added) + len(answer.removed)) == min(
        found, default=(math.inf, 0)
    )
    if found:
        rise = answer.plan.penalties["load"] - old.penalties["load"]
        assert answer.penalties == ({"load": rise} if rise else {})


@pytest.mark.parametrize("seed", range(20))
def test_the_best_and_nearest_assignment(seed):
    costs = np.random.default_rng(seed).integers(3, size=(5, 5)) * (1 if seed % 2 else 0.1)
    old = hm.assign(costs)
    cell = int(np.setdiff1d(range(25), old.indices)[seed])
    plans = ({5 * i + j for i, j in enumerate(p)} for p in itertools.permutations(range(5)))
    found = [
        (round(costs.flat[list(x)].sum() - old.value, 9), len(x - set(old.indices)))
        for x in plans
        if cell in x
    ]
    answer = old.what_if(include=[cell])
    assert (round(answer.extra, 9), len(answer.added), answer.proven) == (*min(found), True)


def test_the_sentences():
    rows = [("ann", "mon", 3), ("ann", "tue", 2), ("bob", "mon", 2)]
    m = hm.solve(pd.DataFrame(rows, columns=["who", "day", "fit"]), weights="fit")
    assert str(m.what_if(include={"who": "ann", "day": "mon"})).splitlines() == [
        "With who ann, day mon, the value is 3 instead of 4, which is 1 worse. "
        "No such plan is better.",
        "It adds 1 row: who ann, day mon.",
        "It removes 2 rows: who ann, day tue; who bob, day mon.",
    ]
    assert "nothing changes" in str(m.what_if(exclude=[0]))
    assert "no such row" in m.what_if(include={"who": "bob", "day": "tue"}).cause
    assert "'ann' in column 'who' is used 2 times" in m.what_if(include=[0, 1]).cause
    with pytest.raises(hm.InputError, match="nearest that it has is 'bob'"):
        m.what_if(exclude={"who": "Bobb"})


def test_the_cause_names_the_rules():
    table, options = small_plan(0, 4, 5)
    answer = hm.solve(table, **options).what_if(exclude={"day": 2})
    assert (answer.plan, answer.proven) == (None, True)
    assert "day 2" in answer.cause


def test_any_result_can_be_asked():
    sets = {"a": {1, 2}, "b": {2, 3}, "c": {3}, "d": {1}}
    cover = hm.solve(sets, costs=[4, 3, 2, 1], cover=True).what_if(exclude=[3])
    assert (cover.extra, cover.added) == (2, {"a": {1, 2}, "c": {3}})
    for costs in ([[4, 1], [2, 7]], np.array([[4, 1], [2, 7]])):
        assert hm.assign(costs).what_if(include=[0]).added.tolist() == [[0, 0], [1, 1]]
    graph = pickle.loads(pickle.dumps(hm.Hypergraph.from_sets(sets, weights=[4, 3, 2, 1])))
    for result in (hm.solve(graph), next(hm.ranked(graph)), hm.score(graph, [0, 2])):
        assert result.what_if(exclude=[0]).extra == 2


def test_a_result_that_has_lost_its_input():
    table, options = small_plan(0, 3, 4)
    plan = hm.solve(table, **options)
    with pytest.raises(hm.InputError, match="lost its input"):
        pickle.loads(pickle.dumps(plan)).what_if(exclude=[0])
    table["cost"] += 1
    with pytest.raises(hm.InputError, match="has changed"):
        plan.what_if(exclude=[0])


def test_changes_starts_from_the_earlier_plan():
    table, options = small_plan(1, 6, 30)
    old = hm.solve(table, time_limit=0.2, **options)
    rules = [*options["rules"], Changes(old, penalty=1, name="moved")]
    other_rows = table.sample(frac=1, random_state=0)
    new = hm.solve(other_rows, costs="cost", rules=rules, time_limit=0)
    assert new.value <= old.value
