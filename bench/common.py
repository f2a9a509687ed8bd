"""What the benchmarks share: clocks, memory, and tables in Markdown."""

import argparse
import ctypes
import json
import math
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any, TypeVar, cast

T = TypeVar("T")
Rows = Iterator[Sequence[object]]
Options = argparse.Namespace

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "bench" / "results"
_MEASURED: set[str] = set()
HEURISTICS: list[Any] = [
    "greedy",
    "local-search",
    "karp-sipser",
    "karp-sipser-scaling",
    "karp-sipser-mindegree",
    "bipartite-reduction",
]


def timed(work: Callable[..., T], *arguments: Any, **options: Any) -> tuple[T, float]:
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def _peak_bytes() -> int:
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def measured(work: Callable[..., T], *arguments: Any, **options: Any) -> tuple[T, float, int]:
    """The result, the seconds, and the most resident memory that the work added (Linux)."""
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = _peak_bytes()
    result, seconds = timed(work, *arguments, **options)
    return result, seconds, _peak_bytes() - before


def table(name: str, header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Prints each row as it is measured, and keeps the table under bench/results."""
    RESULTS.mkdir(exist_ok=True)
    print(f"\n## {name}\n")
    with open(RESULTS / f"{name}.md", "w") as file:

        def line(cells: Sequence[object]) -> None:
            text = "| " + " | ".join(map(str, cells)) + " |"
            print(text, flush=True)
            print(text, file=file, flush=True)

        line(header)
        line(["---"] * len(header))
        for row in rows:
            line(row)


def remembered(key: Sequence[object], work: Callable[..., T], *arguments: Any) -> T:
    """Measures and keeps a result. With --resume, one that was kept is not measured again."""
    path, name = RESULTS / "runs.json", json.dumps(key)
    kept = json.loads(path.read_text()) if path.exists() else {}
    if name not in kept or not ("--resume" in sys.argv or name in _MEASURED):
        kept[name] = work(*arguments)
        _MEASURED.add(name)
        RESULTS.mkdir(exist_ok=True)
        path.write_text(json.dumps(kept))
    return cast("T", kept[name])


def resumable(section: str, names: Iterable[str], row: Callable[[str], Sequence[object]]) -> Rows:
    for name in names:
        yield remembered([section, name], lambda name: list(map(str, row(name))), name)


def spread(values: Sequence[float], form: str = ",.7g") -> str:
    """The median, and in brackets the range. An infinite value stands for no answer."""
    middle, low, high = (
        format(x, form) if math.isfinite(x) else "none"
        for x in (median(values), min(values), max(values))
    )
    return middle + f" ({low} to {high})" * (low != high)


def run_sections(
    sections: Mapping[str, Callable[[argparse.Namespace], None]], parser: argparse.ArgumentParser
) -> None:
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(sections)} (default: all)")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--resume", action="store_true", help="keep the rows already measured")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(sections):
        parser.error(f"unknown sections: {', '.join(unknown)}")
    for name in options.sections or sections:
        sections[name](options)
