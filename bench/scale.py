"""Large inputs: stand-ins for the paper's tensors, 5 million random edges, loading, and chunks."""

import argparse
import os
import tempfile
from collections.abc import Callable
from statistics import median
from typing import Any
from unittest import mock

import numpy as np

import hypermatch as hm
import instances
from common import (
    HEURISTICS,
    Options,
    Rows,
    fastest,
    measured,
    run_sections,
    table,
    timed,
    verdict,
)
from hypermatch import generators


def _cell(matching: hm.Matching) -> str:
    return f"{matching.size:,} in {matching.seconds:.1f} s"


def stand_ins(options: Options) -> None:
    def rows() -> Rows:
        for name in instances.STAND_INS:
            edges = np.load(instances.stand_in(name))
            counting = sum(fastest(2, np.bincount, column) for column in edges.T)
            two, seconds, extra = measured(hm.solve, edges, threads=2)
            one = hm.solve(edges, threads=1)
            hm.verify(edges[two.indices], range(two.size))
            yield [
                name,
                _cell(two),
                f"{two.upper_bound:,} ({two.gap:.2%})",
                f"{seconds / counting:.1f}x",
                f"{extra / edges.nbytes:.2f}x",
                f"{one.seconds / two.seconds:.2f}x",
                np.array_equal(one.indices, two.indices),
            ]

    header = [
        "Stand-in",
        "default call",
        "bound (gap)",
        "time over `np.bincount`",
        "extra memory",
        "2 threads against 1",
        "same rows",
    ]
    table("stand_ins", header, rows())


def heuristics(options: Options) -> None:
    graph = hm.Hypergraph.from_tuples(np.load(instances.stand_in("nips")))
    row = ["nips", *(_cell(hm.solve(graph, method=method)) for method in HEURISTICS)]
    table("stand_in_heuristics", ["Stand-in", *HEURISTICS], [row])


def cores(options: Options) -> None:
    """Medians of three runs. The estimate is explained in docs/benchmarks.md."""
    problems: dict[str, Callable[[], Any]] = {
        "H_5, 2M edges": lambda: generators.random(400_000, 3, 5, seed=options.seed),
        "H_5, 5M edges": lambda: generators.random(1_000_000, 3, 5, seed=options.seed),
        "rides(30000, 10000)": lambda: instances.LARGE_RIDES(options.seed),
    }

    def rows() -> Rows:
        for name, make in problems.items():
            problem = make()
            runs = [[hm.solve(problem, threads=t) for t in (1, 2)] for _ in range(3)]
            with mock.patch.dict(os.environ, HYPERMATCH_SPAN="1"):
                spans = [hm.solve(problem, threads=16) for _ in range(3)]
            first = runs[0][0]
            hm.verify(problem, first)
            assert all(np.array_equal(first.indices, m.indices) for m in (runs[0][1], spans[0]))
            real = median(one.seconds / two.seconds for one, two in runs)
            estimate = median(1 / (1 - m.stats["span_saving_seconds"] / m.seconds) for m in spans)
            yield [
                name,
                f"{first.value:,.0f} ({first.gap:.2%})",
                f"{median(two.seconds for _, two in runs):.1f}",
                f"{real:.2f}",
                f"{estimate:.1f}",
                verdict(real >= 1.7 and estimate >= 8),
            ]

    header = ["Input", "value (gap)", "2 threads, s", "speed-up on 2", "estimate for 16", "target"]
    table("cores", header, rows())


def reading(options: Options) -> None:
    import pyarrow
    import pyarrow.csv

    pyarrow.set_cpu_count(2)
    rng = np.random.default_rng(0)
    columns = [rng.integers(1, size, 10**7) for size in instances.STAND_INS["nell-2"][0]]
    with tempfile.NamedTemporaryFile(suffix=".tns") as file:
        content = pyarrow.table([*columns, rng.random(10**7).round(6)], names=list("abcd"))
        pyarrow.csv.write_csv(
            content, file.name, pyarrow.csv.WriteOptions(include_header=False, delimiter=" ")
        )
        how = (
            pyarrow.csv.ReadOptions(autogenerate_column_names=True),
            pyarrow.csv.ParseOptions(delimiter=" "),
        )
        pairs = [
            (
                timed(hm.read, file.name, threads=2)[1],
                timed(pyarrow.csv.read_csv, file.name, *how)[1],
            )
            for _ in range(5)
        ]
    own, arrow = map(median, zip(*pairs, strict=True))
    table(
        "reading",
        ["10M lines of .tns: `hm.read`", "`pyarrow.csv`", "target"],
        [[f"{own:.2f} s", f"{arrow:.2f} s", verdict(own <= arrow)]],
    )


def chunks(options: Options) -> None:
    import dask.dataframe
    import distributed
    import pandas

    def rows() -> Rows:
        for name in instances.STAND_INS:
            path = instances.stand_in(name)
            streamed, _, extra = measured(hm.solve, path, memory="512MB")
            edges = np.load(path)
            whole = hm.solve(edges)
            with tempfile.TemporaryDirectory() as folder:
                for number, part in enumerate(np.array_split(edges, 1 + len(edges) // 4_000_000)):
                    pandas.DataFrame(part).add_prefix("mode").to_parquet(
                        f"{folder}/part.{number}.parquet"
                    )
                with distributed.Client(
                    n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
                ):
                    spread = hm.solve(dask.dataframe.read_parquet(folder))
            for matching in (streamed, spread):
                hm.verify(edges[matching.indices], range(matching.size))
            yield [
                name,
                f"{whole.size:,}",
                f"{_cell(streamed)}, {extra >> 20} MiB",
                _cell(spread),
                spread.stats["passes"],
                verdict(min(streamed.size, spread.size) >= 0.995 * whole.size),
            ]

    table(
        "chunks",
        [
            "Stand-in",
            "in memory",
            "streamed in 512 MiB",
            "Dask, 2 workers",
            "passes",
            "target",
        ],
        rows(),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="for the section on cores")
    run_sections(
        {f.__name__: f for f in (stand_ins, heuristics, cores, reading, chunks)},
        parser,
    )
