"""The search loop as a caller sees it."""

import math

import numpy as np
import pytest

import hypermatch as hm


def timetable(seed=0):
    """Each of 300 lessons takes one of 12 periods, with a class and a teacher."""
    rng = np.random.default_rng(seed)
    lesson, period = np.divmod(np.arange(3600), 12)
    teacher = rng.permutation(300)[lesson] // 10
    return np.c_[lesson, lesson // 11 * 12 + period, teacher * 12 + period], rng.integers(
        0, 50, 3600
    )


def test_stats_show_each_subsolver():
    ways = hm.solve(hm.generators.random(2000, 3, 5)).stats["ways"]
    assert all(record.keys() == {"work", "seconds", "gain"} for record in ways.values())
    assert ways["beliefs"]["gain"] > 0 < ways["quick prices"]["work"]


def test_subsolvers_can_be_chosen(monkeypatch):
    rows = hm.generators.random(2000, 3, 5)
    monkeypatch.setenv("HYPERMATCH_WAYS", "cool walk")
    assert list(hm.solve(rows).stats["ways"]) == ["cool walk"]
    monkeypatch.setenv("HYPERMATCH_WAYS", "-beliefs,-highs")
    assert {"beliefs", "cool walk"} & set(hm.solve(rows).stats["ways"]) == {"cool walk"}
    monkeypatch.setenv("HYPERMATCH_WAYS", "belief")
    with pytest.raises(hm.InputError, match="does not exist"):
        hm.solve(rows)


def test_parameters_can_be_set(monkeypatch):
    rows = hm.generators.random(2000, 3, 5)

    def work():
        return sum(record["work"] for record in hm.solve(rows).stats["ways"].values())

    usual = work()
    monkeypatch.setenv("HYPERMATCH_PARAMETERS", "budget=1e6,budget_per_pin=0")
    assert work() < usual / 2
    monkeypatch.setenv("HYPERMATCH_PARAMETERS", "budgets=1")
    with pytest.raises(hm.InputError, match="budgets does not exist"):
        hm.solve(rows)


@pytest.mark.parametrize("capacities", [1, math.inf])
def test_the_same_rows_on_any_number_of_threads(capacities):
    rows, costs = timetable()
    goal = {"cover": [0] if capacities == 1 else True, "capacities": capacities, "one_pool": False}
    found = [hm.solve(rows, costs=costs, threads=t, **goal).indices.tolist() for t in (1, 3)]
    assert found[0] == found[1]


def test_scaling_or_shifting_the_costs_keeps_the_quality():
    rows, costs = timetable(1)
    changed = [costs, costs * 1e-4, costs + 10**5]
    found = [hm.solve(rows, costs=own, cover=[0], one_pool=False) for own in changed]
    totals = [costs[m.indices].sum() for m in found]
    assert max(totals) <= 1.01 * min(totals)
    assert found[0].indices.tolist() == found[2].indices.tolist()
    assert found[2].bound - found[0].bound == 300 * 10**5


def test_a_cover_drops_the_members_that_others_serve_too():
    rng = np.random.default_rng(0)
    rows = [set(rng.choice(150, 6, replace=False).tolist()) for _ in range(600)]
    doubled = [row | {150 + v for v in row} for row in rows]
    costs = rng.integers(10, 20, len(rows))
    m = hm.solve(
        doubled,
        costs=costs,
        cover=True,
        capacities=np.inf,
        time_limit=20,
        callback=lambda p: p.bound > 0.8 * p.value,
    )
    assert m.stats["kernel_vertices"] == 150
