"""Speed, memory and punctuality of the heuristics and the default call."""

import argparse
import os
import signal
import threading
import time
from statistics import mean, median
from typing import Any

import numpy as np

import hypermatch as hm
import instances
from common import (
    HEURISTICS,
    RESULTS,
    Options,
    Rows,
    fastest,
    kernel_seconds,
    measured,
    run_sections,
    table,
    timed,
    verdict,
)
from hypermatch import generators


def heuristics(options: Options) -> None:
    def rows() -> Rows:
        from chszlablib import HyperGraph, IndependenceProblems

        edges = generators.k_out(10_000, 3, 8)
        graph = hm.Hypergraph.from_tuples(edges)
        default = min(
            (hm.solve(graph, method="karp-sipser-scaling") for _ in range(3)),
            key=lambda m: m.seconds,
        )
        literal = hm.solve(graph, method=hm.KarpSipserScaling(literal=True))
        ratio, loss = literal.seconds / default.seconds, (literal.size - default.size) / 10_000
        yield [
            "8-out: default scaling against the literal form",
            "100x",
            f"{ratio:.0f}x ({default.seconds:.2f} s, {literal.seconds:.0f} s)",
            verdict(ratio >= 100),
        ]
        yield [
            "their quality",
            "within 0.005",
            f"{default.size / 10_000}, {literal.size / 10_000}",
            verdict(abs(loss) <= 0.005),
        ]
        other = HyperGraph.from_edge_list((edges + np.array([0, 10_000, 20_000])).tolist(), 30_000)
        hm.verify(graph, IndependenceProblems.bmatching(other, "greedy_random").matched_edges)
        peer, own = (
            fastest(3, IndependenceProblems.bmatching, other, "greedy_random"),
            fastest(3, hm.solve, graph, method="greedy"),
        )
        yield [
            "8-out: Greedy against HeiHGM's `greedy_random`",
            "20x",
            f"{peer / own:.0f}x ({own * 1e3:.1f} ms, {peer * 1e3:.0f} ms)",
            verdict(peer >= 20 * own),
        ]
        pairs = [
            [
                kernel_seconds("random", "--n", 200_000, "--i", 5, "--threads", t)["scaling"]
                for t in (1, 2)
            ]
            for _ in range(5)
        ]
        ratio = median(one / two for one, two in pairs)
        yield [
            "Scaling sweep at 1M edges, 2 threads against 1",
            "1.6x",
            f"{ratio:.2f}x",
            verdict(ratio >= 1.6),
        ]
        edges = generators.random(1_000_000, 3, 5)
        for method in ("greedy", "karp-sipser", "karp-sipser-scaling", "karp-sipser-mindegree"):
            _, seconds, extra = measured(hm.solve, edges, method=method)
            yield [
                f"H_5 at 5M edges, {method}: extra memory over the input",
                "6x",
                f"{extra / edges.nbytes:.1f}x (in {seconds:.1f} s)",
                verdict(extra <= 6 * edges.nbytes),
            ]

    table("heuristics", ["Measure", "target", "measured", "verdict"], rows())


def default(options: Options) -> None:
    def rows() -> Rows:
        for name, (make, n, target) in instances.FAMILIES.items():
            results = [hm.solve(make(seed=seed)) for seed in range(5)]
            qualities = [m.size / n for m in results]
            yield [
                name,
                target,
                f"{mean(qualities):.4f}",
                f"{min(qualities):.4f} to {max(qualities):.4f}",
                f"{mean(m.upper_bound for m in results) / n:.4f}",
                f"{mean(m.seconds for m in results):.2f}",
                verdict(mean(qualities) >= target),
            ]

    table(
        "default",
        ["Family", "target", "mean quality", "range", "bound", "seconds", "verdict"],
        rows(),
    )


def short(options: Options) -> None:
    """The best of the paper's heuristics under the same limit; medians over five seeds."""
    methods: list[Any] = ["auto", *HEURISTICS]

    def rows() -> Rows:
        for name in ("H_5", "8-out d=3"):
            graph = instances.load(name)
            for limit in (0.005, 0.02, 0.05, 0.2):
                sizes = {
                    method: median(
                        hm.solve(graph, method=method, time_limit=limit, seed=seed).size
                        for seed in range(5)
                    )
                    for method in methods
                }
                best = max(HEURISTICS, key=sizes.__getitem__)
                shown = [f"{sizes['auto']:,}", f"{sizes[best]:,} ({best})"]
                yield [name, limit, *shown, verdict(sizes["auto"] >= sizes[best])]

    table("short", ["Input", "limit, s", "default solver", "best heuristic", "target"], rows())


