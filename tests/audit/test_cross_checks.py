"""The quick, seeded share of the soak."""

import pytest

from audit.mixtures import blocks, knapsack, mixture, timetable
from audit.soak import cross_check, cross_check_copies, cross_check_plans, cross_check_searched
from hypermatch import _core

pytestmark = pytest.mark.slow

REDUCTIONS = """useless edge, slack vertex, nested vertex, Rule-1, Rule-2, dominated edge,
    dominated neighbourhood, needless edge, roomy vertex, companion, copy,
    dominated row of a cover, amounts, sure edges, centring"""
BOUNDS = """pairs, enumeration, first bound, prices, ray, sum of components, reduced-cost fixing,
    cliques, subset-row cut, cuts, root node, fixing in a node, branching, pruned node, tree,
    small exact solver, small component, exhaustive search, HiGHS, sifting pass, whole core,
    count of edges, enumeration of amounts, most served, most filled,
    Uncovered.proven, result, lowering, lines,
    no valid plan, plan's bound, plan's proof, whole numbers"""


@pytest.mark.parametrize("seed", range(8))
def test_no_run_beats_the_bound_of_another(seed):
    cross_check(mixture(seed), seed)


@pytest.mark.parametrize("seed", range(12, 20))
def test_no_plan_beats_the_bound_of_another(seed):
    cross_check_plans(seed)


@pytest.mark.parametrize("seed", range(12))
def test_no_groups_or_exchanges_beat_the_bound_of_others(seed):
    cross_check_searched(seed)


@pytest.mark.parametrize("seed", range(6))
def test_no_counts_beat_the_bound_of_others(seed):
    cross_check_copies(seed)


@pytest.mark.skipif(not _core.AUDITED, reason="needs the audit build of tests/audit/run")
def test_every_step_that_prunes_is_reached_and_checked():
    steps = {step.strip() for step in f"{REDUCTIONS},{BOUNDS}".split(",")}
    cross_check(knapsack(), 0)
    cross_check(blocks(), 0)
    for seed in range(12):
        cross_check_plans(seed)
    for seed in range(3):
        cross_check_copies(seed)
        cross_check(timetable(seed), seed)
    for seed in range(100, 500):
        cross_check(mixture(seed, most_rows=1000), seed)
        if steps <= _core.audit_counts().keys():
            break
    assert steps - _core.audit_counts().keys() == set()
