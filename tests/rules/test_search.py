"""The search on rows, at sizes that need its annealing, its closing of groups and its lines."""

import itertools

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from hypermatch.rules import Count, Gaps, Opening, Runs, Together, Total
from rules.cases import Case
from rules.scorer import Scorer
from support import best_by_highs


@pytest.fixture(autouse=True)
def _without_the_lowered_problem(monkeypatch):
    monkeypatch.setenv(
        "HYPERMATCH_PARAMETERS", "plan_small_size=0,plan_term_work=1e30,plan_most_work=2e8"
    )


@pytest.mark.parametrize("seed", range(3))
def test_lines_come_near_the_bound_and_the_optimum_of_all_listed_lines(seed):
    rng, nurses, days = np.random.default_rng(seed), 5, 6
    cells = itertools.product(range(nurses), range(days), "EL")
    table = [
        {"id": i, "key": i, "who": who, "day": day, "what": what, "price": int(rng.integers(4))}
        | {"hours": 6 if what == "E" else 9}
        for i, (who, day, what) in enumerate(cells)
    ]
    line = {"per": ["who"], "along": "day"}
    own = [
        ("Count", {"per": ["who", "day"], "most": 1}),
        ("Total", {"column": "hours", "per": ["who"], "least": 18, "most": 30}),
        ("Runs", line | {"least": 2, "most": 3, "over": 4, "open_ends": True}),
        ("Gaps", line | {"least": 2}),
        ("Succession", line | {"column": "what", "forbid": [("L", "E")]}),
    ]
    staffing = ("Count", {"per": ["day", "what"], "least": 2, "under": 20})
    plan = (case := Case(table, [*own, staffing], {"costs": "price"})).solve()
    case.check(plan, plan.indices.tolist())

    slots, costs, columns = 2 * days, [20] * 4 * days, [np.eye(2 * days + nurses, 2 * days)] * 2
    scorers = [Scorer(table[:slots], *rule) for rule in own]
    for shifts in itertools.product([None, 0, 1], repeat=days):
        rows = [2 * day + shift for day, shift in enumerate(shifts) if shift is not None]
        hard, cost, _ = np.sum([scorer.score(set(rows)) for scorer in scorers], axis=0)
        for who in range(nurses) if hard == 0 else ():
            costs.append(cost + sum(table[who * slots + row]["price"] for row in rows))
            columns.append(np.isin(range(slots + nurses), [*rows, slots + who]))
    limits = np.column_stack(columns), [2] * slots + [1] * nurses, [np.inf] * slots + [1] * nurses
    gains = -np.array(costs, float)
    optimum = -best_by_highs(gains, [limits])
    assert plan.bound <= optimum <= plan.value <= 1.02 * optimum
    assert 0.99 * -best_by_highs(gains, [limits], integrality=0) <= plan.bound


def test_groups_are_closed_until_a_planted_colouring_is_reached():
    pairs = np.random.default_rng(0).integers(60, size=(500, 2)).tolist()
    edges = [(a, b) for a, b in pairs if a % 4 != b % 4]
    table = pd.DataFrame(itertools.product(range(60), range(12)), columns=["node", "colour"])
    apart = Together("node", per="colour", forbid=edges)
    plan = hm.solve(
        table, rules=[Count(per="node", exactly=1), apart, Opening(per="colour", cost=1)]
    )
    colours = dict(plan.rows.to_numpy().tolist())
    assert plan.value == len(set(colours.values())) == 4
    assert all(colours[a] != colours[b] for a, b in edges)


def test_annealing_finds_planted_teams():
    table = pd.DataFrame(itertools.product(range(40), range(5)), columns=["person", "team"])
    likes = np.equal.outer(np.arange(40) % 5, np.arange(40) % 5)
    rules = [Count(per="person", exactly=1), Total("one", per="team", most=8)]
    plan = hm.solve(
        table.assign(one=1), rules=[*rules, Together("person", per="team", weights=likes)]
    )
    assert plan.value == -5 * 28


def test_ejection_fills_bins_to_the_brim():
    rng = np.random.default_rng(0)
    sizes = np.diff(np.sort(rng.integers(1, 100, (12, 3))), prepend=0, append=100).ravel()
    cells = itertools.product(enumerate(sizes), range(16))
    table = pd.DataFrame([(*item, b) for item, b in cells], columns=["item", "size", "bin"])
    rules = [Count(per="item", exactly=1), Total("size", per="bin", most=100)]
    plan = hm.solve(table, rules=[*rules, Opening(per="bin", cost=1)])
    assert plan.rows.groupby("bin")["size"].sum().tolist() == [100] * 12


def ward(nurses, days):
    """Five days on and two off, in turn, would meet all rules at no cost."""
    table = pd.DataFrame(itertools.product(range(nurses), range(days)), columns=["who", "day"])
    return table.assign(cost=((table["who"] + table["day"]) % 7 < 2).astype(int)), [
        Count(per="who", least=days * 5 // 7 - 1, most=days * 5 // 7),
        Runs(along="day", per="who", least=2, most=5, open_ends=True),
        Gaps(along="day", per="who", least=2),
        Count(per="day", least=nurses * 5 // 7, under=10),
    ]


def test_a_long_horizon_is_rolled(monkeypatch):
    table, rules = ward(7, 140)
    monkeypatch.setenv("HYPERMATCH_PARAMETERS", "lines_tolerance=-1,lines_window=14")
    plan = hm.solve(table.assign(cost=table["cost"] + 1), costs="cost", rules=rules)
    assert (plan.value, plan.is_optimal) == (700, True)


def test_a_line_that_has_no_plan():
    table, rules = ward(14, 28)
    with pytest.raises(hm.Uncovered, match="who 3"):
        hm.solve(table[(table["who"] != 3) | (table["day"] < 24)], costs="cost", rules=rules)


@pytest.mark.parametrize("seed", range(3))
def test_lines_of_two_columns_give_a_true_bound(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        itertools.product(range(3), range(2), range(6)), columns=["who", "day", "hour"]
    ).assign(cost=rng.integers(5, size=36))
    rules = [
        Count(per="who", least=4, most=7),
        Runs(along="hour", per=["who", "day"], least=2, most=4),
        Gaps(along="hour", per=["who", "day"], most=0, over=3),
        Count(per=["day", "hour"], least=2, under=6),
    ]
    plan = hm.solve(table, costs="cost", rules=rules)
    monkeypatch.delenv("HYPERMATCH_PARAMETERS")
    best = hm.solve(table, costs="cost", rules=rules, method="exact")
    assert best.is_optimal
    assert 0.9 * best.value <= plan.bound <= best.value <= plan.value <= 1.05 * best.value
