"""Reproduces the paper's tables and figures. Its own figures are in brackets."""

import argparse
import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import mean, median
from typing import Any

import hypermatch as hm
import instances
import published
from common import HEURISTICS, RESULTS, Options, Rows, run_sections, spread, table
from hypermatch import generators
from plots import draw_qualities

AS_IN_THE_PAPER: dict[str, Any] = {
    "greedy": hm.Greedy(runs=10),
    "karp-sipser": hm.KarpSipser(runs=10),
}
SHORT_NAMES = ["Greedy", "Local-Search", "Karp-Sipser", "KS-scaling", "KS-mindegree"]
missed: list[str] = []


def run(graph: hm.Hypergraph, method: Any, **options: Any) -> hm.Matching:
    matching = hm.solve(graph, method=AS_IN_THE_PAPER.get(method, method), **options)
    hm.verify(graph, matching)
    return matching


def sample(
    family: str, n: int, d: int, parameter: int, seeds: Iterable[int]
) -> list[hm.Hypergraph]:
    make = getattr(generators, family)
    return [hm.Hypergraph.from_tuples(make(n, d, parameter, seed=seed)) for seed in seeds]


def beside(
    graphs: list[hm.Hypergraph], n: int, printed: published.Qualities, place: str
) -> Iterator[str]:
    """Greedy and Karp-Sipser must be within 0.02 of the paper; the others at most 0.015 below."""
    for method, theirs in zip(HEURISTICS, printed, strict=False):
        ours = mean(run(graph, method, seed=i).size for i, graph in enumerate(graphs)) / n
        good = theirs is None or (
            abs(ours - theirs) <= 0.02 if method in AS_IN_THE_PAPER else ours >= theirs - 0.015
        )
        if not good:
            missed.append(f"{place}, {method}: {ours:.3f} against {theirs}")
        yield (
            f"{ours:.3f}"
            + ("" if theirs is None else f" ({theirs:.2f})")
            + ("" if good else " **off**")
        )


def table1(options: Options) -> None:
    """The last column tests the conjecture that d^(d-1)-out hypergraphs have perfect matchings."""

    def solved(n: int, d: int, k: int) -> list[hm.Matching]:
        graphs = sample("k_out", n, d, k, range(5))
        return [run(graph, "exact", time_limit=options.cap) for graph in graphs]

    def cell(results: list[hm.Matching], n: int, theirs: float | None) -> str:
        value, bound = mean(m.size for m in results) / n, mean(m.upper_bound for m in results) / n
        ours = f"{value:.2f}" if value == bound else f"open: {value:.2f} to {bound:.2f}"
        return f"{ours} ({'open' if theirs is None else f'{theirs:.2f}'})"

    def rows() -> Rows:
        for (n, d), printed in published.TABLE_1.items():
            if options.quick and n > 10:
                return
            cells = ["-"] * (d == 2)
            for power, theirs in zip(range(d - 3, d), printed, strict=True):
                if power >= 0:
                    results = solved(n, d, d**power)
                    cells.append(cell(results, n, theirs))
            yield [n, d, *cells, f"{sum(m.size == n for m in results)} of 5"]

    header = ["n", "d", "k = d^(d-3)", "k = d^(d-2)", "k = d^(d-1)", "perfect at d^(d-1)"]
    table("table1", header, rows())


def figure1(options: Options) -> None:
    methods = ["auto", *HEURISTICS]
    panels: dict[str, dict[int, dict[str, float]]] = {}

    def size(matching: hm.Matching) -> int:
        """The paper's Bipartite-reduction does not complete its matching."""
        return int(matching.stats.get("size_before_completion", matching.size))

    def rows() -> Rows:
        for n, d in itertools.product([200] if options.quick else [1000, 10_000], (3, 9)):
            for k in (2, 4, 8) if d == 3 else (2, 4, 8, 16):
                graphs = sample("k_out", n, d, k, options.seeds)
                qualities = {
                    method: mean(size(run(graph, method)) for graph in graphs) / n
                    for method in methods
                }
                panels.setdefault(f"d = {d}, n = {n:,}", {})[k] = qualities
                yield [n, d, k, *(f"{quality:.3f}" for quality in qualities.values())]

    table("figure1", ["n", "d", "k", *methods], rows())
    draw_qualities(panels, RESULTS / "figure1.png")


