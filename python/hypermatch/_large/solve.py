"""Solves a streamed file or a Dask frame: by sifting, or in memory if it turns out to fit."""

import contextlib
import functools
import os
import shutil
import tempfile
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._build.built import NO_EDGES, Built
from hypermatch._build.limits import Limits
from hypermatch._build.members import Members
from hypermatch._build.parts import part_number, table_parts
from hypermatch._build.selection import report_skipped
from hypermatch._build.warnings.slips import lookalike_notes
from hypermatch._build.warnings.tables import member_warning
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table
from hypermatch._data.weights import set_values
from hypermatch._large.census import Census
from hypermatch._large.chunk import whole_graph
from hypermatch._large.distributed import DaskFrame
from hypermatch._large.partitions import ChangedError, Partitions
from hypermatch._large.stream import StreamedFile
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._readers.registry import source_notes
from hypermatch._report.matching import Matching, make_matching
from hypermatch._report.summary import Origin
from hypermatch._report.uncovered import covering
from hypermatch._run.call import Run

_ATTEMPTS = 4
"""Each lost worker may bring a partition back in another order."""


def solve_large(
    data: Any,
    reading: Reading,
    choices: Choices,
    memory: int | str | None,
    method: object,
    initial: object,
    run: Run,
) -> Matching:
    given = {
        option("method", method): method != "auto",
        option("initial"): initial is not None,
        "--matrix": reading.matrix,
        "--choices": reading.choices,
        "--with": reading.joins,
    }
    given |= {option(name): getattr(choices, name) is not None for name in ("include", "exclude")}
    for name in [name for name, used in given.items() if used] + choices.reshaping():
        how = f"leave out {option('memory')}" if memory is not None else "read it into memory first"
        raise InputError(f"input in chunks cannot take {name}; {how}")
    if choices.has_weight_vector():
        raise InputError(f"for input in chunks, {choices.noun}s must name a column")
    is_path = isinstance(data, str | os.PathLike)
    if memory is None:
        return _solve_partitions(data, choices, run)
    if not is_path:
        raise InputError(
            "memory applies to the path of a file; other data is in memory or with Dask already"
        )
    with contextlib.ExitStack() as stack:
        file = _rereadable(data, reading, stack)
        stack.enter_context(file.naming_errors())
        spill = stack.enter_context(tempfile.TemporaryFile())
        return _solve_chunks(StreamedFile(file, reading, choices, memory, spill), choices, run)


def _solve_partitions(data: Any, choices: Choices, run: Run) -> Matching:
    with contextlib.ExitStack() as stack:
        is_folder = isinstance(data, str | os.PathLike)
        if is_folder:
            stack.enter_context(File(data).naming_errors())
        parts, attempts = Partitions(data, stack), 0
        while True:
            try:
                frame = DaskFrame(parts, choices)
                if is_folder:
                    frame.notes += source_notes(frame.layout, sum(frame.census.lengths), choices)
                return _solve_chunks(frame, choices, run)
            except ChangedError as error:
                attempts += 1
                if attempts == _ATTEMPTS or not (error.only_order or parts.kept):
                    raise InputError(str(error)) from None
                parts.keep()


def _rereadable(path: Any, reading: Reading, stack: contextlib.ExitStack) -> File:
    """A pipe is copied to disk, since it has to be read twice and may not fit in memory."""
    if path != "-" and (os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)):
        return File(path, reading.encoding)
    folder = stack.enter_context(tempfile.TemporaryDirectory())
    with (
        open(0 if path == "-" else path, "rb", closefd=path != "-") as pipe,
        open(os.path.join(folder, "input"), "wb") as copy,
    ):
        shutil.copyfileobj(pipe, copy)
    file = File(copy.name, reading.encoding)
    file.name = "standard input" if path == "-" else os.fsdecode(path)
    return file


def _solve_chunks(chunks: StreamedFile | DaskFrame, choices: Choices, run: Run) -> Matching:
    census, layout = chunks.census, chunks.layout
    members = Members([layout.name(j) for j in chunks.positions], census.labels())
    if warning := member_warning(members, census.edges, choices):
        warn(warning)
    limits = _core.Graph.from_tuples(NO_EDGES, census.sizes())
    set_values(limits, np.zeros(0), choices.noun)
    absent = Limits(
        members, functools.partial(part_number, layout, table_parts(layout, choices))
    ).apply(limits, choices)
    graph = None
    if chunks.fits(limits):
        graph, rows = whole_graph(list(chunks.chunks()), census.sizes(), limits.has_costs)
        graph.set_capacities(limits.capacities())
        graph.set_minimums(limits.minimums())
        graph.set_fill(limits.fill())
        outcome = _core.solve(graph, "auto", None, None, NO_EDGES, NO_EDGES, run)
        indices = rows[outcome.edges]
    else:
        outcome = _core.solve_chunked(census, limits, chunks.depth(limits), chunks.sieve, run)
        indices = outcome.edges
    source, as_read = chunks.chosen(indices)
    _check_rows(as_read, census, choices, limits.capacities(), outcome)
    source.notes = list(chunks.notes)
    report_skipped(sum(census.lengths) - census.edges, sum(census.lengths), source.notes)
    source.notes += lookalike_notes(members)
    origin = Origin(members, source, np.arange(len(indices)), outcome.pins, census.edges)
    matching = make_matching(outcome, indices, origin, "auto", run, limits)
    whole = None if graph is None else lambda: Built(graph, members, source)
    return covering(lambda _: (matching, outcome), limits, absent, run, whole, repeatable=False)


def _check_rows(
    tables: list[Table], census: Census, choices: Choices, capacities: Array, outcome: _core.Outcome
) -> None:
    """The rows were fetched anew, so they must be shown to be the matching that was found."""
    chunks = [census.encode(table, choices) for table in tables]
    known = [chunk for chunk in chunks if chunk is not None]
    if len(known) == len(chunks):
        graph, _ = whole_graph(known, census.sizes(), choices.minimises)
        edges = np.arange(graph.num_edges)
        pins, weights = graph.pins_of(edges), graph.weights_of(edges)
        fits = (np.bincount(pins, minlength=len(capacities)) <= capacities).all()
        if fits and np.array_equal(pins, outcome.pins) and np.array_equal(weights, outcome.weights):
            return
    raise ChangedError
