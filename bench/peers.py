"""Compares hypermatch with CHILS, KaMIS, HeiHGM, HiGHS and CP-SAT, verifying every answer."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np

import hypermatch as hm
import instances
from common import RESULTS, Options, Rows, run_sections, table, verdict
from peer import PEERS
from plots import Curves, draw_curves

ONE_THREAD = ("KaMIS", "HeiHGM")


@dataclass
class Outcome:
    value: float = 0
    seconds: float = 0
    proven: bool = False
    remark: str = ""

    def __str__(self) -> str:
        seconds = f"{self.seconds:.{3 if self.seconds < 1 else 1}f}"
        return self.remark or f"{self.value:,.0f}" + f" (proof {seconds} s)" * self.proven


def ours(graph: hm.Hypergraph, seconds: float | None, seed: int = 0) -> Outcome:
    matching = hm.solve(graph, time_limit=seconds, seed=seed, threads=2)
    hm.verify(graph, matching)
    return Outcome(matching.weight, matching.seconds, matching.is_optimal)


def theirs(name: str, graph: hm.Hypergraph, seconds: float, seed: int = 0) -> Outcome:
    """The peer's last answer. It is killed if it overruns by 20% and a second."""
    offsets, pins, weights, capacities = graph._built.graph.arrays()
    outcome = Outcome(remark="no answer")
    with tempfile.NamedTemporaryFile(suffix=".npz") as file:
        np.savez(file.name, offsets=offsets, pins=pins, weights=weights, capacities=capacities)
        command = [
            sys.executable,
            str(Path(__file__).with_name("peer.py")),
            name,
            file.name,
            str(seconds),
            str(seed),
        ]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=os.environ | {"OMP_NUM_THREADS": "2"}
        ) as child:
            cap = threading.Timer(1.2 * seconds + 1, child.kill)
            last = ""
            for line in child.stdout or ():
                if line == "ready\n":
                    cap.start()
                elif line in ("n/a\n", "too large\n"):
                    outcome.remark = line.strip()
                elif line.startswith('{"edges"') and line.endswith("\n"):
                    last = line
            cap.cancel()
    if not last:
        return outcome if child.returncode in (0, -9) else Outcome(remark="failed")
    answer = json.loads(last)
    try:
        hm.verify(graph, answer["edges"])
    except hm.InputError:
        return Outcome(remark="invalid")
    return Outcome(float(weights[answer["edges"]].sum()), answer["seconds"], answer["proven"])


def all_peers(graph: hm.Hypergraph) -> list[Outcome]:
    """10 s each. KaMIS and HeiHGM use one thread, so they run side by side."""
    with ThreadPoolExecutor(2) as pool:
        serial = {name: pool.submit(theirs, name, graph, 10) for name in ONE_THREAD}
    return [serial[name].result() if name in serial else theirs(name, graph, 10) for name in PEERS]


def _chosen(options: Options, names: Sequence[str]) -> list[str]:
    available = [
        name for name in names if name not in instances.PUBLIC or instances.has_public_data()
    ]
    return [name for name in available if not options.only or name in options.only]


def families(options: Options) -> None:
    """0.2 s of ours against 10 s of theirs."""

    def rows() -> Rows:
        for name in _chosen(options, [*instances.FAMILIES, *instances.VARIANTS]):
            graph = instances.load(name)
            quick = [ours(graph, 0.2, seed).value for seed in range(5)]
            full, others = ours(graph, 10), all_peers(graph)
            best = max(other.value for other in others)
            yield [
                name,
                f"{min(quick):,.0f} to {max(quick):,.0f}",
                full,
                *others,
                verdict(min(*quick, full.value) >= best),
            ]

    table(
        "families",
        ["Input", "hypermatch, 0.2 s", "hypermatch, 10 s", *PEERS, "no peer ahead"],
        rows(),
    )


def public(options: Options) -> None:
    """The default call, and 10 s of ours, against 10 s of theirs."""

    def rows() -> Rows:
        for name in _chosen(options, list(instances.PUBLIC)):
            graph, known = instances.load(name), instances.PUBLIC[name][2]
            default, full, others = (
                ours(graph, None),
                ours(graph, 10),
                all_peers(graph),
            )
            best = max(known, *(other.value for other in others))
            shown = f"{default}" + f" ({default.seconds:.2f} s)" * (not default.proven)
            yield [name, f"{known:,}", shown, full, *others, verdict(full.value >= best - 1e-6)]

    table(
        "public",
        ["Input", "known", "default call", "hypermatch, 10 s", *PEERS, "none ahead"],
        rows(),
    )


def proofs(options: Options) -> None:
    def rows() -> Rows:
        for name in _chosen(options, ["Last.fm", "FB15k", "splatt"]):
            graph = instances.load(name)
            default, highs = ours(graph, None), theirs("HiGHS", graph, 120)
            ratio = highs.seconds / default.seconds
            yield [name, default, highs, f"{ratio:.0f}", verdict(default.proven and ratio >= 10)]

    table("proofs", ["Input", "default call", "HiGHS", "ratio", "at least 10"], rows())


def _values(solver: str, graph: hm.Hypergraph, seconds: float, seeds: int) -> list[float]:
    """One for each seed, with 0 for no answer. Runs of a one-thread peer go two at a time."""
    if solver not in PEERS:
        return [ours(graph, seconds, seed).value for seed in range(seeds)]
    with ThreadPoolExecutor(2 if solver in ONE_THREAD else 1) as pool:
        return list(pool.map(lambda seed: theirs(solver, graph, seconds, seed).value, range(seeds)))


def _spread(values: list[float]) -> str:
    answers = [value for value in values if value]
    if not answers:
        return "no answer"
    ends = dict.fromkeys(f"{value:,.0f}" for value in (min(answers), max(answers)))
    return " to ".join(ends) + f" ({len(answers)} of {len(values)})" * (len(answers) < len(values))


def curves(options: Options) -> None:
    """Value against time, with the range over seeds."""
    names = options.only or _chosen(options, ["H_5", "ICEWS", "pb_1000rnd0700", "cats arbitrary"])
    measured: Curves = {}

    def rows() -> Rows:
        for name in names:
            graph = instances.load(name)
            for solver in ["hypermatch", *PEERS]:
                runs = [_values(solver, graph, s, options.seeds) for s in options.seconds]
                measured.setdefault(name, {})[solver] = runs
                yield [name, solver, *map(_spread, runs)]

    table("curves", ["Input", "Solver", *(f"{s:g} s" for s in options.seconds)], rows())
    (RESULTS / "curves.json").write_text(json.dumps(measured))
    draw_curves(measured, options.seconds, RESULTS / "peers.png")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", help="an input's name (repeatable)")
    parser.add_argument("--seeds", type=int, default=3, help="for the curves")
    parser.add_argument(
        "--seconds", type=float, nargs="+", default=[0.1, 1, 10], help="for the curves"
    )
    print(
        ", ".join(
            f"{name} {version(name)}" for name in ("hypermatch", "chszlablib", "highspy", "ortools")
        )
    )
    run_sections({f.__name__: f for f in (families, public, proofs, curves)}, parser)
