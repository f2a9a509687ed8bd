"""Reading text beside Arrow, and building from frames beside their own encoding of labels."""

import argparse
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import hypermatch as hm
from common import Options, Rows, fastest, run_sections, table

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


def columns(options: Options) -> dict[str, Any]:
    rng, count = np.random.default_rng(options.seed), options.rows
    sizes = dict(zip(PARTS, (count // 20, count // 40, count // 400), strict=True))
    labels = {
        name: np.array([f"{name} {i}" for i in range(size)], object) for name, size in sizes.items()
    }
    cells = {name: own[rng.integers(0, len(own), count)] for name, own in labels.items()}
    return cells | {"weight": rng.random(count).round(6)}


def text(options: Options) -> None:
    """Each in a fresh process, after its imports; the least of three."""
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
            path = Path(folder) / "rows.csv"
            pandas.DataFrame(columns(options)).to_csv(path, index=False)
            for name, call in calls.items():
                command = [sys.executable, "-c", _TIMED.format(call), str(path)]
                runs = [subprocess.check_output(command).split() for _ in range(3)]
                seconds, memory = np.array(runs, float).min(axis=0)
                yield [name, f"{seconds:.2f}", f"{memory:.0f}"]

    table("reading text", ["Call", "seconds", "added memory, MiB"], rows())


def frames(options: Options) -> None:
    import pandas
    import polars

    data = columns(options)
    usual, plain = (
        pandas.DataFrame(data),
        pandas.DataFrame(data).astype(dict.fromkeys(PARTS, object)),
    )
    other = polars.from_pandas(usual)
    inputs: dict[str, Any] = {
        "pandas": (usual, lambda: [usual[name].factorize() for name in PARTS]),
        "pandas, Python strings": (plain, lambda: [plain[name].factorize() for name in PARTS]),
        "Polars": (other, lambda: [other[name].cast(polars.Categorical) for name in PARTS]),
    }

    def rows() -> Rows:
        for name, (frame, encode) in inputs.items():
            ours, own = (
                fastest(5, hm.Hypergraph.from_tuples, frame, weights="weight"),
                fastest(5, encode),
            )
            yield [name, f"{ours:.2f}", f"{own:.2f}", f"{ours / own:.1f}"]

    table("building from frames", ["Frame", "from_tuples, s", "own encoding, s", "ratio"], rows())


if __name__ == "__main__":
    warnings.simplefilter("ignore", hm.InputWarning)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=2_000_000)
    parser.add_argument("--seed", type=int, default=0)
    run_sections({"text": text, "frames": frames}, parser)
