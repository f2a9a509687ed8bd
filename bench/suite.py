"""The suite: one call on each problem of a list, checked and compared with the best value known.

The list is a CSV file with the columns `model`, `kind`, `group` and `best`. A model is an MPS file
beside the list, a call such as `job_instances.vans(300)`, or `instance:` and a name in
instances.py.
"""

import argparse
import json
import math
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np

from common import RESULTS, Rows, table
from suite_inputs import Entry, checked_cost, own_list, prices, read_list


@dataclass
class Outcome:
    cost: float = math.inf
    bound: float = -math.inf
    seconds: float = math.nan
    proven: bool = False
    remark: str = ""
    spent: float = 0
    stats: dict[str, Any] = field(default_factory=dict)

    def excess(self, entry: Entry) -> float:
        return (self.cost - entry.best) / max(abs(entry.best), 1)

    def is_close(self, entry: Entry) -> bool:
        return self.excess(entry) <= 0.03 or self.cost <= entry.best + 1


class Build:
    """hypermatch in a process of its own: the installed one, or the one in `folder`."""

    def __init__(self, folder: str | None, options: dict[str, Any], **settings: str | None) -> None:
        """`settings` are environment variables."""
        settings["PYTHONPATH"] = folder
        self._options = options
        self._worker = subprocess.Popen(
            [sys.executable, str(Path(__file__).with_name("suite_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {name: value for name, value in settings.items() if value},
        )

    def __call__(self, entry: Entry, budget: float | None = None, **options: Any) -> Outcome:
        """`budget` limits the total of the chosen rows' `prices`."""
        assert self._worker.stdin
        assert self._worker.stdout
        path = entry.arrays_path()
        request = {
            "model": entry.model,
            "path": str(path),
            "budget": budget,
            "options": self._options | options,
        }
        print(json.dumps(request), file=self._worker.stdin, flush=True)
        answer = json.loads(self._worker.stdout.readline())
        if "rows" not in answer:
            return Outcome(**answer)
        arrays, rows = dict(np.load(path)), answer.pop("rows")
        outcome = Outcome(
            checked_cost(arrays, rows), spent=float(prices(arrays)[rows].sum()), **answer
        )
        if budget is not None and outcome.spent > budget:
            raise AssertionError(f"{entry.name}: the answer spends more than {budget}")
        best = entry.best + 1e-7 * abs(entry.best) if budget is None else math.inf
        if outcome.bound > min(outcome.cost, best):
            raise AssertionError(f"{entry.name}: the bound {outcome.bound} is false")
        return outcome


@dataclass
class Peer:
    name: str
    seconds: float

    def __call__(self, entry: Entry, seed: int = 0) -> Outcome:
        from contest import last_answer

        answer = last_answer(self.name, entry.arrays_path(), self.seconds, seed)
        if isinstance(answer, str):
            return Outcome(remark=answer)
        try:
            cost = checked_cost(dict(np.load(entry.arrays_path())), answer["edges"])
        except AssertionError:
            return Outcome(remark="invalid")
        return Outcome(cost, seconds=answer["seconds"], proven=answer["proven"])


@cache
def _saved(name: str) -> Any:
    return json.loads((RESULTS / f"suite-{name}.json").read_text())


@dataclass
class Recorded:
    """The outcomes that an earlier run saved."""

    name: str

    def __call__(self, entry: Entry) -> Outcome:
        return Outcome(**_saved(self.name).get(entry.model, {"remark": "not run"}))


def cells(entry: Entry, outcome: Outcome) -> list[str]:
    seconds = "" if math.isnan(outcome.seconds) else f"{outcome.seconds:.2f}"
    if outcome.remark:
        return [outcome.remark, "", "", seconds]
    bound = "proven" if outcome.proven else f"{outcome.bound:.7g}"
    return [f"{outcome.cost:.7g}", f"{outcome.excess(entry):.2%}", bound, seconds]


def by_kind(entries: list[Entry]) -> dict[str, list[Entry]]:
    kinds = dict.fromkeys(entry.kind for entry in entries)
    parts = {kind: [entry for entry in entries if entry.kind == kind] for kind in kinds}
    usual = [entry for entry in entries if entry.group == "usual"]
    return parts | {"all usual": usual, "all": entries}


def summary(entries: list[Entry], outcomes: dict[str, dict[str, Outcome]]) -> Rows:
    for kind, some in by_kind(entries).items():
        for name, by_model in outcomes.items() if some else ():
            pairs = [(entry, by_model[entry.model]) for entry in some]
            times = [outcome.seconds for _, outcome in pairs if outcome.seconds > 0] or [math.nan]
            yield [
                kind,
                name,
                f"{sum(outcome.is_close(entry) for entry, outcome in pairs)} of {len(pairs)}",
                sum(outcome.proven for _, outcome in pairs),
                f"{median(outcome.excess(entry) for entry, outcome in pairs):.2%}",
                f"{geometric_mean(times):.3f}",
                f"{max(times):.2f}",
            ]


def subsolvers_used(outcomes: dict[str, Outcome]) -> Rows:
    totals: dict[str, list[float]] = {}
    for outcome in outcomes.values():
        for name, record in outcome.stats.get("ways", {}).items():
            total = totals.setdefault(name, [0, 0, 0, 0])
            for i, term in enumerate([1, record["gain"] > 0, record["seconds"], record["work"]]):
                total[i] += term
    for name, (ran, gained, seconds, work) in totals.items():
        yield [name, ran, gained, f"{seconds:.2f}", f"{1e9 * seconds / max(work, 1):.2f}"]


def common_arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    add = parser.add_argument
    add("list", nargs="?", type=Path, help="default: the models of public.csv, and jobs.csv")
    add("--only", default="", help="a pattern that the model, its kind or its group must contain")
    add("--skip", help="a pattern that they must not contain")
    add("--time-limit", type=float)
    add("--seed", type=int, default=0)
    add("--parameters", help="entries of core/parameters.hpp, as in 'batch_width=8,lns_stall=2e8'")
    add("--against", metavar="FOLDER", help="another build, from pip install --target FOLDER")
    return parser


def chosen_entries(given: argparse.Namespace) -> list[Entry]:
    return [
        entry
        for entry in (read_list(given.list) if given.list else own_list())
        if re.search(given.only, line := f"{entry.model} {entry.kind} {entry.group}")
        and not (given.skip and re.search(given.skip, line))
    ]


def parse() -> argparse.Namespace:
    parser = common_arguments(__doc__)
    add = parser.add_argument
    add("--threads", type=int, default=2)
    add("--ways", help="run only these subsolvers, or leave them out: 'tree', '-tree,-highs'")
    add("--peers", nargs="*", default=[], help="such as HiGHS, SCIP and CP-SAT")
    add("--peer-seconds", type=float, default=10)
    add("--save", metavar="NAME", help="keep this build's outcomes under a name")
    add("--recorded", nargs="*", default=[], metavar="NAME", help="show saved outcomes too")
    return parser.parse_args()


def main() -> None:
    given = parse()
    entries = chosen_entries(given)
    options = {"time_limit": given.time_limit, "seed": given.seed, "threads": given.threads}
    solvers: dict[str, Build | Peer | Recorded] = {
        "this": Build(
            None, options, HYPERMATCH_WAYS=given.ways, HYPERMATCH_PARAMETERS=given.parameters
        )
    }
    if given.against:
        solvers["other"] = Build(given.against, options)
    solvers |= {name: Peer(name, given.peer_seconds) for name in given.peers}
    solvers |= {name: Recorded(name) for name in given.recorded}
    outcomes: dict[str, dict[str, Outcome]] = {name: {} for name in solvers}

    def rows() -> Iterator[list[str]]:
        for entry in entries:
            row = [entry.name, f"{entry.best:.7g}"]
            for name, solver in solvers.items():
                outcomes[name][entry.model] = solver(entry)
                row += cells(entry, outcomes[name][entry.model])
            yield row

    header = [cell for name in solvers for cell in (name, "excess", "bound", "s")]
    table("suite", ["Input", "best known", *header], rows())
    header = ["within 3% or 1", "proven", "median excess", "geometric mean, s", "slowest, s"]
    table("suite by kind", ["Kind", "solver", *header], summary(entries, outcomes))
    header = ["Subsolver", "inputs", "with a gain", "seconds", "ns a step"]
    table("suite by subsolver", header, subsolvers_used(outcomes["this"]))
    names = {"this": given.save, "other": given.save and f"{given.save}-other"}
    for solver, name in (names | {peer: peer for peer in given.peers}).items():
        if name and solver in outcomes:
            path = RESULTS / f"suite-{name}.json"
            saved = json.loads(path.read_text()) if path.exists() else {}
            saved |= {model: asdict(outcome) for model, outcome in outcomes[solver].items()}
            path.write_text(json.dumps(saved))


if __name__ == "__main__":
    main()
