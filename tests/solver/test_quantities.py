"""Quantities and budgets."""

import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import hypermatch as hm
from hypermatch._cli.main import main
from solver.amount_problems import TICKS, amount_problem
from support import best_by_highs

OFFERS = pd.DataFrame(
    [
        ("Ann", "Pat", 1.5, 10, 2.5),
        ("Ann", "Sam", 2.0, 14, 4.0),
        ("Bo", "Pat", 1.0, 10, 2.5),
        ("Bo", "Sam", 1.0, 19, 4.0),
        ("Cy", "Pat", 1.5, 10, 2.5),
        ("Cy", "Sam", 2.5, 12, 4.0),
    ],
    columns=["student", "tutor", "hours", "fee", "available"],
)
TUTORING = {
    "costs": "fee",
    "cover": ["student"],
    "quantities": {"tutor": "hours"},
    "capacities": {"tutor": "available"},
}


@pytest.mark.parametrize("first", range(0, 3000, 500))
def test_small_inputs_against_brute_force(first):
    for seed in range(first, first + 500):
        problem = amount_problem(seed)
        graph, (filled, values) = problem.graph(), problem.best_values()
        if not values:
            with pytest.raises(hm.Uncovered) as caught:
                hm.solve(graph, threads=1)
            assert caught.value.proven, seed
            continue
        m = hm.solve(graph, threads=1)
        hm.verify(graph, m)
        assert (m.value, m.filled or 0, m.is_optimal) == (values[0], filled, True), seed
        loads = problem.amounts[m.indices].sum(axis=0)
        assert all(load["used"] == loads[v] / TICKS for v, load in m.loads.items()), seed


def test_ranked_and_relax_against_brute_force():
    for seed in range(250):
        problem = amount_problem(seed, rows=7)
        graph, (_, values) = problem.graph(), problem.best_values()
        if not values:
            continue
        assert [m.value for m in itertools.islice(hm.ranked(graph), 6)] == values[:6], seed
        relaxed = hm.relax(graph)
        if not problem.filled.any():
            assert problem.sign * relaxed.bound >= problem.sign * values[0], seed
            fractions = relaxed.fractions @ problem.values
            assert not relaxed.converged or fractions == pytest.approx(relaxed.bound, abs=1e-2)


def generalised_assignment(seed, agents, tasks):
    rng = np.random.default_rng(seed)
    hours = rng.integers(1, 100, (agents, tasks))
    return (
        111 - hours + rng.integers(-10, 11, hours.shape),
        hours,
        hours.sum(axis=1) * 0.8 // agents,
    )


@pytest.mark.parametrize("seed", range(3))
def test_generalised_assignment_against_highs(seed):
    costs, hours, available = generalised_assignment(seed, 4, 18)
    loads = np.vstack([np.kron(np.eye(4), np.ones(18)) * hours.ravel(), np.tile(np.eye(18), 4)])
    limits = loads, [0] * 4 + [1] * 18, [*available, *[1] * 18]
    best = -best_by_highs(-costs.ravel(), [limits])
    m = hm.assign(costs, quantities={0: hours}, capacities={0: available}, method="exact")
    assert (m.size, m.value, m.is_optimal) == (18, best, True)
    assert (np.bincount(m.rows[:, 0], hours[tuple(m.rows.T)]) <= available).all()


def test_the_same_rows_on_any_number_of_threads():
    costs, hours, available = generalised_assignment(5, 8, 80)
    runs = [
        hm.assign(costs, quantities={0: hours}, capacities={0: available}, threads=n)
        for n in (1, 3)
    ]
    assert runs[0].indices.tolist() == runs[1].indices.tolist()
    assert runs[0].size == 80
    assert runs[0].gap < 0.02
    assert runs[0].stats["ways"]["messages"]["gain"] > 0


def test_highs_takes_amounts(monkeypatch):
    costs, hours, _ = generalised_assignment(1, 3, 110)
    rows = np.c_[np.indices(costs.shape).reshape(2, -1).T, hours.ravel()]
    options = {
        "weights": 200 - costs.ravel() + rows[:, 2] * 2,
        "quantities": {0: 2},
        "capacities": {0: 300},
    }
    known = hm.solve(rows, **options, method="exact")
    monkeypatch.setenv("HYPERMATCH_WAYS", "highs")
    m = hm.solve(rows, **options, method="exact", threads=1)
    assert (m.value, m.is_optimal) == (known.value, True)


def test_a_large_knapsack_is_proven():
    rng = np.random.default_rng(0)
    sizes, gains = rng.integers(1, 30, 2000), rng.integers(1, 1000, 2000)
    best = np.zeros(9001, int)
    for size, gain in zip(sizes, gains, strict=True):
        best[size:] = np.maximum(best[size:], best[:-size] + gain)
    m = hm.solve(np.c_[sizes, gains], weights=1, budgets={0: 9000})
    assert (m.value, m.is_optimal) == (best[-1], True)


