"""No bound or proof is false, whatever the magnitudes of the weights."""

import math
import random

import numpy as np
import pytest

import hypermatch as hm
from hypermatch._highs import prover, worker
from solver.hard_weights import KINDS, case, check


@pytest.mark.parametrize("kind", range(len(KINDS)), ids=KINDS)
def test_against_exact_arithmetic(kind):
    for seed in range(kind, 120, len(KINDS)):
        check(seed, method=["auto", "exact"][seed // len(KINDS) % 2])


@pytest.mark.parametrize("kind", range(len(KINDS)), ids=KINDS)
@pytest.mark.slow
def test_highs_alone_against_exact_arithmetic(kind):
    """In a process of its own, as OR-Tools may have loaded its copy of HiGHS here."""
    from hypermatch._highs.child import Child

    cases = [case(seed) for seed in range(kind, 60, len(KINDS))]
    tasks = [
        (
            hm.Hypergraph.from_sets(sets, weights=weights)._built.graph.arrays(),
            np.zeros(len(set().union(*sets))),
            np.ones(sum(map(len, sets))),
            np.zeros(0, int),
            0.0,
        )
        for sets, weights, _ in cases
    ]
    child, findings = Child("prove_all", (tasks, False)), []
    while not child.finished:
        findings += [item for item in child.receive(0.1) if not isinstance(item, str)]
    child.end()
    assert all(bound >= cases[task][2] for task, _, bound in findings)
    last = {task: bound for task, _, bound in findings}
    assert all(last[task] < best * 1.000001 for task, (_, _, best) in enumerate(cases))


def test_the_scale_keeps_small_whole_weights_whole():
    assert (worker._scale(999, 1), worker._scale(999.5, 0.5), worker._scale(12, 6)) == (1, 2, 0.5)
    assert 2**16 <= 9e8 * worker._scale(9e8, 1) <= 2**17


def test_light_edges_beside_heavy_ones_are_not_overlooked():
    rng = random.Random(0)
    sets = [set(rng.sample(range(300), 3)) for _ in range(700)]
    sets += [{300 + i, 300 + (i + 1) % 5, i} for i in range(5)]
    light = [rng.randint(1, 9) for _ in range(700)]
    witness = hm.solve(sets, weights=light + [1000] * 5).indices
    weights = light + [2 * 10**13] * 5
    matching = hm.solve(sets, weights=weights, method="exact", time_limit=1.5)
    assert matching.upper_bound >= sum(weights[e] for e in witness)


def test_halves_are_exact_and_other_fractions_keep_their_margin():
    sets = [{1, 2}, {2, 3}, {3, 4}]
    assert hm.solve(sets, weights=[1.5, 2, 1.25]).upper_bound == 2.75
    matching = hm.solve(sets, weights=[0.1, 0.25, 0.2])
    assert matching.is_optimal
    assert matching.weight < matching.upper_bound < matching.weight * (1 + 1e-11)


def test_a_bound_that_a_matching_beats_is_discarded(monkeypatch):
    def lie(self, seconds):
        return False, [(0, [], 5.0)]

    monkeypatch.setattr(prover.HighsProver, "collect", lie)
    rows = hm.generators.random(400, 3, 4)
    seen = []
    with pytest.warns(RuntimeWarning, match="beat its bound"):
        matching = hm.solve(rows, method="exact", threads=1, callback=seen.append)
    hm.verify(rows, matching)
    assert (matching.is_optimal, matching.stats["discarded_bounds"]) == (False, 1)
    assert matching.upper_bound == math.floor(hm.solve(rows).upper_bound) > matching.size
    assert all(progress.upper_bound > matching.size for progress in seen)


def test_components_that_close_before_there_are_prices():
    """With a time limit, real weights narrow to pieces, of which only some close at once."""
    rng = np.random.default_rng(3)
    small = [rng.integers(0, 6, (120, 3)) + 6 * piece for piece in range(30)]
    rows = np.concatenate([*small, 1000 + hm.generators.random(400, 3, 8)])
    weights = rng.random(len(rows))
    graph = hm.Hypergraph.from_tuples(rows, weights=weights, one_pool=False)
    timed, default = hm.solve(graph, time_limit=1), hm.solve(graph)
    hm.verify(graph, timed)
    assert max(timed.value, default.value) <= min(timed.bound, default.bound)
