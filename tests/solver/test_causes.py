"""Why not everyone can be served."""

import itertools
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from hypermatch._cli.main import main
from hypermatch._run.call import Run
from solver.amount_problems import amount_problem
from support import best_by_highs

LESSONS = pd.DataFrame(
    [(c, "Pat", p, s) for c in ("7A", "7B", "7C") for p, s in ((1, 1), (2, 9))]
    + [("8A", "Sam", 1, 2)],
    columns=["class", "teacher", "period", "score"],
)


def failure(data, call=hm.solve, **options):
    with pytest.raises(hm.Uncovered) as caught:
        call(data, **options)
    return caught.value


@pytest.mark.parametrize("plain", [False, True])
def test_small_causes_are_true_and_name_nobody_needlessly(plain):
    impossible = 0
    for seed in range(500):
        problem = amount_problem(seed, tight=0.6, plain=plain)
        if len(problem.choices()[0]):
            continue
        impossible += 1
        error = failure(problem.graph(), threads=1)
        needed, exhausted = error.needed, error.exhausted
        assert error.proven, seed
        assert len(problem.choices(needed, exhausted)[0]) == 0, seed
        for v in needed:
            assert len(problem.choices([u for u in needed if u != v], exhausted)[0]), seed
        for v in exhausted:
            assert len(problem.choices(needed, [u for u in exhausted if u != v])[0]), seed
    assert impossible > 80


@pytest.mark.parametrize("seed", range(6))
def test_larger_causes_against_highs(seed):
    rng = np.random.default_rng(seed)
    rows = np.c_[np.repeat(np.arange(300), 3), rng.integers(0, 330, (900, 1 + seed % 2))]
    rows[:, 1] = rows[:, 1] ** 2 // 330
    error = failure(rows, costs=rng.integers(1, 9, 900), cover=[0])
    limits = [
        (rows[:, j] == label, *ends)
        for found, ends in ((error.needed, (1, np.inf)), (error.exhausted, (0, 1)))
        for j, labels in found.items()
        for label in labels
    ]
    assert len(limits) < 450
    assert best_by_highs(np.zeros(900), limits) is None


def test_a_teacher_with_too_few_periods():
    options = {"columns": ["class", ("teacher", "period")], "weights": "score", "cover": ["class"]}
    for call in (hm.solve, hm.relax):
        error = pickle.loads(pickle.dumps(failure(LESSONS, call, **options)))
        assert str(error) == (
            "not everyone can be served: '7A', '7B' and '7C' in class need 3 rows, but "
            "all their rows "
            "use ('Pat', 1) or ('Pat', 2) in teacher+period, which allow 2; raise a capacity in "
            "teacher+period with capacities=, or serve as many as possible with fill="
        )
        assert error.exhausted == {"class": [], ("teacher", "period"): [("Pat", 1), ("Pat", 2)]}
    assert error.best.value == 12
    assert "inf" not in str(error.best) + repr(error.best)


def test_the_cheap_causes():
    assert "'a' needs 2 rows, but is in only 1" in str(failure([{"a"}], capacities=2, cover=True))
    assert failure([{"a"}], cover=["b"]).needed == ["b"]
    pairs = list(itertools.product(range(30), range(100, 120)))
    assert failure(pairs, cover=[0]).exhausted[1] == list(range(100, 120))
    teams = [set(team) for team in itertools.combinations(range(22), 3)]
    scores = np.random.default_rng(0).integers(1, 10, len(teams))
    error = failure(teams, weights=scores, cover=True)
    assert "22 places to fill, but each row fills 3, which does not divide 22" in str(error)
    assert error.best.value == hm.solve(teams, weights=scores, fill=True).value


