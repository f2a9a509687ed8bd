"""`exchanges`."""

import gzip
import math
import pickle

import networkx as nx
import pandas as pd
import pytest

import hypermatch as hm
from searched.cases import Pool, random_pool
from support import data

ARCS = [("A", "B", 2), ("B", "C", 2), ("C", "A", 2), ("B", "A", 1), ("Zoe", "C", 1), ("C", "D", 3)]


@pytest.mark.parametrize("seed", range(40))
def test_against_highs_on_all_cycles_and_chains(seed):
    case = random_pool(seed, 12 if seed % 8 == 1 else 10 + seed)
    best, found = case.best(), case.solve(seed=seed)
    case.check(found, best)
    case.check(case.solve(time_limit=0), best)
    assert found.value == pytest.approx(best, rel=0.01)


def test_the_same_exchanges_on_any_number_of_threads():
    case = random_pool(2, 300)
    one, three = (case.solve(threads=threads) for threads in (1, 3))
    assert (one.cycles, one.chains, one.bound) == (three.cycles, three.chains, three.bound)


@pytest.mark.parametrize(
    ("limits", "cycles", "chains"),
    [
        ((3, 0), [["A", "B", "C"]], []),
        ((2, 1), [["A", "B"]], [["Zoe", "C"]]),
        ((3, 2), [["A", "B"]], [["Zoe", "C", "D"]]),
        ((math.inf, math.inf), [["A", "B"]], [["Zoe", "C", "D"]]),
    ],
)
def test_lengths_count_arcs_in_lists_frames_and_graphs(limits, cycles, chains):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(ARCS)
    for arcs in (ARCS, pd.DataFrame(ARCS, columns=["giver", "receiver", "score"]), graph):
        found = hm.exchanges(arcs, ["Zoe"], *limits)
        for result in (found, pickle.loads(pickle.dumps(found))):
            assert (result.cycles, result.chains, result.is_optimal) == (cycles, chains, True)


@pytest.mark.parametrize(("number", "best"), [(171, 175), (211, 372)])
def test_public_pools_are_proven(number, best):
    (path,) = data("kidney").glob(f"*{number}*")
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    arcs = [tuple(map(float, line.split(","))) for line in lines if not line.startswith("#")]
    donors = {receiver for _, receiver, weight in arcs if not weight}
    case = Pool({(a, b): weight for a, b, weight in arcs if weight}, donors, 4, 6)
    found = case.solve()
    case.check(found, best)
    assert found.is_optimal


def test_arcs_that_are_left_out_are_noted():
    with pytest.warns(hm.InputWarning, match="left out 1 arc into a donor.*row 5, into 'D'"):
        found = hm.exchanges([*ARCS, ("A", "B", 5)], ["D"])
    assert found.value == 9
    assert "left out 1 arc with the same ends" in found.notes[-1]


@pytest.mark.parametrize(
    ("arcs", "options", "message"),
    [
        ([("A", "B", math.nan)], {}, "weight"),
        ([("A", "B", 1, 1)], {}, "giver, receiver"),
        (nx.Graph([(1, 2)]), {}, "directed"),
        (ARCS, {"longest_cycle": 2.5}, "longest_cycle"),
        ([(v, v + 1) for v in range(200)], {"longest_cycle": 150}, "at most 100"),
    ],
)
def test_bad_input_is_named(arcs, options, message):
    with pytest.raises(hm.InputError, match=message):
        hm.exchanges(arcs, **options)
