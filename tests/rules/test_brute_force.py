"""Many small plans, with every rule and keyword, against all choices of their rows."""

import itertools
import random
import warnings

import pytest

import hypermatch as hm
from rules.cases import Case, random_case

LOWERED = "plan_enumeration_rows=-1"
LEFT_OUT = f"{LOWERED},lowering_terms=25,lowering_terms_per_pin=0"


def check_clash(case, error, closest):
    """The closest plan is that, and the rules that are named clash by themselves."""
    assert error.proven
    assert case.check_report(error.best)[0] == pytest.approx(closest)
    named = [rule for i, rule in enumerate(case.rules) if f"r{i}" in error.rules]
    assert Case(case.table, named, case.options).all_plans()[0][0][0] > 0


@pytest.mark.parametrize("first", range(0, 1400, 100))
def test_the_best_plan_is_found_and_proven(first, monkeypatch):
    unproven = []
    for seed in range(first, first + 100):
        case = random_case(seed)
        rank, best = case.all_plans()[0]
        for parameters in ("", LOWERED, LEFT_OUT)[: 2 + (seed % 5 == 0)]:
            monkeypatch.setenv("HYPERMATCH_PARAMETERS", parameters)
            try:
                plan = case.solve(threads=1)
            except hm.Uncovered as error:
                plan = error
            if not isinstance(plan, hm.Uncovered):
                case.check(plan, best)
                assert case.rank(plan.indices.tolist()) == rank or parameters == LEFT_OUT, seed
                assert plan.is_optimal or parameters != "", seed
                unproven += [seed] * (parameters == LOWERED and not plan.is_optimal)
            elif parameters == LEFT_OUT:
                assert rank[0] > 0 or not plan.proven, seed
            else:
                assert rank[0] > 0, seed
                check_clash(case, plan, rank[0])
    # Where decimal costs cancel, rounding can leave the lowered problem's bound a hair away.
    assert len(unproven) <= 2


@pytest.mark.parametrize("seed", range(60))
def test_any_choice_of_rows_is_scored(seed):
    case, rng = random_case(seed, medium=True), random.Random(seed)
    for share in (0, 0.1, 0.5, 1):
        chosen = [row["id"] for row in case.table if rng.random() < share]
        if case.check_report(case.call(hm.score, chosen))[0] == 0:
            case.call(hm.verify, chosen)
        else:
            with pytest.raises(hm.InputError, match="breaks a hard rule: r"):
                case.call(hm.verify, chosen)


@pytest.mark.parametrize("parameters", ["", LOWERED])
@pytest.mark.parametrize("seed", range(24))
def test_plans_are_ranked_by_their_rows(seed, parameters, monkeypatch):
    monkeypatch.setenv("HYPERMATCH_PARAMETERS", parameters)
    case = next(c for c in map(random_case, range(seed, 999, 24)) if c.all_plans()[0][0][0] == 0)
    plans = case.all_plans()
    expected = [rank for rank, _ in plans if rank[:2] == plans[0][0][:2]][:12]
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        found = list(itertools.islice(case.call(hm.ranked), 12))
    assert [case.check_report(plan) for plan in found] == expected
    assert len({tuple(plan.indices) for plan in found}) == len(found)
    assert all(plan.is_optimal for plan in found)
