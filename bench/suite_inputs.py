"""The inputs of the suite as plain arrays, read without hypermatch so that they can check it."""

import ast
import csv
import hashlib
import importlib
import math
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import public
from common import RESULTS

Arrays = dict[str, NDArray[Any]]
UNLIMITED = 2**31 - 1


@dataclass(frozen=True)
class Entry:
    """A line of a list. Every problem is minimised, so a packing has a negative value."""

    model: str
    kind: str
    group: str
    best: float
    folder: Path

    @property
    def name(self) -> str:
        return Path(self.model).name.removesuffix(".gz").removesuffix(".mps")

    def arrays_path(self) -> Path:
        """A file with the arrays, made once."""
        key = hashlib.sha256(self.model.encode()).hexdigest()[:16]
        path = RESULTS / "suite" / f"{key}.npz"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            np.savez(path, allow_pickle=False, **self._arrays())
        return path

    def _arrays(self) -> Arrays:
        if self.model.startswith("instance:"):
            return _of_instance(self.model.removeprefix("instance:"))
        if self.model.endswith(")"):
            return _of_call(self.model, self.folder)
        return _of_model(self.folder / self.model)


def own_list() -> list[Entry]:
    """The public models that are at hand, and the generated jobs."""
    rows = [row for row in public.listed() if row["group"] in ("usual", "hard")]
    models = [
        Entry(x["file"], x["kind"], x["group"], float(x["best"]), public.folder()) for x in rows
    ]
    at_hand = [entry for entry in models if (entry.folder / entry.model).exists()]
    return at_hand + read_list(Path(__file__).with_name("jobs.csv"))


def read_list(path: Path) -> list[Entry]:
    with open(path, newline="") as file:
        return [
            Entry(row["model"], row["kind"], row["group"], float(row["best"]), path.parent)
            for row in csv.DictReader(file)
        ]


def _of_instance(name: str) -> Arrays:
    import instances

    graph = instances.load(name)._built.graph
    offsets, pins, weights, capacities = graph.arrays()[:4]
    limits = {"capacities": capacities, "minimums": graph.minimums()}
    return {
        "offsets": offsets,
        "pins": pins,
        "weights": weights,
        "amounts": graph.amounts(),
    } | limits


def _of_call(call: str, folder: Path) -> Arrays:
    """`module.function(numbers)`, from a module beside the list or in the folder above it."""
    name, arguments = call.removesuffix(")").split("(")
    module, function = name.split(".")
    sys.path += [str(folder), str(folder.parent)]
    job = getattr(importlib.import_module(module), function)(*ast.literal_eval(f"[{arguments}]"))
    members = sorted({member for row in job.sets for member in row}, key=repr)
    ids = {member: v for v, member in enumerate(members)}
    rows = [
        sorted((ids[member], row[member] if isinstance(row, dict) else 1) for member in row)
        for row in job.sets
    ]
    cells = np.array([cell for row in rows for cell in row])
    return {
        "offsets": np.cumsum([0, *map(len, rows)]),
        "pins": cells[:, 0],
        "amounts": cells[:, 1].astype(float),
        "weights": 0 - job.costs,
        "minimums": np.array([job.minimums.get(member, 0) for member in members], float),
        "capacities": np.array([min(job.capacities.get(m, 1), UNLIMITED) for m in members], float),
    }


def _of_model(path: Path) -> Arrays:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    lp = highs.getLp()
    pins, values = np.array(lp.a_matrix_.index_), np.array(lp.a_matrix_.value_)
    # A row whose coefficients are all equal counts columns.
    least, most = np.full(lp.num_row_, math.inf), np.full(lp.num_row_, -math.inf)
    np.minimum.at(least, pins, values)
    np.maximum.at(most, pins, values)
    scale = np.where(least == most, most, np.where(most < 0, -1.0, 1.0))
    ends = np.sort([np.array(lp.row_lower_) / scale, np.array(lp.row_upper_) / scale], axis=0)
    ends = np.where(least == most, [np.ceil(ends[0] - 1e-9), np.floor(ends[1] + 1e-9)], ends)
    if (np.array(lp.col_lower_) != 0).any() or (np.array(lp.col_upper_) < 1).any():
        raise ValueError(f"{path} has fixed columns")
    sign = 1 if lp.sense_ == highspy.ObjSense.kMaximize else -1
    return {
        "offsets": np.array(lp.a_matrix_.start_),
        "pins": pins,
        "amounts": values / scale[pins],
        "weights": 0 + sign * np.array(lp.col_cost_),
        "minimums": ends[0].clip(0),
        "capacities": ends[1].clip(None, UNLIMITED),
    }


def prices(arrays: Arrays) -> NDArray[Any]:
    """A random price from 2 to 49 for each row, on which a budget can be put."""
    return np.random.default_rng(0).integers(2, 50, len(arrays["weights"]))


def checked_cost(arrays: Arrays, rows: list[int]) -> float:
    """The cost of an answer. It raises an error if the answer breaks a limit."""
    times = np.bincount(np.array(rows, int), minlength=len(arrays["weights"]))
    used = np.repeat(times, np.diff(arrays["offsets"]).astype(int)) * arrays["amounts"]
    loads = np.bincount(arrays["pins"], used, len(arrays["capacities"]))
    broken = (loads > arrays["capacities"] + 1e-7) | (loads < arrays["minimums"] - 1e-7)
    if times.max(initial=0) > 1 or broken.any():
        raise AssertionError("the answer is not a matching")
    return 0 - math.fsum(arrays["weights"][rows])