def test_a_table_speaks_in_its_own_units():
    m = hm.solve(OFFERS, **TUTORING)
    assert (m.value, m.loads["tutor"]["Pat"]) == (32, {"used": 2.5, "minimum": 0, "capacity": 2.5})
    assert "5 of 6.5 in 'tutor'" in str(m)
    again = pickle.loads(pickle.dumps(m))
    assert (again.loads, str(again)) == (m.loads, str(m))
    with pytest.raises(
        hm.InputError, match=r"'Pat' in column 'tutor' is used for 3, but its capacity is 2\.5"
    ):
        hm.verify(OFFERS, [0, 3, 4], **TUTORING)
    by_array = TUTORING | {"quantities": {"tutor": OFFERS["hours"].astype("float32") + 0.0}}
    assert hm.solve(OFFERS.drop(columns="hours"), **by_array).value == 32


def test_a_fill_counts_amounts_only_if_it_names_them():
    options = TUTORING | {"cover": None}
    assert hm.solve(OFFERS, **options).filled == 3
    assert hm.solve(OFFERS, **options, fill=["tutor"]).filled == 5


def test_decimals_are_exact():
    for amounts in ([0.1, 0.2], np.float32([0.1, 0.2]), [0.1, 0.3 - 0.1]):
        assert hm.solve([("a",), ("a",)], quantities={0: amounts}, capacities=0.3).size == 2
    assert hm.solve([{"a": 0.1}, {"a": 0.200001}], quantities=True, capacities=0.3).size == 1


def test_budgets():
    projects = pd.DataFrame({"price": [4e9 + 0.01, 3e9, 2e9, 1e9], "benefit": [9, 5, 3, 2]})
    m = hm.solve(projects, weights="benefit", budgets={"price": 5e9})
    assert (m.value, m.loads["price"]["budget"]["used"]) == (9, 4e9 + 0.01)
    assert hm.solve(projects, weights="benefit", budgets={"price": 1e30, "benefit": 13}).value == 12
    assert hm.solve([{1}, {2}, {3}], weights=[5, 4, 3], budgets={"weight": 7}).value == 7


def test_amounts_in_the_data():
    bids = {"a": {"oil": 3, "gas": 1}, "b": {"oil": 2, "gas": 0}, "c": {"oil": 2, "gas": 1}}
    options = {"quantities": True, "capacities": {"oil": 4}}
    assert list(hm.solve(bids, **options).rows) == ["b", "c"]
    assert hm.solve(list(bids.values()), **options).indices.tolist() == [1, 2]
    matrix = hm.Hypergraph.from_incidence(np.array([[3, 2, 2]]), quantities=True, capacities=4)
    assert hm.solve(matrix).size == 2
    table = {"quantities": True, "capacities": {1: 4}}
    for cells in (["x;x;x", "x;x", "x;x"], [{"x": 3}, {"x": 2}, ["x", "x"]]):
        assert hm.solve(
            list(zip("abc", cells, strict=True)), split=[1], **table
        ).indices.tolist() == [1, 2]
    assert hm.solve([(key, "x") for key in "aaabbcc"], group=0, **table).indices.tolist() == [
        3,
        4,
        5,
        6,
    ]
    long = [("a", "x", 2), ("a", "x", 1), ("b", "x", 2), ("c", "x", 2)]
    assert hm.solve(long, group=0, quantities={1: 2}, capacities={1: 4}).indices.tolist() == [2, 3]
    with pytest.warns(hm.InputWarning, match="quantities=True"):
        assert hm.solve(bids, capacities={"oil": 4}).size == 1


@pytest.mark.parametrize(
    ("amount", "cause"),
    [
        (-1, "is -1"),
        (None, "missing"),
        (math.inf, "is inf"),
        (1e-7, "more than 6 decimals"),
        (1e15, "counted exactly"),
    ],
)
def test_a_bad_amount_is_named_with_its_place(amount, cause):
    rows = OFFERS.copy()
    rows.loc[3, "hours"] = amount
    with pytest.raises(hm.InputError, match=f"row 3, column 'hours': .*{cause}"):
        hm.solve(rows, **TUTORING)


def test_refusals(tmp_path):
    with pytest.raises(hm.InputError, match=r"row 0, column 'hours'.*'Pat'.*no capacity"):
        hm.solve(OFFERS, columns=[0, 1], quantities={"tutor": "hours"})
    with pytest.raises(hm.InputError, match="heuristics cannot handle quantities"):
        hm.solve(OFFERS, **TUTORING, method="greedy")
    OFFERS.to_csv(tmp_path / "offers.csv", index=False)
    with pytest.raises(hm.InputError, match="cannot take budgets"):
        hm.solve(tmp_path / "offers.csv", budgets={"fee": 3}, memory="1GB")
    with pytest.raises(hm.InputError, match="broadcast"):
        hm.assign(np.ones((2, 3)), quantities={0: [1, 2]})


def test_the_command_and_its_formats(tmp_path, capsys):
    path = str(tmp_path / "offers.csv")
    OFFERS.to_csv(path, index=False)
    flags = ["--costs", "fee", "--cover", "student", "--quantity", "tutor=hours"]
    flags += ["--capacity", "tutor=available", "--budget", "fee=33.5"]
    assert main(["solve", path, *flags]) == 0
    assert "32 of 33.5 in 'fee'" in capsys.readouterr().out
    for kind in ("mps", "lp"):
        assert main(["convert", path, f"{path}.{kind}", *flags]) == 0
        assert [m.value for m in hm.ranked(f"{path}.{kind}")] == [32]
    assert main(["convert", path, f"{path}.hif", *flags]) == 2
    assert "cannot hold quantities" in capsys.readouterr().err
