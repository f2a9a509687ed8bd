"""Atheris harness for the Python parsers: `python text.py FORMAT [libFuzzer arguments]`."""

import contextlib
import io
import sys
import warnings

import atheris

with atheris.instrument_imports(include=["hypermatch"]):
    import hypermatch as hm
    import hypermatch._readers.registry

FORMAT = sys.argv.pop(1)
TABLE_OPTIONS = [
    {},
    {"format": "table"},
    {"format": "table", "weights": 2, "missing": "skip"},
    {"format": "table", "columns": ["a", "b"], "one_pool": True},
]


def read_one(data):
    options = TABLE_OPTIONS[len(data) % 4] if FORMAT == "table" else {"format": FORMAT}
    with contextlib.suppress(hm.InputError):
        graph = hm.read(io.BytesIO(data), threads=1, **options)
        hm.verify(graph, hm.solve(graph, method="greedy", threads=1))


warnings.simplefilter("ignore", hypermatch.InputWarning)
atheris.Setup(sys.argv, read_one)
atheris.Fuzz()
