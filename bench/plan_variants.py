"""How problems with rules scale, and how quickly a roster is mended."""

import argparse
import math
import random
from statistics import median
from typing import Any

import hypermatch as hm
from common import Options, Rows, measured, run_sections, table, timed
from plan_instances import rule, ward
from plan_problem import Problem, problems


def scaling(given: Options) -> None:
    """A ward, and then ten times its nurses or its days in 15 times the time."""

    def rows() -> Rows:
        for nurses, days, limit in ((20, 28, 0.3), (200, 28, 4.5), (20, 280, 4.5)):
            duties, stated = ward(nurses, days, seed=11)
            rules = [getattr(hm.rules, kind)(**options) for kind, options in stated]
            options = {"costs": "cost", "rules": rules, "time_limit": limit, "threads": 2}
            runs = [measured(hm.solve, duties, seed=seed, **options) for seed in given.seeds]
            cost, bound = median(run[0].value for run in runs), max(run[0].bound for run in runs)
            gap, memory = (cost - bound) / nurses / days, median(run[2] for run in runs)
            yield [nurses, days, limit, f"{cost:g}", f"{bound:g}", f"{gap:.4f}", int(memory) >> 20]

    header = ["Nurses", "days", "s", "cost", "bound", "gap for each nurse and day", "MB"]
    table("plan-scaling", header, rows())


def _mended(problem: Problem, seed: int, peer_seconds: float | None) -> list[object]:
    duties, stated = problem.stated
    options: Any = {"costs": "cost", "threads": 2, "seed": seed}
    old = hm.solve(duties, rules=problem.rules, **options)
    worked = list(old.rows[["nurse", "day", "shift"]].itertuples(index=False, name=None))
    nurse, day, _ = random.Random(seed).choice(worked)
    ill = {"nurse": [nurse], "day": [day]}
    again = [*problem.rules, hm.rules.Count(where=ill, most=0), hm.rules.Changes(old, penalty=20)]
    new, seconds = timed(hm.solve, duties, rules=again, **options)
    answer, asking = timed(old.what_if, exclude=ill, threads=2, seed=seed)
    kept = rule("Count", per=["nurse", "day", "shift"], least=dict.fromkeys(worked, 1), under=20)
    restated = duties, [*stated, rule("Count", where=ill, most=0), kept]
    question = Problem(problem.name, problem.kind, math.nan, lambda: restated)
    row = [problem.name, seed, old.value, question.checked_cost(new.indices), new.bound]
    row += [f"{seconds:.1f}", answer.extra, len(answer.removed), f"{asking:.1f}"]
    if peer_seconds:
        from plan_peer import PeerModel

        peer = PeerModel(question)
        peer.start_from(old.indices.tolist())
        chosen = peer.solve(peer_seconds, seed)[0]
        row.append("none" if chosen is None else question.checked_cost(chosen))
    return row


def mending(given: Options) -> None:
    """One nurse loses a worked day, and each shift that is given up costs 20."""
    header = ["Input", "seed", "before", "after", "bound", "s", "what_if: extra", "removed", "s"]
    rows = (
        _mended(problem, seed, given.peer_seconds)
        for problem in problems(only=given.only)
        for seed in given.seeds
    )
    table("plan-mending", header + ["CP-SAT"] * bool(given.peer_seconds), rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="Instance(7|10|12) |ward", help="the rosters to mend")
    parser.add_argument("--peer-seconds", type=float, help="also let CP-SAT mend each")
    run_sections({f.__name__: f for f in (scaling, mending)}, parser)
