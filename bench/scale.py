"""Large inputs: how well a time limit is kept, what more cores bring, and what streaming costs."""

import argparse
import os
import signal
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from statistics import median
from typing import Any
from unittest import mock

import numpy as np

import hypermatch as hm
import instances
from common import Options, Rows, measured, run_sections, spread, table
from hypermatch import generators
from plan_problem import problems


def _seconds(call: Callable[..., object], limit: float) -> float:
    start = time.perf_counter()
    with suppress(hm.Uncovered):
        call(time_limit=limit)
    return time.perf_counter() - start


def _interrupt_delay(call: Callable[..., object], after: float) -> float:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
    start = time.perf_counter()
    try:
        timer.start()
        call(time_limit=60)
        timer.cancel()
    except KeyboardInterrupt:
        return time.perf_counter() - start - after
    return 0


def limits(options: Options) -> None:
    """The worst of all seeds."""
    school = next(problems(only="^school"))
    arms = np.random.default_rng(0).normal(size=(3, 20_000, 5))
    arms[1:] += 0.2
    calls: dict[str, Callable[..., object]] = {
        "A school's timetable, with rules": partial(
            hm.solve, school.stated[0], costs="cost", rules=school.rules
        ),
        "5,000 random triples": partial(hm.solve, generators.random(1000, 3, 5)),
        "A million random triples": partial(hm.solve, generators.random(333_333, 3, 3)),
        "Three arms of 20,000 points": partial(hm.match_points, list(arms)),
    }

    def rows() -> Rows:
        for name, call in calls.items():
            runs = [partial(call, seed=seed) for seed in options.seeds]
            took = [max(_seconds(run, x) for run in runs) for x in (0.1, 0.5, 2)]
            delay = max(_interrupt_delay(run, after) for run in runs for after in (0.3, 1))
            yield [name, *(f"{x:.2f}" for x in (*took, delay))]

    table("limits", ["Input", "limit 0.1", "limit 0.5", "limit 2", "delay of Ctrl-C"], rows())


def cores(options: Options) -> None:
    """The estimate is explained in docs/benchmarks.md."""
    inputs: dict[str, Callable[[], Any]] = {
        "40,000 random triples": lambda: instances.load("H_5"),
        "2 million random triples": lambda: generators.random(400_000, 3, 5),
        "Pooled rides for 30,000 requests": lambda: instances.LARGE_RIDES(0),
    }

    def run(problem: Any, seed: int) -> list[float]:
        one, two = (hm.solve(problem, threads=threads, seed=seed) for threads in (1, 2))
        with mock.patch.dict(os.environ, HYPERMATCH_SPAN="1"):
            many = hm.solve(problem, threads=16, seed=seed)
        hm.verify(problem, one)
        assert all(np.array_equal(one.indices, other.indices) for other in (two, many))
        estimate = 1 / (1 - many.stats["span_saving_seconds"] / many.seconds)
        return [two.seconds, one.seconds / two.seconds, estimate]

    def rows() -> Rows:
        for name, make in inputs.items():
            runs = list(map(partial(run, make()), options.seeds))
            yield [name, *(spread(x, ".1f") for x in zip(*runs, strict=True))]

    table("cores", ["Input", "seconds on 2 cores", "speed-up on 2", "estimate for 16"], rows())


def large(options: Options) -> None:
    import dask.dataframe
    import distributed
    import pandas

    def row(name: str, way: str, edges: Any, data: Any, **how: Any) -> list[object]:
        runs = [measured(hm.solve, data, seed=seed, **how) for seed in options.seeds]
        found, seconds, memory = zip(*runs, strict=True)
        for matching in found:
            hm.verify(edges[matching.indices], range(matching.size))
        return [
            name,
            way,
            spread([matching.size for matching in found]),
            f"{median(matching.bound for matching in found):,.0f}",
            spread(seconds, ".1f"),
            "" if way == "Dask" else f"{max(memory) >> 20:,}",
        ]

    def rows() -> Rows:
        for name in instances.STAND_INS:
            path = instances.stand_in(name)
            edges = np.load(path)
            yield row(name, "in memory", edges, edges)
            yield row(name, "streamed", edges, path, memory="512MB")
            with tempfile.TemporaryDirectory() as folder:
                for number, part in enumerate(np.array_split(edges, 1 + len(edges) // 4_000_000)):
                    frame = pandas.DataFrame(part).add_prefix("mode")
                    frame.to_parquet(f"{folder}/part.{number}.parquet")
                with distributed.Client(
                    n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
                ):
                    yield row(name, "Dask", edges, dask.dataframe.read_parquet(folder))

    table("large", ["Stand-in", "way", "rows chosen", "bound", "seconds", "added MiB"], rows())


if __name__ == "__main__":
    run_sections(
        {"limits": limits, "cores": cores, "large": large},
        argparse.ArgumentParser(description=__doc__),
    )
