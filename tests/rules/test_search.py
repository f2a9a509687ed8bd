"""The search on rows, at sizes that need its annealing, its closing of groups and its lines."""

import itertools

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from hypermatch.rules import Count, Opening, Together, Total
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
