"""Reading text, beside Arrow."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from common import Options, Rows, run_sections, spread, table

PARTS = ["nurse", "shift", "room"]
_TIMED = """
import warnings; warnings.simplefilter("ignore")
import re, sys, time, pyarrow.csv, pyarrow.compute, hypermatch as hm
path = sys.argv[1]
def peak(): return int(re.findall(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[0])
before, start = peak(), time.perf_counter()
{}
print(time.perf_counter() - start, (peak() - before) / 1024)
"""


def columns(count: int, seed: int) -> dict[str, Any]:
    rng = np.random.default_rng(seed)
    sizes = dict(zip(PARTS, (count // 20, count // 40, count // 400), strict=True))
    labels = {
        name: np.array([f"{name} {i}" for i in range(size)], object) for name, size in sizes.items()
    }
    cells = {name: own[rng.integers(0, len(own), count)] for name, own in labels.items()}
    return cells | {"weight": rng.random(count).round(6)}


def text(options: Options) -> None:
    """Each in a fresh process, after its imports."""
    import pandas

    calls = {
        "Arrow": (
            "t = pyarrow.csv.read_csv(path); codes = [c.dictionary_encode() for c in t.columns[:3]]"
        ),
        "hm.read": "hm.read(path, weights='weight')",
        "hm.solve, streamed in 1 GB": (
            "hm.solve(path, weights='weight', memory='1GB', time_limit=0)"
        ),
    }

    def rows() -> Rows:
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"{seed}.csv") for seed in options.seeds]
            for seed, path in zip(options.seeds, paths, strict=True):
                pandas.DataFrame(columns(options.rows, seed)).to_csv(path, index=False)
            for name, call in calls.items():
                command = [sys.executable, "-c", _TIMED.format(call)]
                runs = [subprocess.check_output([*command, path]).split() for path in paths]
                seconds, memory = np.array(runs, float).T.tolist()
                yield [name, spread(seconds, ".2f"), spread(memory, ".0f")]

    table("reading text", ["Call", "seconds", "added memory, MiB"], rows())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000)
    run_sections({"text": text}, parser)
