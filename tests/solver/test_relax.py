import numpy as np
import pytest

import hypermatch as hm
from solver.goal_problems import goal_problem


def bound_from_prices(problem, relaxed):
    flat = relaxed.prices
    if isinstance(problem.members[0], tuple):
        flat = {(j, v): price for j, part in flat.items() for v, price in part.items()}
    prices = problem.sign * np.array([flat[v] for v in problem.members])
    reward = problem.sign * relaxed.fill_price
    reduced = problem.gains + reward * problem.fills() - prices @ problem.matrix
    total = prices @ np.where(prices > 0, problem.most, problem.least) - reward * relaxed.filled
    return total + reduced @ np.where(reduced > 0, problem.upper, problem.lower)


def test_against_highs():
    feasible = 0
    for seed in range(400):
        problem = goal_problem(seed, 3 + seed % 60, 2 + seed % 23, planted=seed % 3 > 0)
        fullest, best = problem.by_highs(integrality=0)
        if fullest is None:
            with pytest.raises(hm.Uncovered):
                hm.relax(problem.data, **problem.options)
            continue
        feasible += 1
        relaxed = hm.relax(problem.data, **problem.options)
        assert relaxed.converged
        assert relaxed.filled == np.floor(fullest + 1e-6), seed
        loads = problem.matrix @ relaxed.fractions
        assert ((problem.least - 1e-6 <= loads) & (loads <= problem.most + 1e-6)).all()
        values = [
            problem.sign * relaxed.bound,
            problem.gains @ relaxed.fractions,
            bound_from_prices(problem, relaxed),
        ]
        assert values == pytest.approx([best(relaxed.filled)] * 3, abs=1e-6), seed
    assert feasible > 200


def test_many_members_and_a_time_limit():
    rows = hm.generators.random(1000, 3, 3)
    relaxed = hm.relax(rows)
    assert relaxed.fractions.sum() == pytest.approx(relaxed.bound, rel=1e-5)
    assert hm.solve(rows).size <= relaxed.bound <= hm.relax(rows, time_limit=0).bound
