"""What the child process runs. It imports nothing of the package, so that it starts quickly."""

import math
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

Send = Callable[[object], None]

_BRIEF_NODES = 100
_BRIEF_POLLS = 150
_LARGEST_COST = 2**17
"""HiGHS's tolerances are absolute, and it calls costs above 10^6 excessive."""
_DUAL_TOLERANCE = 1e-7
"""HiGHS's default, for each column and each row."""


def _scale(largest: float, step: float) -> float:
    """A power of two, so that no weight is rounded, and whole ones stay whole if they can."""
    if step > 0 and largest * (whole := 1 / _last_bit(step)) <= _LARGEST_COST:
        return whole
    return math.ldexp(_LARGEST_COST, min(-math.frexp(largest)[1], 1000))


def _last_bit(step: float) -> float:
    numerator, denominator = step.as_integer_ratio()
    return (numerator & -numerator) / denominator


def prove(task: Any, brief: bool, send: Callable[[list[int], float], None]) -> str:
    """Sends matchings and true bounds. Returns why a finished search is no proof, if it is none."""
    import highspy
    import numpy as np

    (offsets, pins, weights, capacities), minimums, amounts, start, step = task
    edges, vertices = len(weights), len(capacities)
    largest = float(np.abs(weights).max()) or 1.0
    scale = _scale(largest, step)
    tolerance = 1e-6 if largest * scale <= 1e4 else 1e-9
    # A reduced cost may be wrong by one tolerance for each unit by which a column or a load can
    # change, and a comparison with the incumbent by the other, for a column of any cost.
    loads = float(np.minimum(capacities, np.bincount(pins, amounts, vertices)).sum())
    error = (_DUAL_TOLERANCE * (edges + loads) + tolerance) / scale + tolerance * largest
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    options["mip_feasibility_tolerance"] = tolerance
    # The engine's start is better than what HiGHS's own heuristics find.
    for heuristic in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):
        options[f"mip_heuristic_run_{heuristic}"] = len(start) == 0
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
        np.where(minimums > 0, minimums, -np.inf),
        capacities.astype(float),
        offsets[:-1].astype(np.int32),
        pins.astype(np.int32),
        amounts.astype(float),
        np.ones(edges, np.int32),
    )
    if len(start):
        values = np.zeros(edges)
        values[start] = 1
        highs.setSolution(edges, np.arange(edges, dtype=np.int32), values)
    best_bound, polls = math.inf, 0

    def report(solution: Any, dual_bound: float) -> None:
        nonlocal best_bound
        bound = -dual_bound / scale
        bound += error + 1e-13 * abs(bound)
        chosen = np.flatnonzero(np.asarray(solution) > 0.5).tolist()
        if chosen or bound < best_bound:
            best_bound = min(best_bound, bound)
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
    if status == statuses.kInfeasible and len(start) == 0:
        send([], -math.inf)
        return ""
    if status not in (statuses.kOptimal, statuses.kSolutionLimit, statuses.kInterrupt):
        raise RuntimeError(highs.modelStatusToString(status))
    found, info = highs.getSolution(), highs.getInfo()
    solution = np.asarray(found.col_value) if found.value_valid else np.zeros(edges)
    # Its incumbent is whole only to a tolerance, and it may have pruned by that value.
    weight = math.fsum(weights[solution > 0.5])
    error += abs(math.fsum(weights * solution) - weight)
    report(solution, info.mip_dual_bound)
    if status != statuses.kOptimal or best_bound - weight < (step or 1e-9 * abs(weight)):
        return ""
    return f"with weights up to {largest:g}, HiGHS's tolerances leave {error:.3g} in doubt"


def prove_all(send: Send, tasks: list[Any], brief: bool) -> None:
    for number, task in enumerate(tasks):

        def tell(edges: list[int], bound: float, number: int = number) -> None:
            send((number, edges, bound))

        if doubt := prove(task, brief, tell):
            send(doubt)


def _quiet_highs(log: str) -> Any:
    import highspy

    highs = highspy.Highs()
    for name, value in (("log_to_console", False), ("log_file", log), ("infinite_cost", 1e300)):
        highs.setOptionValue(name, value)
    return highs


def read_model(send: Send, path: str, log: str) -> None:
    """Sends the model as plain arrays, or nothing if the log says why not."""
    import highspy
    import numpy as np

    highs = _quiet_highs(log)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        return
    model = highs.getModel()
    lp, vectors = model.lp_, ("col_cost_", "col_lower_", "col_upper_", "row_lower_", "row_upper_")
    fields: dict[str, Any] = {
        name.rstrip("_"): np.array(getattr(lp, name), float) for name in vectors
    }
    fields |= {
        name: np.array(getattr(lp.a_matrix_, f"{name}_")) for name in ("start", "index", "value")
    }
    kinds, integrality = highspy.HighsVarType, lp.integrality_

    def of_kind(*wanted: Any) -> Any:
        return np.array([kind in wanted for kind in integrality] or [False] * lp.num_col_, bool)

    send(
        fields
        | {
            "integer": of_kind(kinds.kInteger, kinds.kSemiInteger),
            "semi": of_kind(kinds.kSemiContinuous, kinds.kSemiInteger),
            "columns": list(lp.col_names_),
            "rows": list(lp.row_names_),
            "maximize": lp.sense_ == highspy.ObjSense.kMaximize,
            "offset": lp.offset_,
            "quadratic": model.hessian_.dim_ > 0,
        }
    )


def write_model(send: Send, path: str, log: str, fields: dict[str, Any]) -> None:
    """Takes what `read_model` gives, and sends what that makes of the file."""
    import highspy

    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(fields["columns"]), len(fields["rows"])
    for name in ("col_cost", "col_lower", "col_upper", "row_lower", "row_upper"):
        setattr(lp, f"{name}_", fields[name])
    for name in ("start", "index", "value"):
        setattr(lp.a_matrix_, f"{name}_", fields[name])
    lp.integrality_ = [highspy.HighsVarType.kInteger] * lp.num_col_
    lp.col_names_, lp.row_names_ = fields["columns"], fields["rows"]
    lp.sense_ = highspy.ObjSense.kMaximize if fields["maximize"] else highspy.ObjSense.kMinimize
    highs = _quiet_highs(log)
    if highspy.HighsStatus.kError not in (highs.passModel(lp), highs.writeModel(path)):
        read_model(send, path, f"{log}.check")


def main(greeting: str) -> None:
    channel, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)
    channel.write(f"\n{greeting}\n".encode())

    def post(kind: str, content: object = None) -> None:
        try:
            with lock:
                pickle.dump((kind, content), channel)
                channel.flush()
        except OSError:  # the parent is gone
            os._exit(0)

    def beat() -> None:
        """Shows that the work goes on, by the time that it uses."""
        parent, used = os.getppid(), -1.0
        while os.getppid() == parent:
            before, used = used, time.process_time() - time.thread_time()
            if used > before + 1e-3:
                post("alive")
            time.sleep(0.5)
        os._exit(0)

    threading.Thread(target=beat, daemon=True).start()
    try:
        job, arguments = pickle.load(sys.stdin.buffer)
        globals()[job](lambda item: post("item", item), *arguments)
        post("done")
    except Exception as error:
        post("error", f"{type(error).__name__}: {error}")
    os._exit(0)


if __name__ == "__main__":
    main(globals()["GREETING"])
