"""Runs the engine's sifting on a streamed file or a Dask frame."""

import contextlib
import os
import shutil
import tempfile
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._errors import InputError, require
from hypermatch._input.doubts import warn_if_one_pool
from hypermatch._input.members import Members, table_capacities
from hypermatch._input.options import Choices
from hypermatch._input.selection import part_of
from hypermatch._large.distributed import DaskFrame
from hypermatch._large.stream import StreamedFile
from hypermatch._matching import Matching, Origin, make_matching
from hypermatch._readers.file import File
from hypermatch._readers.reading import Reading
from hypermatch._run import Run


def solve_large(
    data: Any,
    reading: Reading,
    choices: Choices,
    memory: int | str | None,
    method: object,
    initial: object,
    run: Run,
) -> Matching:
    if method != "auto" or initial is not None or choices.one_pool:
        raise InputError(
            "input in chunks takes only the method 'auto', without initial or one_pool"
        )
    if choices.has_weight_vector():
        raise InputError("for input in chunks, weights must name a column")
    is_path = isinstance(data, str | os.PathLike)
    if memory is None:
        return _sift(DaskFrame(_parquet_frame(data) if is_path else data, choices), choices, run)
    if not is_path:
        raise InputError(
            "memory applies to the path of a file; other data is in memory or with Dask already"
        )
    with contextlib.ExitStack() as stack:
        file = _rereadable(data, reading, stack)
        stack.enter_context(file.naming_errors())
        spill = stack.enter_context(tempfile.TemporaryFile())
        return _sift(StreamedFile(file, reading, choices, memory, spill), choices, run)


def _parquet_frame(folder: Any) -> Any:
    frames = require("dask.dataframe", "dask")
    try:
        frame = frames.read_parquet(folder)
        if len(frame.columns) == 0:
            raise ValueError("it holds no Parquet files")
    except (ValueError, OSError) as error:
        raise InputError(f"{folder}: this folder cannot be read as Parquet: {error}") from None
    return frame


def _rereadable(path: Any, reading: Reading, stack: contextlib.ExitStack) -> File:
    """A pipe is copied to disk, since it has to be read twice and may not fit in memory."""
    if path != "-" and (os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)):
        return File(path, reading.encoding)
    copy = stack.enter_context(tempfile.NamedTemporaryFile())  # noqa: SIM115
    with open(0 if path == "-" else path, "rb", closefd=path != "-") as pipe:
        shutil.copyfileobj(pipe, copy)
    copy.flush()
    file = File(copy.name, reading.encoding)
    file.name = "standard input" if path == "-" else os.fsdecode(path)
    return file


def _sift(chunks: StreamedFile | DaskFrame, choices: Choices, run: Run) -> Matching:
    census, layout = chunks.census, chunks.layout
    members = Members([layout.name(j) for j in chunks.positions], census.labels())
    if choices.one_pool is None:
        warn_if_one_pool(members)
    given = 1 if choices.capacities is None else choices.capacities
    capacities = table_capacities(
        given, members, lambda key: part_of(layout, chunks.positions, key)
    )
    outcome = _core.solve_chunked(
        census, capacities, chunks.depth(capacities), chunks.sieve_chunks, run
    )
    indices = outcome.edges
    origin = Origin(
        members, chunks.chosen(indices), np.arange(len(indices)), outcome.pins, census.edges
    )
    if skipped := sum(census.lengths) - census.edges:
        origin.source.notes.append(f"skipped {skipped} rows with a missing cell")
    return make_matching(outcome, indices, origin, "auto", run)
