"""Problems with rules: calls on each, scored independently and beside CP-SAT.

A list is a CSV file with the columns `file`, `kind` and `best`. Its files are in HYPERMATCH_DATA.
"""

import argparse
import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import hypermatch as hm
import public
from common import Rows, remembered, spread, table, timed
from plan_problem import Problem, problems

Limit = float | None


@dataclass
class Contest:
    """Each list has a run for each seed. A cost is infinite without a valid plan."""

    name: str
    kind: str
    best: float
    ours: dict[Limit, list[dict[str, float]]]
    peer: list[dict[str, Any]]

    def costs(self, limit: Limit) -> list[float]:
        return [run["cost"] for run in self.ours[limit]]

    def peer_costs(self, seconds: float = math.inf) -> list[float]:
        """What CP-SAT had found after so long."""
        late = (run["cost"] for run in self.peer)
        early = (
            min((x for at, x in run["trace"] if at <= seconds), default=math.inf)
            for run in self.peer
        )
        return list(late if seconds == math.inf else early)


def ours(problem: Problem, limit: Limit, seed: int, threads: int = 2) -> dict[str, float]:
    options: Any = {"rules": problem.rules, "time_limit": limit, "seed": seed, "threads": threads}
    try:
        found, seconds = timed(hm.solve, problem.stated[0], costs="cost", **options)
    except hm.Uncovered as error:
        return {"cost": math.inf, "bound": -math.inf, "seconds": error.best.seconds, "moves": 0}
    cost, best = problem.checked_cost(found.indices), problem.best
    if not math.isclose(cost, found.value, abs_tol=1e-9) or found.bound > best + 1e-6 * abs(best):
        raise AssertionError(f"the value {found.value} or the bound {found.bound} is false")
    moves = found.stats.get("moves", 0)
    return {"cost": cost, "bound": found.bound, "seconds": seconds, "moves": moves}


def contest(
    problem: Problem, limits: Sequence[Limit], seeds: Sequence[int], peer_seconds: Limit
) -> Contest:
    @functools.cache
    def model() -> Any:
        from plan_peer import PeerModel

        return PeerModel(problem)

    def theirs(seed: int) -> dict[str, Any]:
        chosen, trace = model().solve(peer_seconds, seed)
        return {
            "cost": math.inf if chosen is None else problem.checked_cost(chosen),
            "trace": trace,
        }

    own = {
        x: [remembered([problem.name, x, seed], ours, problem, x, seed) for seed in seeds]
        for x in limits
    }
    key = [problem.name, "CP-SAT", peer_seconds]
    peer = [remembered([*key, seed], theirs, seed) for seed in seeds if peer_seconds]
    return Contest(problem.name, problem.kind, problem.best, own, peer)


def report(
    chosen: Iterable[Problem], limits: Sequence[Limit], seeds: Sequence[int], peer_seconds: Limit
) -> list[Contest]:
    """Prints the table, whose bound and moves are those of the last limit."""
    contests = []

    def rows() -> Rows:
        for problem in chosen:
            contests.append(one := contest(problem, limits, seeds, peer_seconds))
            row = [one.name, "" if math.isnan(one.best) else spread([one.best])]
            for limit, runs in one.ours.items():
                row.append(spread(one.costs(limit)))
                row += [f"{median(run['seconds'] for run in runs):.1f}"] * (limit is None)
            row.append(spread([round(median(run["bound"] for run in runs), 2)]))
            row += [spread(one.peer_costs())] if peer_seconds else []
            yield [*row, f"{median(run['moves'] / run['seconds'] for run in runs) / 1e6:.1f}"]

    titles = [[f"{x:g} s"] if x is not None else ["default call", "its seconds"] for x in limits]
    header = ["Input", "best known", *(cell for cells in titles for cell in cells), "its bound"]
    header += [f"CP-SAT, {peer_seconds:g} s"] if peer_seconds else []
    table("plans", [*header, "million moves/s"], rows())
    return contests


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("list", nargs="?", type=Path, default=public.LIST)
    add("--only", default="", help="a pattern that the name or the kind must contain")
    add("--time-limits", nargs="*", default=["10"], help="seconds, or 'default'")
    add("--seeds", nargs="*", type=int, default=[0, 1, 2])
    add("--peer-seconds", type=float, help="also run CP-SAT")
    add("--resume", action="store_true", help="keep the runs already measured")
    given = parser.parse_args()
    chosen_limits = [None if x == "default" else float(x) for x in given.time_limits]
    report(problems(given.list, given.only), chosen_limits, given.seeds, given.peer_seconds)
