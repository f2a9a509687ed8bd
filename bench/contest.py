"""One run of hypermatch or of a peer on a hypergraph, with its answer verified."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import hypermatch as hm

ONE_THREAD = ("KaMIS", "HeiHGM", "SCIP", "CFT")


@dataclass
class Outcome:
    value: float | None = None
    seconds: float = 0
    proven: bool = False
    remark: str = "no answer"
    bound: float = 0

    def __str__(self) -> str:
        if self.value is None:
            return self.remark
        value = f"{self.value:,.{0 if self.value % 1 == 0 or self.value > 50_000 else 2}f}"
        return value + f" (proof {self.time()})" * self.proven

    def time(self) -> str:
        return f"{self.seconds:.{3 if self.seconds < 0.1 else 2 if self.seconds < 3 else 1}f} s"

    def timed(self) -> str:
        return str(self) if self.proven else f"{self} ({self.time()})"


def ours(graph: hm.Hypergraph, seconds: float | None, seed: int = 0) -> Outcome:
    try:
        matching = hm.solve(graph, time_limit=seconds, seed=seed, threads=2)
    except hm.Uncovered as error:
        return Outcome(seconds=error.best.seconds)
    hm.verify(graph, matching)
    return Outcome(matching.value, matching.seconds, matching.is_optimal, bound=matching.bound)


def last_answer(name: str, problem: Path, seconds: float, seed: int = 0) -> dict[str, Any] | str:
    """The peer's last answer, or why there is none. It is killed if it overruns by 20% and a
    second."""
    script = Path(__file__).with_name("peer.py")
    command = [sys.executable, str(script), name, str(problem), str(seconds), str(seed)]
    threads = {"OMP_NUM_THREADS": "1" if name in ONE_THREAD else "2"}
    last, remark = "", "no answer"
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | threads
    ) as child:
        cap = threading.Timer(1.2 * seconds + 1, child.kill)
        for line in child.stdout or ():
            if line == "ready\n":
                cap.start()
            elif line in ("n/a\n", "too large\n"):
                remark = line.strip()
            elif line.startswith('{"edges"') and line.endswith("\n"):
                last = line
        cap.cancel()
    if last:
        return dict(json.loads(last))
    return remark if child.returncode in (0, -9) else "failed"


def theirs(name: str, graph: hm.Hypergraph, seconds: float, seed: int = 0) -> Outcome:
    engine = graph._built.graph
    offsets, pins, weights, capacities = engine.arrays()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.npz")
        limits = {"capacities": capacities, "minimums": engine.minimums()}
        np.savez(path, offsets=offsets, pins=pins, weights=weights, allow_pickle=False, **limits)
        answer = last_answer(name, path, seconds, seed)
    if isinstance(answer, str):
        return Outcome(remark=answer)
    try:
        hm.verify(graph, answer["edges"])
    except hm.InputError:
        return Outcome(remark="invalid")
    value = float(engine.weights_of(np.array(answer["edges"], np.uint32)).sum())
    return Outcome(value, answer["seconds"], answer["proven"])


def field(
    names: Sequence[str], graph: hm.Hypergraph, seconds: float, seed: int = 0
) -> list[Outcome]:
    """Peers of one thread run two at a time."""
    with ThreadPoolExecutor(2) as pool:
        serial = {n: pool.submit(theirs, n, graph, seconds, seed) for n in names if n in ONE_THREAD}
    return [serial[n].result() if n in serial else theirs(n, graph, seconds, seed) for n in names]
