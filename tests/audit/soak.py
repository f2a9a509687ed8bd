"""Solves mixed inputs in many ways, and checks the runs against each other.

No run's bound may be beaten by any run's value. In an audit build, the best result so far is also
the witness of each further run. `tests/audit/run` makes such a build and starts this.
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
from unittest import mock

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))

import hypermatch as hm
from audit.mixtures import mixture, timetable
from hypermatch import _core
from hypermatch._large.budget import Budget
from hypermatch._run.call import Run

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
        {"time_limit": 0.003},
        {"time_limit": 0.05},
        {"time_limit": 0.25},
        {"time_limit": 0.5, "method": "exact"},
    ][rng.integers(6)] | {"seed": int(rng.integers(1000))}


def run_once(problem, rng, witness, folder, threads):
    """A matching in the problem's own row order, or the error."""
    order = rng.permutation(len(problem.sets))
    if witness is not None and _core.AUDITED:
        witness = replace(witness, indices=np.sort(np.argsort(order)[witness.indices]))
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
    found, impossible, best = [], False, None
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(runs):
            outcome = run_once(problem, rng, best, Path(folder), threads)
            if isinstance(outcome, hm.Uncovered):
                impossible |= outcome.proven
                continue
            problem.check(outcome)
            found.append(outcome)
            best = max(found, key=lambda m: (m.filled or 0, problem.sign * m.value))
    assert not (impossible and found), "a problem with a solution was proven to have none"
    for run, other in itertools.permutations(found, 2):
        assert (other.filled or 0) <= (run.most_filled or 0)
        if (other.filled or 0) >= (run.filled or 0):
            assert problem.sign * other.value <= problem.sign * run.bound
            lead = problem.sign * (other.value - run.value)
            assert not run.is_optimal or lead <= 1e-9 * np.abs(problem.values[run.indices]).sum()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--seed", type=int, default=time.time_ns() // 1000, help="the first input")
    parser.add_argument("--threads", type=int, default=1)
    given = parser.parse_args()
    end, count, failures = time.time() + 60 * given.minutes, 0, 0
    for seed in itertools.count(given.seed):
        try:
            problem = timetable(seed) if seed % 10 == 0 else mixture(seed)
            cross_check(problem, seed, threads=given.threads)
        except (AssertionError, RuntimeError) as error:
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
