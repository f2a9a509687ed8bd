"""From a file, or from whatever else `solve` takes, to a hypergraph."""

import contextlib
import os
from typing import IO, TYPE_CHECKING, Any

from hypermatch._api.hypergraph import Hypergraph
from hypermatch._base.errors import InputError, thread_count
from hypermatch._base.options import FILE_OPTIONS, Choices, FileOptions, spelled_out
from hypermatch._base.status_line import while_reading
from hypermatch._base.words import IN_COMMAND
from hypermatch._build.build import build
from hypermatch._build.built import Built
from hypermatch._build.conditions import restricted
from hypermatch._build.warnings.slips import lookalike_notes
from hypermatch._data import adapters
from hypermatch._data.sources import Sets, Table
from hypermatch._data.text_table import TextTable
from hypermatch._layout.reading import Reading

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spelled_out(FileOptions)
def read(
    path: str | os.PathLike[str] | IO[Any],
    *,
    threads: int | None = None,
    **options: "Unpack[FileOptions]",
) -> Hypergraph:
    """Read a hypergraph from a file, gzipped or not. Any guess is listed in its `notes`.

    Edge weights in a file of sets are used unless `weights=False`; its vertex weights become
    capacities with `capacities="file"`.

    Args:
        path: A path, "-" for standard input, or an open file.
        threads: As in `solve`.
        **options

    >>> read("docs/examples/bids.csv", split=["items"], weights="price").num_edges
    6
    """
    choices = Choices(thread_count(threads), **options)
    return Hypergraph._of(read_built(path, Reading.of(choices), choices))


def read_built(path: Any, reading: Reading, choices: Choices, progress: bool = False) -> Built:
    from hypermatch._readers.file import File
    from hypermatch._readers.registry import read_source, source_notes
    from hypermatch._readers.sheets import matrix_cells, read_form, read_matrix
    from hypermatch._side_files.joins import joined
    from hypermatch._side_files.limits import with_limit_files

    file = File(path, reading.encoding)
    watched = while_reading() if progress else contextlib.nullcontext()
    with file.naming_errors(), watched:
        source: Table | Sets
        if reading.matrix:
            grid = read_matrix(file, reading, choices)
            labels = grid.values(0) if isinstance(grid, TextTable) and grid.width else ()
            source, choices = matrix_cells(grid, reading, with_limit_files(choices, grid, labels))
        elif reading.choices:
            source, choices = read_form(file, reading, choices)
        else:
            source = read_source(file, reading, choices)
        for sheet in reading.joins:
            source = joined(source, sheet, reading, choices)
        if not reading.matrix:
            if IN_COMMAND.get() and isinstance(source, Table):
                choices = with_limit_files(choices, source)
            source.notes += source_notes(source, len(source), choices)
        built = build(source, choices)
    built.source.notes.extend(lookalike_notes(built.members))
    return built


def as_built(data: Any, choices: Choices, progress: bool = False) -> Built:
    if isinstance(data, str | os.PathLike):
        return read_built(data, Reading.of(choices), choices, progress)
    if isinstance(data, Hypergraph):
        if given := [name for name in choices.given() if name not in ("include", "exclude")]:
            raise InputError(f"give {given[0]}= when building the Hypergraph, not afterwards")
        return restricted(data._built, choices.include, choices.exclude)
    for name in FILE_OPTIONS:
        if getattr(choices, name) is not None:
            raise InputError(f"{name}= applies to the path of a file, not to data in memory")
    amounts = choices.amounts_in_data() and adapters.holds_amounts(data, choices)
    source = adapters.as_sets(data) if amounts else adapters.as_source(data)
    return build(source, adapters.with_attributes(data, choices))
