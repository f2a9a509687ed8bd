"""Packing, beside CHILS, KaMIS, HeiHGM, HiGHS, SCIP and CP-SAT. Every answer is verified."""

import argparse
import json
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from statistics import median

import hypermatch as hm
import instances
from common import RESULTS, Options, Rows, resumable, run_sections, table, verdict
from contest import ONE_THREAD, Outcome, field, ours, theirs
from plots import Curves, draw_curves

PEERS = ("CHILS", "KaMIS", "HeiHGM", "HiGHS", "SCIP", "CP-SAT")
HEADER = ["Input", "default call", "its bound", "10 s", *PEERS, "target"]
DEFAULT_VALUES = {"rides(3000, 1000)": 2_431_000, "tracking(3000)": 14_733}
DEFAULT_PROOFS = ("ALMANAC", "kidney")
LONG_VALUES = {"rides(3000, 1000)": 2_435_500}
LONG_PROOFS = ("tracking(3000)", "rides(500, 150)")


def _contest(section: str, names: list[str], seed: int) -> None:
    """The default call, and 10 s of ours, against 10 s of theirs."""

    def row(name: str) -> list[object]:
        graph = instances.load(name, seed)
        default, long = ours(graph, None, seed), ours(graph, 10, seed)
        others = field(list(PEERS), graph, 10, seed)
        first, last, *values = (run.value or 0 for run in (default, long, *others))
        checks = [
            last >= max(values) - 1e-6,
            default.proven or not name.startswith(DEFAULT_PROOFS),
            long.proven or name not in LONG_PROOFS,
            first >= values[0] - 1e-6 or not name.startswith(("pb_", "in601")),
            seed > 0 or (first >= DEFAULT_VALUES.get(name, 0) and last >= LONG_VALUES.get(name, 0)),
        ]
        return [name, default.timed(), Outcome(default.bound), long, *others, verdict(all(checks))]

    table(section, HEADER, resumable(section, names, row))


def families(options: Options) -> None:
    names = instances.available([*instances.FAMILIES, *instances.VARIANTS], options.only)
    _contest("families", names, options.seed)


def public(options: Options) -> None:
    _contest("public", instances.available(instances.PUBLIC, options.only), options.seed)


def applications(options: Options) -> None:
    names = instances.available(instances.APPLICATIONS, options.only)
    _contest("applications", names, options.seed)


def _values(solver: str, graph: hm.Hypergraph, seconds: float, seeds: int) -> list[float]:
    """One for each seed, with 0 for no answer. Runs of a one-thread peer go two at a time."""
    if solver not in PEERS:
        return [ours(graph, seconds, seed).value or 0 for seed in range(seeds)]
    with ThreadPoolExecutor(2 if solver in ONE_THREAD else 1) as pool:
        runs = pool.map(lambda seed: theirs(solver, graph, seconds, seed), range(seeds))
        return [run.value or 0 for run in runs]


def curves(options: Options) -> None:
    """Value against time: medians over the same seeds."""
    names = instances.available(options.only or ["H_5", "cats arbitrary"])
    measured: Curves = {}

    def rows() -> Rows:
        for name in names:
            graph = instances.load(name)
            for solver in ["hypermatch", *PEERS]:
                runs = [_values(solver, graph, s, options.seeds) for s in options.seconds]
                measured.setdefault(name, {})[solver] = runs
                yield [name, solver, *(Outcome(median(values) or None) for values in runs)]

    table("curves", ["Input", "Solver", *(f"{s:g} s" for s in options.seconds)], rows())
    (RESULTS / "curves.json").write_text(json.dumps(measured))
    draw_curves(measured, options.seconds, RESULTS / "curves.png")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", help="an input's name (repeatable)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seeds", type=int, default=3, help="for the curves")
    parser.add_argument(
        "--seconds", type=float, nargs="+", default=[0.1, 1, 10], help="for the curves"
    )
    print(
        *(f"{n} {version(n)}" for n in ("chszlablib", "highspy", "pyscipopt", "ortools")), sep=", "
    )
    run_sections({f.__name__: f for f in (families, public, applications, curves)}, parser)
