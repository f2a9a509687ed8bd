"""`read`: from a file to a hypergraph."""

import os
from collections.abc import Iterable
from typing import IO, Any, Literal

from hypermatch._errors import thread_count
from hypermatch._hypergraph import Hypergraph
from hypermatch._input.build import Built, build
from hypermatch._input.doubts import lookalike_notes
from hypermatch._input.selection import Choices
from hypermatch._readers.reading import Reading


def read(
    path: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    columns: Iterable[Any] | None = None,
    weights: Any = None,
    capacities: Any = None,
    one_pool: bool | None = None,
    missing: Literal["error", "skip"] = "error",
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    threads: int | None = None,
) -> Hypergraph:
    """Read a hypergraph from a file, gzipped or not. Any guess is listed in its `notes`.

    Args:
        path: A path, "-" for standard input, or an open file.
        format: "table", "xlsx", "parquet", "npy", "tns", "mtx", "hgr", "hif", "sets", "orlib" or
            "cats"; by default told from the name and the content.
        columns, weights, capacities, one_pool, missing: As in `Hypergraph.from_tuples`. Edge
            weights in a file of sets are used unless `weights=False`; its vertex weights become
            capacities with `capacities="file"`.
        header: Whether a table's first row names the columns.
        delimiter: What separates the cells of a table; " " means any run of blanks.
        decimal: The decimal mark in a table's weights.
        encoding: Of a text file.
        sheet: The name of a workbook's sheet.
        threads: For parsing and building.
    """
    reading = Reading(format, header, delimiter, decimal, encoding, sheet)
    choices = Choices(columns, weights, capacities, one_pool, missing, thread_count(threads))
    return Hypergraph._of(read_built(path, reading, choices))


def read_built(path: Any, reading: Reading, choices: Choices) -> Built:
    from hypermatch._readers.file import File
    from hypermatch._readers.registry import read_source

    file = File(path, reading.encoding)
    with file.naming_errors():
        built = build(read_source(file, reading, choices), choices)
    built.source.notes.extend(lookalike_notes(built.members))
    return built
