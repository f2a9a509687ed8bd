"""Measures the README's table, and the tables of docs/peers.md on the way.

A row whose data or peer is not at hand is skipped, and named at the end.
"""

import argparse
import functools
import importlib.util
import math
import shutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import applications
import contest
import groups
import hypermatch as hm
import instances
import pairs
import plans
import small
import suite
from common import RESULTS, Options, remembered, spread, table
from plan_problem import problems
from plots import draw_excess
from suite_inputs import Entry, own_list

Row = list[str]


class Skipped(Exception):
    """Its text says what is lacking."""


def _need(module: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise Skipped(f'{module} is not installed; run pip install ".[bench]"')


def _by_seed(lists: Sequence[Sequence[float]], join: Callable[[Any], float]) -> list[float]:
    """From a list for each input, one number for each seed."""
    return list(map(join, zip(*lists, strict=True)))


def _excess(contests: list[plans.Contest], costs: Callable[[Any], list[float]]) -> list[float]:
    shares = [[100 * (x - one.best) / max(one.best, 1) for x in costs(one)] for one in contests]
    return _by_seed(shares, median)


def _contests(given: Options, kind: str) -> list[plans.Contest]:
    _need("ortools")
    chosen = problems(only=f" {kind}$")
    found = [plans.contest(x, given.calls, given.seeds, given.limits[-1]) for x in chosen]
    if not found:
        raise Skipped("its data is not at hand; run bench/public.py")
    return found


def _plans(given: Options, kind: str) -> Iterator[Row]:
    if given.quick and kind != "generated":
        raise Skipped("--quick uses no data")
    found, seconds = _contests(given, kind), given.limits[-1]
    cells, best = [], sum(one.best for one in found)
    for costs in (lambda one: one.costs(seconds), plans.Contest.peer_costs):
        lacking = median(_by_seed([np.isinf(costs(one)).tolist() for one in found], sum))
        cell = spread(_by_seed([costs(one) for one in found], sum))
        cell = spread(_excess(found, costs), ".1f") if kind == "roster" else cell
        none = f"no valid plan for {lacking:g} of them"
        cells.append(
            none if cell.startswith("none") else f"{cell}, with {none}" if lacking else cell
        )
    what = {
        "roster": "public nurse rosters in {:g} s: the median percent above the best known cost",
        "timetable": "public timetables in {:g} s: the total cost, whose best known is {:g}",
        "generated": "generated plans with rules in {:g} s: the total cost",
    }[kind]
    yield [f"{len(found)} {what.format(seconds, best)}", cells[0], "CP-SAT", cells[1]]


def _plan_pages(given: Options) -> Iterator[Row]:
    """The table and the picture of the runs that the rows above have made."""
    _need("ortools")
    only = " generated$" if given.quick else " (roster|timetable|generated)$"
    found = plans.report(problems(only=only), given.calls, given.seeds, given.limits[-1])
    panels = {}
    for kind in ("roster", "timetable"):
        if some := [one for one in found if one.kind == kind]:
            ours, theirs = {}, {}
            for x in given.limits:
                ours[x] = _excess(some, functools.partial(plans.Contest.costs, limit=x))
                until = x if x < given.limits[-1] else math.inf
                theirs[x] = _excess(
                    some, functools.partial(plans.Contest.peer_costs, seconds=until)
                )
            panels[f"{len(some)} {kind}s"] = {"hypermatch": ours, "CP-SAT": theirs}
    if panels:
        draw_excess(panels, RESULTS / "peers.png")
    yield from ()


def _suite(given: Options) -> Iterator[Row]:
    entries = [x for x in own_list() if x.kind == "generated" or not given.quick]
    entries = entries[::2] if given.quick else entries  # the smaller of each job
    build, peer = suite.Build(None, {"threads": 2}), suite.Peer("HiGHS", given.limits[-1])

    def runs(entry: Entry) -> tuple[list[suite.Outcome], list[suite.Outcome]]:
        own = [build(entry, seed=seed) for seed in given.seeds]
        return own, [peer(entry, seed) for seed in given.seeds]

    def kept(entry: Entry) -> list[list[suite.Outcome]]:
        key = [entry.model, given.seeds, peer.seconds]
        saved: Any = remembered(
            key, lambda: [[asdict(x) | {"stats": {}} for x in side] for side in runs(entry)]
        )
        return [[suite.Outcome(**x) for x in side] for side in saved]

    outcomes = {entry: kept(entry) for entry in entries}

    def close(some: list[Entry], side: int) -> str:
        return spread(_by_seed([[x.is_close(e) for x in outcomes[e][side]] for e in some], sum))

    def seconds(some: list[Entry], join: Callable[[Any], float]) -> str:
        return f"{median(_by_seed([[x.seconds for x in outcomes[e][0]] for e in some], join)):.1f}"

    def excess(some: list[Entry], side: int) -> str:
        return spread(
            _by_seed([[100 * x.excess(e) for x in outcomes[e][side]] for e in some], median), ".1f"
        )

    header = ["Kind", "inputs", "default call: near", "median excess, %", "median s", "longest s"]
    rows = (
        [
            kind,
            len(x),
            close(x, 0),
            excess(x, 0),
            seconds(x, median),
            seconds(x, max),
            close(x, 1),
            excess(x, 1),
        ]
        for kind, x in suite.by_kind(entries).items()
    )
    table("suite by kind", [*header, "HiGHS: near", "median excess, %"], rows)
    rows = (
        [e.name, spread([e.best]), excess([e], 0), seconds([e], max), excess([e], 1)]
        for e in entries
    )
    table("suite", ["Input", "best known", "excess, %", "s", "HiGHS: excess, %"], rows)
    yield [
        f"{len(entries)} models and jobs without rules: how many end within 3%, or one unit, "
        "of the best known",
        f"{close(entries, 0)} in a median of {seconds(entries, median)} s",
        peer.name,
        f"{close(entries, 1)} in {peer.seconds:g} s",
    ]


def _points(given: Options) -> Iterator[Row]:
    size = 300 if given.quick else 2000
    runs = groups.point_runs((3, size, 5), given.seeds)
    own, other = (
        f"{spread(runs[x + 'cost'], ',.0f')} in {median(runs[x + 's']):.1f} s"
        for x in ("", "peer ")
    )
    yield [
        f"The closest groups from three arms of {size:,} points: the total distance",
        own,
        "SciPy, arm by arm",
        other,
    ]


def _packing(given: Options) -> Iterator[Row]:
    _need("chszlablib")
    graph, seconds = instances.load("H_5"), given.limits[-1]

    def run(seed: int) -> list[float]:
        own, other = contest.ours(graph, None, seed), contest.theirs("CHILS", graph, seconds, seed)
        return [own.value or 0, own.seconds, other.value or 0]

    own, times, other = zip(
        *(remembered(["H_5", seconds, x], run, x) for x in given.seeds), strict=True
    )
    yield [
        "The most of 40,000 random triples that share no member",
        f"{spread(own)} in {median(times):.1f} s",
        "CHILS",
        f"{spread(other)} in {seconds:g} s",
    ]


def _pairing(given: Options) -> Iterator[Row]:
    if not (shutil.which("g++") and Path("/usr/include/lemon").exists()):
        raise Skipped("it needs g++ and Debian's liblemon-dev")

    def run(seed: int) -> list[float]:
        own, other = pairs.on_graph(*applications.neighbours(50_000, seed=seed))
        assert own[0] == other[0]
        return [own[1], other[1]]

    own, other = zip(*(remembered(["pairing", x], run, x) for x in given.seeds), strict=True)
    yield [
        "The best pairing of 50,000 points, with a proof: seconds",
        spread(own, ".2f"),
        "LEMON",
        spread(other, ".2f"),
    ]


def _matrix(given: Options) -> Iterator[Row]:
    _need("lap")
    import lap

    def run(seed: int) -> list[float]:
        matrices = list(np.random.default_rng(seed).random((200, 50, 50)))
        solvers: Any = [hm.linear_sum_assignment, functools.partial(lap.lapjv, return_cost=False)]
        return [1e6 * x for x in small.side_by_side(solvers, matrices)]

    own, other = zip(*(remembered(["matrix", x], run, x) for x in given.seeds), strict=True)
    yield [
        "Assignment on a 50 by 50 matrix of uniform costs: microseconds",
        spread(own, ".0f"),
        "lapx",
        spread(other, ".0f"),
    ]


SECTIONS: dict[str, Callable[[Options], Iterator[Row]]] = {
    "rosters": functools.partial(_plans, kind="roster"),
    "timetables": functools.partial(_plans, kind="timetable"),
    "generated": functools.partial(_plans, kind="generated"),
    "plans": _plan_pages,
    "suite": _suite,
    "points": _points,
    "packing": _packing,
    "pairing": _pairing,
    "matrix": _matrix,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="no data, one seed and short limits")
    parser.add_argument("--resume", action="store_true", help="keep the runs already measured")
    given = parser.parse_args()
    if unknown := set(given.sections) - set(SECTIONS):
        parser.error(f"unknown sections: {', '.join(unknown)}")
    given.seeds, given.limits = ([0], [1.0]) if given.quick else ([0, 1, 2], [1.0, 3.0, 10.0])
    given.calls = given.limits if given.quick else [None, *given.limits]
    rows, skipped = list[Row](), []
    for name in given.sections or SECTIONS:
        try:
            rows += SECTIONS[name](given)
        except Skipped as reason:
            skipped.append(f"Skipped {name}: {reason}.")
    table("headline", ["Problem", "hypermatch", "Peer", "Its result"], rows)
    print("", *skipped, sep="\n")


if __name__ == "__main__":
    main()