def figure2(options: Options) -> None:
    def rows() -> Rows:
        for (family, d, i, n), printed in published.FIGURE_2.items():
            if (d, n) == (3, 4000) if options.quick else n == 8000:
                name = f"H_{i}" + "+M" * (family == "planted")
                graphs = sample(family, n, d, i, options.seeds)
                yield [name, d, n, *beside(graphs, n, printed, f"{name}, d = {d}, n = {n}")]

    table("figure2", ["Family", "d", "n", *SHORT_NAMES], rows())


def table2(options: Options) -> None:
    n = 300
    cases = {2: published.TABLE_2[2]} if options.quick else published.TABLE_2

    def rows() -> Rows:
        for t, printed in cases.items():
            graphs = [hm.Hypergraph.from_tuples(generators.t_ks(n, t))] * len(options.seeds)
            yield [t, *beside(graphs[: 1 if options.quick else None], n, printed, f"T_KS, t = {t}")]

    table("table2", ["t", *SHORT_NAMES], rows())


def table3(options: Options) -> None:
    def rows() -> Rows:
        for n in [1000] if options.quick else published.TABLE_3:
            for d, theirs in zip((2, 3, 6), published.TABLE_3[n], strict=True):
                graph = hm.Hypergraph.from_tuples(generators.t_rf(n, d))
                alone, both = (
                    [run(graph, method, seed=seed).size / n for seed in options.seeds]
                    for method in (hm.KarpSipser(rule2=False, runs=10), hm.KarpSipser())
                )
                if min(both) != 1:
                    missed.append(f"T_RF, n = {n}, d = {d}: both rules give {min(both)}")
                yield [n, d, spread(alone, ".2f"), theirs or "", spread(both, ".2f")]

    table("table3", ["n", "d", "Rule-1 alone", "in the paper", "both rules"], rows())


def frostt(path: Path) -> hm.Hypergraph:
    """As in the paper, nips and Uber lose their one short mode."""
    graph = hm.read(path)
    modes = [mode for mode, size in graph.parts.items() if size > 24]
    return graph if len(modes) in (0, 1, len(graph.parts)) else hm.read(path, columns=modes)


def table4(options: Options) -> None:
    names = ["MovieLens"] if options.quick else ["Last.fm", "FB15k", "ICEWS", "splatt", "MovieLens"]
    graphs = itertools.chain(
        ((name, instances.load(name)) for name in names if instances.has_public_data()),
        ((path.name, frostt(path)) for path in options.tensor),
    )

    def rows() -> Rows:
        for name, graph in graphs:
            runs = [[run(graph, x, seed=s) for s in options.seeds] for x in [*HEURISTICS, "auto"]]
            sizes = (f"{median(m.size for m in some):,}" for some in runs)
            yield [name, f"{graph.num_edges:,}", *sizes, f"{runs[-1][0].upper_bound:,}"]

    table("table4", ["Table", "edges", *SHORT_NAMES, "Bipartite", "auto", "bound"], rows())


def table5(options: Options) -> None:
    def rows() -> Rows:
        for (family, n, d, parameter), printed in list(published.TABLE_5.items())[
            : 1 if options.quick else None
        ]:
            kamis, kamis_seconds, greedy, scaling, scaling_seconds, mindegree = printed
            graphs = sample(family, n, d, parameter, options.seeds)
            methods = ["auto", "greedy", "karp-sipser-scaling", "karp-sipser-mindegree"]
            ours = [
                f"{mean(m.size for m in some) / n:.3f} in {mean(m.seconds for m in some):.2f} s"
                for some in ([run(graph, method) for graph in graphs] for method in methods)
            ]
            yield [
                f"{family}({n}, {d}, {parameter})",
                ours[0],
                f"({kamis} in {kamis_seconds} s)",
                f"{ours[1]} ({greedy})",
                f"{ours[2]} ({scaling} in {scaling_seconds} s)",
                f"{ours[3]} ({mindegree})",
            ]

    table("table5", ["Input", "auto", "KaMIS", "Greedy", "KS-scaling", "KS-mindegree"], rows())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="a small part of each; fails if a quality is off"
    )
    parser.add_argument(
        "--cap", type=float, default=10, help="seconds for each instance of Table 1"
    )
    parser.add_argument(
        "--tensor", type=Path, action="append", default=[], help="a FROSTT file for Table 4"
    )
    run_sections(
        {f.__name__: f for f in (table1, figure1, figure2, table2, table3, table4, table5)}, parser
    )
    print(f"\n{len(missed)} qualities are off", *missed, sep="\n")
    raise SystemExit(bool(missed))
