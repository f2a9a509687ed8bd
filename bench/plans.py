"""Problems with rules: one call on each, scored independently and beside CP-SAT.

The list is a CSV file with the columns `file`, `kind` and `best`. Above its folder, `planning.py`
has a function for each kind that states a file with rules, and `rulebook.py` scores a plan.
"""

import argparse
import csv
import functools
import gzip
import importlib
import itertools
import math
import os
import random
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import Any

import hypermatch as hm
from common import Rows, measured, table, timed
from plan_instances import GENERATED, ward


def problems(path: Path) -> Iterator[tuple[str, str, float, Callable[[], Any]]]:
    planning, rulebook = map(importlib.import_module, ("planning", "rulebook"))

    def read(row: dict[str, str]) -> Any:
        raw = (path.parent / row["file"]).read_bytes()
        text = (gzip.decompress(raw) if row["file"].endswith(".gz") else raw).decode()
        return getattr(planning, row["kind"])(text)

    def generate(name: str) -> Any:
        rows, rules = GENERATED[name]()
        return rulebook.Plan(rows, [rulebook.Rule(kind, **options) for kind, options in rules])

    with open(path, newline="") as file:
        for row in csv.DictReader(file):
            name = re.sub(r"(\.txt|\.ctt|\.col)?(\.gz)?$", "", Path(row["file"]).name, count=1)
            yield name, row["kind"], float(row["best"]), functools.partial(read, row)
    for name in GENERATED:
        yield name, "generated", math.nan, functools.partial(generate, name)


def checked_cost(plan: Any, rows: Any) -> float:
    hard, totals = importlib.import_module("rulebook").score(plan, rows)
    if hard:
        raise AssertionError(f"the plan breaks hard rules by {hard}")
    return float(totals[0])


def ours(plan: Any, best: float, limit: float | None, threads: int, seed: int) -> list[float]:
    """The cost, the bound, the seconds, and the moves in a second of annealing."""
    rules = [getattr(hm.rules, rule.kind)(**rule.options) for rule in plan.rules]
    options = {"costs": "cost", "rules": rules, "time_limit": limit, "threads": threads}
    try:
        found, seconds = timed(hm.solve, plan.table, seed=seed, **options)
    except hm.Uncovered as error:
        return [math.inf, -math.inf, error.best.seconds, 0]
    cost = checked_cost(plan, found.indices)
    if not math.isclose(cost, found.value, abs_tol=1e-9) or found.bound > best + 1e-6 * abs(best):
        raise AssertionError(f"the value {found.value} or the bound {found.bound} is false")
    return [cost, found.bound, seconds, found.stats.get("moves", 0) / seconds]


def scaling(seeds: list[int], threads: int) -> Rows:
    """A ward, and then ten times its nurses or its days in 15 times the time."""
    for nurses, days, limit in ((20, 28, 0.3), (200, 28, 4.5), (20, 280, 4.5)):
        rows, stated = ward(nurses, days, seed=11)
        rules = [getattr(hm.rules, kind)(**options) for kind, options in stated]
        options = {"costs": "cost", "rules": rules, "time_limit": limit, "threads": threads}
        runs = [measured(hm.solve, rows, seed=seed, **options) for seed in seeds]
        cost, bound = median(run[0].value for run in runs), max(run[0].bound for run in runs)
        excess, memory = (cost - bound) / nurses / days, median(run[2] for run in runs)
        yield [nurses, days, limit, f"{cost:g}", f"{bound:g}", f"{excess:.4f}", int(memory) >> 20]


