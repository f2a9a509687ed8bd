"""The child process of `_highs`: reads tasks from standard input, and writes what HiGHS finds."""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any

_BRIEF_NODES = 100
_BRIEF_POLLS = 150


def prove(task: Any, brief: bool, send: Callable[[list[int], float], None]) -> None:
    import highspy
    import numpy as np

    (offsets, pins, weights, capacities), start = task
    edges, vertices = len(weights), len(capacities)
    # HiGHS's tolerances are absolute, so awkward weights are scaled, exactly, to about 10^5.
    whole = bool((weights == np.floor(weights)).all())
    scale = 1.0 if whole and weights.max() < 1e9 else 2.0 ** (17 - math.frexp(weights.max())[1])
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    if weights.max() * scale > 1e4:
        options["mip_feasibility_tolerance"] = 1e-9
    # The engine's start is better than what HiGHS's own heuristics find.
    for heuristic in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):
        options[f"mip_heuristic_run_{heuristic}"] = False
    if brief:
        options["mip_max_nodes"] = _BRIEF_NODES
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(
        edges,
        vertices,
        len(pins),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        -scale * weights,
        np.zeros(edges),
        np.ones(edges),
        np.full(vertices, -np.inf),
        capacities.astype(float),
        offsets[:-1].astype(np.int32),
        pins.astype(np.int32),
        np.ones(len(pins)),
        np.ones(edges, np.int32),
    )
    values = np.zeros(edges)
    values[start] = 1
    highs.setSolution(edges, np.arange(edges, dtype=np.int32), values)
    least = float(weights[start].sum())
    best_bound, polls = math.inf, 0

    def report(solution: Any, dual_bound: float, closed: bool = False) -> None:
        nonlocal best_bound
        bound = -dual_bound / scale
        # HiGHS works to about 1e-6; with whole weights that must not cost a unit of the bound.
        bound += whole * (1e-4 + 1e-6 / scale) + (0 if closed else 1e-7 * abs(bound))
        chosen = np.flatnonzero(np.asarray(solution) > 0.5).tolist()
        # A bound below the start can only be a numerical failure.
        better = least * (1 - 1e-9) <= bound < best_bound
        best_bound = max(bound, least) if better else best_bound
        if chosen or better:
            send(chosen, best_bound)

    def poll(event: Any) -> None:
        nonlocal polls
        polls += 1
        if not brief:
            report([], event.data_out.mip_dual_bound)
        elif polls > _BRIEF_POLLS:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(poll)
    if not brief:  # a brief run reports once, so that timing cannot change the result
        highs.cbMipImprovingSolution.subscribe(
            lambda event: report(event.data_out.mip_solution, -math.inf)
        )
    highs.run()
    status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
    if status not in (statuses.kOptimal, statuses.kSolutionLimit, statuses.kInterrupt):
        raise RuntimeError(highs.modelStatusToString(status))
    report(
        highs.getSolution().col_value, highs.getInfo().mip_dual_bound, status == statuses.kOptimal
    )


def main() -> None:
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(item: object) -> None:
        pickle.dump(item, channel)
        channel.flush()

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    try:
        tasks, brief = pickle.load(sys.stdin.buffer)
        threading.Thread(target=end_with_parent, daemon=True).start()
        for number, task in enumerate(tasks):

            def tell(edges: list[int], bound: float, number: int = number) -> None:
                send((number, edges, bound))

            prove(task, brief, tell)
        send("")
    except Exception as error:
        send(f"{type(error).__name__}: {error}")
    os._exit(0)


if __name__ == "__main__":
    main()
