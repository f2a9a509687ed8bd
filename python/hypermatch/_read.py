"""From a file, or from whatever else `solve` takes, to a hypergraph."""

import os
from typing import IO, TYPE_CHECKING, Any, Literal

from hypermatch._errors import InputError, thread_count
from hypermatch._hypergraph import Hypergraph
from hypermatch._input import adapters
from hypermatch._input.build import build
from hypermatch._input.built import Built
from hypermatch._input.doubts import lookalike_notes
from hypermatch._input.options import Choices, InputOptions, spelled_out
from hypermatch._readers.reading import Reading

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spelled_out(InputOptions)
def read(
    path: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    threads: int | None = None,
    **options: "Unpack[InputOptions]",
) -> Hypergraph:
    """Read a hypergraph from a file, gzipped or not. Any guess is listed in its `notes`.

    Edge weights in a file of sets are used unless `weights=False`; its vertex weights become
    capacities with `capacities="file"`.

    Args:
        path: A path, "-" for standard input, or an open file.
        format: "table", "xlsx", "parquet", "npy", "tns", "mtx", "hgr", "hif", "sets", "orlib",
            "cats", "mps" or "lp"; by default told from the name and the content.
        header: Whether a table's first row names the columns.
        delimiter: What separates the cells of a table; " " means any run of blanks.
        decimal: The decimal mark in a table's weights.
        encoding: Of a text file.
        sheet: The name of a workbook's sheet.
        threads: For parsing and building.
        **options
    """
    reading = Reading(format, header, delimiter, decimal, encoding, sheet)
    choices = Choices(thread_count(threads), **options)
    return Hypergraph._of(read_built(path, reading, choices))


def read_built(path: Any, reading: Reading, choices: Choices) -> Built:
    from hypermatch._readers.file import File
    from hypermatch._readers.matrix import read_matrix
    from hypermatch._readers.registry import read_source

    file = File(path, reading.encoding)
    with file.naming_errors():
        if reading.matrix:
            built = build(*read_matrix(file, reading, choices))
        else:
            built = build(read_source(file, reading, choices), choices)
    built.source.notes.extend(lookalike_notes(built.members))
    return built


def as_built(data: Any, choices: Choices) -> Built:
    if isinstance(data, Hypergraph):
        if given := [name for name in choices.given() if name not in ("include", "exclude")]:
            raise InputError(f"give {given[0]}= when building the Hypergraph, not afterwards")
        return data._built.restricted(choices.include, choices.exclude)
    if isinstance(data, str | os.PathLike):
        return read_built(data, Reading(), choices)
    return build(adapters.as_source(data), adapters.with_attributes(data, choices))
