"""Atheris harness for the Python parsers: `python text.py FORMAT [libFuzzer arguments]`."""

import contextlib
import io
import sys
import warnings

import atheris

with atheris.instrument_imports(include=["hypermatch"]):
    import hypermatch as hm
    import hypermatch._readers.sheets
    from hypermatch._api.read import read_built
    from hypermatch._base.options import Choices
    from hypermatch._layout.reading import Reading

FORMAT = sys.argv.pop(1)
TABLE_OPTIONS = [
    {},
    {"format": "table"},
    {"format": "table", "weights": 2, "missing": "skip"},
    {"format": "table", "columns": ["a", "b"], "one_pool": True},
    {"format": "table", "split": ["b"], "missing": "absent", "weights": 2, "group": 0},
    {"format": "table", "columns": [0, (0, 1)], "split": [1], "capacities": {0: "c"}},
]


SHEETS = [
    (Reading("table", matrix="costs"), {}),
    (Reading("table", matrix="weights"), {"capacities": {"row": "b"}, "forbid": ("0",)}),
    (Reading("table", choices=("pick", ["b", "c"])), {}),
]


def read_sheet(data):
    reading, options = SHEETS[len(data) % len(SHEETS)]
    with contextlib.suppress(hm.InputError):
        read_built(io.BytesIO(data), reading, Choices(1, **options))


def read_one(data):
    options = (
        TABLE_OPTIONS[len(data) % len(TABLE_OPTIONS)] if FORMAT == "table" else {"format": FORMAT}
    )
    with contextlib.suppress(hm.InputError):
        graph = hm.read(io.BytesIO(data), threads=1, **options)
        hm.verify(
            graph, hm.solve(graph, method="auto" if FORMAT == "dimacs" else "greedy", threads=1)
        )


warnings.simplefilter("ignore", hypermatch.InputWarning)
atheris.Setup(sys.argv, read_sheet if FORMAT == "sheet" else read_one)
atheris.Fuzz()