def mending(name: str, plan: Any, seed: int, threads: int, peer_seconds: float | None) -> Rows:
    """One nurse loses a worked day, and each shift that is given up costs 20."""
    rulebook, rows = importlib.import_module("rulebook"), plan.table
    rules = [getattr(hm.rules, rule.kind)(**rule.options) for rule in plan.rules]
    options = {"costs": "cost", "threads": threads, "seed": seed}
    old = hm.solve(rows, rules=rules, **options)
    keys = list(old.rows[["nurse", "day", "shift"]].itertuples(index=False, name=None))
    nurse, day, _ = random.Random(seed).choice(keys)
    ill: dict[str, Any] = {"where": {"nurse": [nurse], "day": [day]}, "most": 0}
    again = [*rules, hm.rules.Count(**ill), hm.rules.Changes(old, penalty=20)]
    new, seconds = timed(hm.solve, rows, rules=again, **options)
    kept = {"per": ["nurse", "day", "shift"], "least": dict.fromkeys(keys, 1), "under": 20}
    question = rulebook.Plan(rows, plan.rules + [rulebook.Rule("Count", **x) for x in (ill, kept)])
    answer, asking = timed(old.what_if, exclude=ill["where"], threads=threads, seed=seed)
    row = [name, seed, old.value, checked_cost(question, new.indices), new.bound, f"{seconds:.1f}"]
    row += [answer.extra, len(answer.removed), f"{asking:.1f}"]
    if peer_seconds:
        from plan_peer import PeerModel

        peer = PeerModel(rulebook, question)
        peer.start_from(old.indices.tolist())
        chosen = peer.solve(peer_seconds, threads, seed)
        row.append("none" if chosen is None else checked_cost(question, chosen))
    yield row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("list", nargs="?", type=Path, help="default: plans.csv in HYPERMATCH_DATA")
    add("--only", default="", help="a pattern that the name or the kind must contain")
    add("--time-limits", nargs="*", default=["10"], help="seconds, or 'default'")
    add("--seeds", nargs="*", type=int, default=[0, 1, 2], help="the table has their medians")
    add("--threads", type=int, default=2)
    add("--peer-seconds", type=float, help="also run CP-SAT, on the first seed")
    add("--scaling", action="store_true", help="measure larger wards instead")
    add("--mending", action="store_true", help="plan the rosters again after an illness instead")
    given = parser.parse_args()
    if given.scaling:
        header = ["Nurses", "days", "s", "cost", "bound", "gap for each nurse and day", "MB"]
        table("plan-scaling", header, scaling(given.seeds, given.threads))
        return
    path = given.list or Path(os.environ["HYPERMATCH_DATA"]) / "plans.csv"
    sys.path.append(str(path.resolve().parent.parent))

    chosen_problems = [x for x in problems(path) if re.search(given.only, f"{x[0]} {x[1]}")]
    if given.mending:
        header = [
            "Input",
            "seed",
            "before",
            "after",
            "bound",
            "s",
            "what_if: extra",
            "removed",
            "s",
        ]
        rosters = ((name, load()) for name, kind, _, load in chosen_problems if kind == "roster")
        runs = (
            mending(name, plan, seed, given.threads, given.peer_seconds)
            for name, plan in rosters
            for seed in given.seeds
        )
        header += ["CP-SAT"] * bool(given.peer_seconds)
        table("plan-mending", header, itertools.chain.from_iterable(runs))
        return

    def rows() -> Rows:
        for name, _, best, load in chosen_problems:
            plan, row = load(), [name, f"{best:.7g}"]
            for limit in given.time_limits:
                seconds = None if limit == "default" else float(limit)
                runs = [ours(plan, best, seconds, given.threads, seed) for seed in given.seeds]
                cost, bound, seconds, rate = map(median, zip(*runs, strict=True))
                row += [f"{cost:.7g}", f"{bound:.7g}", f"{seconds:.1f}", f"{rate / 1e6:.1f}"]
            if given.peer_seconds:
                from plan_peer import PeerModel

                peer = PeerModel(importlib.import_module("rulebook"), plan)
                chosen = peer.solve(given.peer_seconds, given.threads, given.seeds[0])
                row.append("none" if chosen is None else f"{checked_cost(plan, chosen):.7g}")
            yield row

    header = [cell for x in given.time_limits for cell in (x, "bound", "s", "million moves/s")]
    table("plans", ["Input", "best known", *header, *["CP-SAT"] * bool(given.peer_seconds)], rows())


if __name__ == "__main__":
    main()