def bound(options: Options) -> None:
    import scipy.optimize
    import scipy.sparse

    edges = generators.random(8000, 3, 3)
    pins = (edges + np.array([0, 8000, 16_000])).ravel()
    matrix = scipy.sparse.csc_array(
        (np.ones(len(pins)), pins, np.arange(0, len(pins) + 1, 3)), (24_000, len(edges))
    )
    exact, seconds = timed(
        scipy.optimize.linprog, -np.ones(len(edges)), matrix, np.ones(24_000), method="highs-ipm"
    )
    matching = hm.solve(edges)
    row = [
        f"{matching.upper_bound} in {matching.stats['bound_seconds']:.2f} s",
        f"{-exact.fun:.1f} in {seconds:.0f} s",
    ]
    table(
        "bound",
        ["Bound on H_3", "LP value by HiGHS", "target"],
        [[*row, verdict(matching.upper_bound <= -1.01 * exact.fun)]],
    )


def loading(options: Options) -> None:
    """A million rows of three members each, in three ways of keeping them."""
    import pandas as pd
    import polars as pl

    ids = np.random.default_rng(0).integers(0, 100_000, (3, 1_000_000))

    def rows() -> Rows:
        for kind in ("integers", "text"):
            cells = [
                [f"{n}{x}" for x in c] if kind == "text" else c
                for n, c in zip("abc", ids.tolist(), strict=True)
            ]
            columns = dict(zip("abc", cells, strict=True))
            lists = [
                ";".join(x) if kind == "text" else list(x) for x in zip(*cells[1:], strict=True)
            ]
            digits = np.array(np.divmod(ids[1], 100)).astype(str if kind == "text" else int)
            halves = dict(zip("bd", digits.tolist(), strict=True))
            forms: list[tuple[Any, dict[str, Any]]] = [
                (columns, {}),
                ({"a": cells[0], "items": lists}, {"split": ["items"]}),
                (columns | halves, {"columns": ["a", ("b", "d"), "c"]}),
            ]
            for library in ("pandas", "Polars", "CSV")[: 3 if kind == "text" else 2]:
                times = []
                for content, how in forms:
                    frame: Any = (pd if library == "pandas" else pl).DataFrame(content)
                    if library == "CSV":
                        frame.write_csv(RESULTS / "loading.csv")
                        frame = RESULTS / "loading.csv"
                    build: Any = hm.read if library == "CSV" else hm.Hypergraph.from_tuples
                    times.append(fastest(3, build, frame, one_pool=False, **how))
                ratios = [f"{t / times[0]:.1f}" for t in times[1:]]
                yield [
                    f"{library}, {kind}",
                    f"{times[0]:.2f}",
                    *ratios,
                    verdict(max(times) <= 3 * times[0]),
                ]

    table("loading", ["Table", "plain, s", "split, ratio", "combined, ratio", "target"], rows())


def _interrupt_delay(graph: hm.Hypergraph, method: Any, after: float) -> float:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    start = time.perf_counter()
    try:
        timer.start()
        hm.solve(graph, method=method)
        timer.cancel()
    except KeyboardInterrupt:
        return time.perf_counter() - start - after
    return 0


def limits(options: Options) -> None:
    """A time limit must be kept to within 10% and 50 ms, and Ctrl-C heard within 0.5 s."""
    inputs = {
        "H_5, n = 1000 (HiGHS runs)": generators.random(1000, 3, 5),
        "8-out d=3": generators.k_out(10_000, 3, 8),
        "H_3, 1M edges": generators.random(333_333, 3, 3),
        "nips stand-in": np.load(instances.stand_in("nips")),
    }

    def rows() -> Rows:
        for name, edges in inputs.items():
            graph = hm.Hypergraph.from_tuples(edges)
            late, method, limit = max(
                (
                    timed(hm.solve, graph, method=method, time_limit=limit)[1] - 1.1 * limit,
                    method,
                    limit,
                )
                for method in ("exact", *HEURISTICS)
                for limit in ((0.01, 0.05, 0.2, 0.5, 1, 2) if method == "exact" else (0.02, 0.3))
            )
            delay = max(_interrupt_delay(graph, "exact", after) for after in (0.1, 0.5, 2))
            yield [
                name,
                f"{1e3 * late:.0f} ms ({method}, {limit} s)",
                f"{1e3 * delay:.0f} ms",
                verdict(late <= 0.05 and delay <= 0.5),
            ]

    table(
        "limits",
        ["Input", "worst time beyond limit + 10%", "worst delay of Ctrl-C", "verdict"],
        rows(),
    )


if __name__ == "__main__":
    run_sections(
        {f.__name__: f for f in (heuristics, default, short, bound, loading, limits)},
        argparse.ArgumentParser(description=__doc__),
    )
