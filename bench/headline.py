"""The figures of the README: the suite beside general solvers, and the contests of specialists."""

import argparse
import math
import os
import subprocess
import sys
from pathlib import Path
from statistics import median

from common import RESULTS, Options, Rows, run_sections, table
from plots import draw_suite
from suite import Recorded, by_kind
from suite_inputs import Entry, read_list

PEERS = ("HiGHS", "CP-SAT")
LIMITS = (0.1, 0.3, 1)
PEER_SECONDS = 10


def _run(script: str, *arguments: object) -> None:
    path = Path(__file__).with_name(script)
    subprocess.run([sys.executable, path, *map(str, arguments)], check=True)


def ours(_: Options) -> None:
    _run("suite.py", "--save", "default")
    for limit in LIMITS:
        _run("suite.py", "--save", f"{limit}s", "--time-limit", limit)


def peers(_: Options) -> None:
    _run("suite.py", "--peers", *PEERS, "--peer-seconds", PEER_SECONDS)


def _close(name: str, entries: list[Entry]) -> int:
    return sum(Recorded(name)(entry).is_close(entry) for entry in entries)


def _cell(name: str, entries: list[Entry]) -> str:
    excess = median(Recorded(name)(entry).excess(entry) for entry in entries)
    return f"{_close(name, entries)} ({f'{excess:.2%}' if math.isfinite(excess) else 'no answer'})"


def report(_: Options) -> None:
    """The table and the picture, from what `ours` and `peers` have saved."""
    entries = read_list(Path(os.environ["HYPERMATCH_DATA"]) / "suite.csv")

    def seconds(some: list[Entry]) -> list[float]:
        return [Recorded("default")(entry).seconds for entry in some]

    def rows() -> Rows:
        for kind, some in by_kind(entries).items():
            wins = sum(
                Recorded("1s")(entry).excess(entry)
                <= min(Recorded(peer)(entry).excess(entry) for peer in PEERS) + 1e-9
                for entry in some
            )
            times = f"{median(seconds(some)):.1f}, {max(seconds(some)):.1f}"
            others = (_cell(name, some) for name in ("1s", *PEERS))
            yield [kind, len(some), _cell("default", some), times, *others, wins]

    header = ["Kind", "inputs", "default call", "its median and longest time, s", "1 s"]
    header += [*(f"{peer}, {PEER_SECONDS} s" for peer in PEERS), "1 s no worse than both"]
    table("headline", header, rows())
    runs: dict[str, dict[float, str]] = {
        "hypermatch with a time limit": {limit: f"{limit}s" for limit in LIMITS},
        "its default call (median time)": {median(seconds(entries)): "default"},
        **{peer: {PEER_SECONDS: peer} for peer in PEERS},
    }
    counts = {
        solver: {time: _close(name, entries) for time, name in saved.items()}
        for solver, saved in runs.items()
    }
    draw_suite(counts, len(entries), RESULTS / "peers.png")


def specialists(_: Options) -> None:
    _run("peers.py", "curves")
    _run("pairs.py", "graphs")
    _run("small.py", "matrices")


if __name__ == "__main__":
    sections = {f.__name__: f for f in (ours, peers, report, specialists)}
    run_sections(sections, argparse.ArgumentParser(description=__doc__))
