"""Rows that may be chosen many times."""

import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from hypermatch.rules import Count, Opening, Total
from solver.copy_problems import random_model

SHIFTS = {"early": {0, 1}, "middle": {1, 2}, "late": {2, 3}}
STAFFING = {
    "costs": [3, 4, 3],
    "minimums": {0: 20, 1: 50, 2: 45, 3: 10},
    "capacities": math.inf,
    "copies": math.inf,
}
GOODS = "good,machine,hours,profit,stock\nbolt,A,3,5,100\nnut,A,2,3,4\nnut,B,4,3,1\n"


@pytest.mark.parametrize("seed", range(24))
def test_against_highs(seed):
    model = random_model(seed, 2 + seed % 10, 4 + seed)
    best = model.best()
    for settings in ({}, {"time_limit": 0}, {"method": "exact"}):
        try:
            found = hm.solve(model.problem(), **settings)
        except hm.Uncovered as error:
            assert ("time_limit" in settings, error.proven) == (True, False)  # noqa: PT017
            continue
        model.check(found, best)
        assert found.value <= best
    assert found.is_optimal


def test_more_members_than_the_simplex_method_takes():
    model = random_model(4, 2500, 3000)
    found = hm.solve(model.problem())
    model.check(found, found.value)
    assert found.bound == pytest.approx(model.best(integrality=0), rel=1e-3)
    assert found.gap < 0.01


@pytest.mark.parametrize("scale", [1, 10**6])
def test_people_for_each_shift(scale):
    need = {hour: people * scale for hour, people in STAFFING["minimums"].items()}
    found = hm.solve(SHIFTS, **STAFFING | {"minimums": need})
    assert (found.value, found.is_optimal) == (225 * scale, True)
    for result in (found, pickle.loads(pickle.dumps(found))):
        assert result.copies.tolist() == [20 * scale, 30 * scale, 15 * scale]
        assert f"{65 * scale:,} times in all" in str(result)


@pytest.mark.parametrize("seed", range(12))
def test_rules_count_every_copy(seed):
    rng = np.random.default_rng(seed)
    rows = pd.DataFrame({"site": [0, 0, 1, 1], "good": [0, 1, 0, 1]})
    rows["size"], rows["cost"] = rng.integers(1, 6, (2, 4))
    need, room, fee = rng.integers(2, 9), rng.integers(5, 20), rng.integers(1, 15)
    rules = [
        Count(per="good", least=need, under=9),
        Total("size", per="site", most=room),
        Opening(per="site", cost=fee),
    ]
    counts = np.array(list(itertools.product(range(7), repeat=4)))
    by_site = (counts * rows["size"].to_numpy()).reshape(-1, 2, 2).sum(axis=2)
    lacking = (need - counts.reshape(-1, 2, 2).sum(axis=1)).clip(0).sum(axis=1)
    totals = counts @ rows.cost.to_numpy() + 9 * lacking + fee * (by_site > 0).sum(axis=1)
    options = {"costs": "cost", "rules": rules, "copies": 6}
    found = hm.solve(rows, **options)
    assert (found.value, found.is_optimal) == (totals[(by_site <= room).all(axis=1)].min(), True)
    assert hm.score(rows, np.repeat(found.indices, found.copies), **options).value == found.value


def test_a_start_and_a_stored_problem_keep_their_counts():
    problem = pickle.loads(pickle.dumps(hm.Hypergraph.from_sets(SHIFTS, **STAFFING)))
    start = np.repeat([0, 2], [50, 45])
    assert hm.score(problem, start).value == 285
    assert hm.solve(problem, initial=start, time_limit=0).value <= 285
    assert hm.solve(problem).what_if(exclude=[1]).extra == 60
    with pytest.raises(hm.InputError, match="holds row 0 50 times, but copies= allows 30"):
        hm.verify(SHIFTS, start, **STAFFING | {"copies": 30})


def test_too_few_copies_cannot_serve_everyone():
    with pytest.raises(hm.Uncovered) as caught:
        hm.solve(SHIFTS, **STAFFING | {"copies": 24})
    assert caught.value.proven


@pytest.mark.parametrize("ending", ["mps", "lp"])
def test_the_command_and_its_models(command, write, tmp_path, ending):
    path, chosen, model = write("goods.csv", GOODS), tmp_path / "x.csv", tmp_path / f"x.{ending}"
    flags = (
        "--columns machine --quantity machine=hours --capacity 20 --weights profit --copies stock"
    )
    assert command("solve", path, *flags.split(), "-o", chosen).status == 0
    assert pd.read_csv(chosen).copies.tolist() == [6, 1, 1]
    assert "36" in command("score", path, chosen, *flags.split()).out
    assert command("convert", path, model, *flags.split()).status == 0
    assert hm.solve(model).copies.tolist() == [6, 1, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"copies": 2.5}, "whole number, 0 or more, or inf, not 2.5"),
        ({"copies": [1, -1, 1]}, r"copies\[1\]"),
        ({"copies": [1, 2]}, "2 entries for 3 rows"),
        ({"costs": [3, -4, 3]}, "nothing keeps row 1 from being chosen"),
        ({"method": "greedy"}, "greedy"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(hm.InputError, match=message):
        hm.solve(SHIFTS, **STAFFING | options)