def test_the_smaller_of_two_causes_in_a_large_input():
    rng = np.random.default_rng(3)
    sets = [
        {f"s{s}", f"p{p}", f"t{p // 4}"} for s in range(2000) for p in rng.choice(700, 6, False)
    ]
    for name, students, projects in (("big", 40, 9), ("small", 7, 2)):
        sets += [{f"s{name}{s}", f"p{name}{p}"} for s in range(students) for p in range(projects)]
    members = set().union(*sets)
    capacities = {m: {"s": 1, "p": 3 + 2 * m[1].isdigit(), "t": 14}[m[0]] for m in members}
    error = failure(sets, capacities=capacities, cover=[m for m in members if m[0] == "s"])
    assert sorted(error.needed) == [f"ssmall{s}" for s in range(7)]
    assert sorted(error.exhausted) == ["psmall0", "psmall1"]


def test_with_quantities_and_assign():
    error = failure(
        np.array([[1, 2, np.nan], [np.nan, np.nan, 1]]),
        hm.assign,
        quantities={0: [2.5, 2, 1]},
        capacities={0: 4},
        minimums={1: 1},
    )
    assert "need 2 rows, and their rows use 0 in column 0 for at least 4.5, which allows 4" in str(
        error
    )
    error = failure(np.array([[1, 2, np.nan], [np.nan, np.nan, 1]]), hm.assign, minimums={1: 1})
    assert (error.needed, error.exhausted) == ({0: [], 1: [0, 1]}, {0: [0], 1: []})
    assert "raise the budget" in str(failure([("a", 3), ("b", 4)], cover=[0], budgets={1: 6}))


def test_without_a_proof_there_is_no_cause_and_all_the_time_is_used(monkeypatch):
    monkeypatch.setenv("HYPERMATCH_WAYS", "greedy")
    error = failure(hm.generators.planted(2000, 3, 8, seed=1), cover=True, time_limit=0.3)
    assert (error.proven, error.needed, error.exhausted) == (False, None, None)
    assert "not proven" in str(error)
    assert error.best.stats["stop_reason"] == "time_limit"


def test_the_command(tmp_path, capsys):
    path, left = str(tmp_path / "lessons.csv"), tmp_path / "left.csv"
    LESSONS[["class", "score"]].assign(Remarks="checked").to_csv(path, index=False)
    flags = ["solve", path, "--weights", "score", "--cover", "class"]
    assert main([*flags, "--json", "--unmatched", str(left)]) == 3
    printed = capsys.readouterr()
    assert json.loads(printed.out)["exhausted"] == {"class": [], "Remarks": ["checked"]}
    assert "Remarks,checked,1,0,1,exhausted" in left.read_text()
    assert "leave it out with --columns class," in printed.err
    assert main([*flags, "--columns", "class"]) == 0


def test_the_closest_matching_leaves_short_only_whom_the_cause_names():
    rows = [(nurse, shift, 10 + 10 * (nurse > 0)) for nurse in range(9) for shift in range(30)]
    limits = {"capacities": {0: 99}, "minimums": {0: {0: 31, ...: 2}}, "one_pool": False}
    with pytest.raises(hm.Uncovered) as caught:
        hm.solve(rows, costs=2, **limits)
    assert caught.value.short[0] == {0: 17}

    rng = np.random.default_rng(1)
    rows = np.r_[np.tile(np.arange(70)[:, None], 3), rng.integers(70, size=(400, 3)), [[70] * 3]]
    with pytest.raises(hm.Uncovered) as caught:
        hm.solve(rng.permutation(rows), cover=[0], capacities={0: {70: 2}}, one_pool=False)
    assert caught.value.short[0] == {70: 1}


@pytest.mark.slow
def test_without_a_time_limit_the_clock_does_not_change_the_cause(monkeypatch):
    rng = np.random.default_rng(0)
    sets = [set(rng.choice(40, 4, replace=False).tolist()) for _ in range(100)]
    causes, clock = [], itertools.count()
    for slow in (False, True):
        if slow:
            monkeypatch.setattr(Run, "elapsed", lambda _: next(clock))
        with pytest.raises(hm.Uncovered) as caught:
            hm.solve(sets, cover=True)
        causes.append((caught.value.needed, caught.value.exhausted))
    assert causes[0] == causes[1]
