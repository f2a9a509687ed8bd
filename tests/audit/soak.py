"""Solves mixed inputs in many ways, and checks the runs against each other.

No run's bound may be beaten by any run's value, or by a planted solution. In an audit build, the
best of those so far is also the witness of each further run. `tests/audit/run` makes such a build
and starts this.
"""

import argparse
import itertools
import os
import sys
import tempfile
import time
import traceback
import warnings
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))

import hypermatch as hm
from audit.mixtures import mixture, timetable
from hypermatch import _core
from hypermatch._build.copies import Expansion
from hypermatch._large.budget import Budget
from hypermatch._run.call import Run
from rules.cases import random_case
from searched.cases import random_points, random_pool
from solver.copy_problems import random_model

# With few ways the best matching stays poor for longer, so that more could wrongly be pruned.
FEW_WAYS = [
    "simplex,sweeps,greedy,exhaustive",
    "simplex,sweeps,greedy,narrowing,cliques,tree,cuts",
    "quick prices,sweeps,greedy,components,narrowing",
    "quick prices,highs",
]


def settings(rng):
    return [
        {},
        {},
        {"time_limit": 0},
        {"time_limit": 10 ** rng.uniform(-4, -2)},
        {"time_limit": 0.003},
        {"time_limit": 0.05},
        {"time_limit": 0.25},
        {"time_limit": 0.5, "method": "exact"},
    ][rng.integers(8)] | {"seed": int(rng.integers(1000))}


def run_once(problem, rng, witness, folder, threads):
    """A matching in the problem's own row order, or the error."""
    order = rng.permutation(len(problem.sets))
    if witness is not None and _core.AUDITED:
        filled, weight = problem.rank(witness)
        indices = np.sort(np.argsort(order)[witness])
        witness = SimpleNamespace(indices=indices, value=problem.sign * weight, filled=filled)
    with (
        mock.patch.object(Run, "witness", witness if _core.AUDITED else None),
        mock.patch.object(Budget, "fits", return_value=False),
        mock.patch.dict(os.environ, HYPERMATCH_WAYS=rng.choice([*FEW_WAYS, *[""] * 8])),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore", hm.InputWarning)
        container = rng.choice(problem.containers())
        try:
            found = problem.reordered(order).solve(
                container, folder, threads=threads, **settings(rng)
            )
        except hm.Uncovered as error:
            return error
    return replace(found, indices=order[found.indices])


def cross_check(problem, seed, runs=4, threads=1):
    rng = np.random.default_rng([seed, 1])
    found, impossible = [], False
    known = [] if problem.planted is None else [np.array(problem.planted, int)]
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(runs):
            outcome = run_once(
                problem, rng, max(known, key=problem.rank, default=None), Path(folder), threads
            )
            if isinstance(outcome, hm.Uncovered):
                impossible |= outcome.proven
                continue
            problem.check(outcome)
            found.append(outcome)
            known.append(outcome.indices)
    assert not (impossible and known), "a problem with a solution was proven to have none"
    for run, (filled, weight) in itertools.product(found, map(problem.rank, known)):
        assert filled <= (run.most_filled or 0)
        if filled >= (run.filled or 0):
            assert weight <= problem.sign * run.bound
            lead = weight - problem.sign * run.value
            assert not run.is_optimal or lead <= 1e-9 * np.abs(problem.values[run.indices]).sum()


def cross_check_plans(seed, runs=3, threads=1):
    """A medium problem with rules, whose planted plan is the first witness."""
    case, rng = random_case(seed, medium=True), np.random.default_rng([seed, 1])
    found, known = [], [case.planted]
    for _ in range(runs):
        witness = SimpleNamespace(indices=np.array(min(known, key=case.rank), int))
        # A small problem is often proven before the search on rows has started.
        parameters = f"plan_most_work=2e8,plan_small_size={rng.choice([0, 1500])}"
        with (
            mock.patch.object(Run, "witness", witness if _core.AUDITED else None),
            mock.patch.dict(os.environ, HYPERMATCH_PARAMETERS=parameters),
        ):
            start = {"initial": case.planted} if rng.random() < 0.3 else {}
            try:
                plan = case.solve(threads=threads, **settings(rng), **start)
            except hm.Uncovered as error:
                plan = error
        if isinstance(plan, hm.Uncovered):
            assert not plan.proven, "a problem with a valid plan was proven to have none"
            assert not start, "a valid start was lost"
            continue
        found.append(plan)
        known.append(plan.indices.tolist())
    for plan, other in itertools.product(found, known):
        case.check(plan, other)


def cross_check_searched(seed, runs=3, threads=1):
    """Groups of points or exchanges, whose best result so far is the witness."""
    rng = np.random.default_rng([seed, 1])
    size = rng.uniform(1, 2.3)
    case = (
        random_pool(seed // 2, int(10**size)) if seed % 2 else random_points(seed // 2, 100**size)
    )
    found = []
    for _ in range(runs):
        witness = max(found, key=case.rank, default=None) if _core.AUDITED else None
        # A search that is cut short must still bound what it has not seen.
        work = rng.choice([30, 1e3, 1e6])
        with (
            mock.patch.object(Run, "witness", witness),
            mock.patch.dict(os.environ, HYPERMATCH_PARAMETERS=f"group_search_work={work}"),
        ):
            chosen = {name: x for name, x in settings(rng).items() if name != "method"}
            found.append(case.solve(threads=threads, **chosen))
    for run, other in itertools.product(found, found):
        case.check(run, case.rank(other))


def cross_check_copies(seed, runs=3, threads=1):
    """Rows that are chosen many times. The witness is stated in the edges that they become."""
    rng = np.random.default_rng([seed, 1])
    rows = int(10 ** rng.uniform(0.7, 2.7))
    model, found = random_model(seed, 1 + int(rows * rng.uniform(0.1, 1)), rows), []
    problem = model.problem()
    for _ in range(runs):
        witness = None
        if found and _core.AUDITED and problem._built.copies is not None:
            counts = model.counts(max(found, key=lambda run: run.value))
            witness = SimpleNamespace(
                indices=Expansion.of(problem._built, 0 * counts).edges_for(counts)
            )
        try:
            with mock.patch.object(Run, "witness", witness):
                found.append(hm.solve(problem, threads=threads, **settings(rng)))
        except hm.Uncovered as error:
            assert not error.proven, "a problem with a solution was proven to have none"  # noqa: PT017
    for run, other in itertools.product(found, found):
        model.check(run, other.value)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--seed", type=int, default=time.time_ns() // 1000, help="the first input")
    parser.add_argument("--threads", type=int, default=1)
    given = parser.parse_args()
    end, count, failures = time.time() + 60 * given.minutes, 0, 0
    for seed in itertools.count(given.seed):
        try:
            if seed % 10 == 5:
                cross_check_plans(seed // 10, threads=given.threads)
            elif seed % 10 == 3:
                cross_check_copies(seed // 10, threads=given.threads)
            elif seed % 10 == 7:
                cross_check_searched(seed // 10, threads=given.threads)
            else:
                problem = timetable(seed) if seed % 10 == 0 else mixture(seed)
                cross_check(problem, seed, threads=given.threads)
        except (AssertionError, RuntimeError, ValueError) as error:
            failures += 1
            line = next(reversed(traceback.extract_tb(error.__traceback__))).line
            print(f"seed {seed}: {str(error) or line}", flush=True)
        count += 1
        if time.time() > end:
            break
    for step, checks in _core.audit_counts().items():
        print(f"{checks:>12,} checks of {step}")
    print(f"{count:,} inputs from seed {given.seed}, {failures} failures")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
