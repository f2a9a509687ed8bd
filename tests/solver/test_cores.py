"""Inputs so large that threads share one state, in stages."""

import numpy as np
import pytest

import hypermatch as hm
from hypermatch import generators

pytestmark = pytest.mark.slow


def ragged(vertices, edges, hub=0.0):
    rng = np.random.default_rng(0)
    offsets = np.r_[0, np.cumsum(rng.choice([3, 3, 3, 3, 4, 11], edges))]
    pins = rng.integers(0, vertices, offsets[-1])
    pins[rng.random(len(pins)) < hub] = 0
    return hm.Hypergraph.from_csr(offsets, pins)


def priced():
    rows = generators.random(7000, 3, 20)
    return hm.Hypergraph.from_tuples(rows, weights=np.random.default_rng(0).random(len(rows)))


@pytest.mark.parametrize(
    ("make", "gap"),
    [
        (lambda: hm.Hypergraph.from_tuples(generators.random(350_000, 3, 5)), 0.045),
        (lambda: ragged(1_050_000, 1_500_000, hub=0.001), 0.08),
        (lambda: hm.Hypergraph.from_tuples(generators.random(125_000, 3, 5), capacities=2), 0.02),
        (priced, 0.04),
    ],
    ids=["beliefs", "ragged with a hub", "capacities", "pushing"],
)
def test_the_rows_are_good_and_the_same_on_any_number_of_threads(make, gap, monkeypatch):
    monkeypatch.setenv("HYPERMATCH_WAYS", "beliefs,quick prices,pushing")
    graph = make()
    two, three = (hm.solve(graph, threads=threads) for threads in (2, 3))
    hm.verify(graph, two)
    assert two.gap < gap
    assert two.bound == three.bound
    assert np.array_equal(two.indices, three.indices)
