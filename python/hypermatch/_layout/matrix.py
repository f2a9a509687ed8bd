"""A file that holds a matrix of costs or weights, as a table of its cells."""

from dataclasses import replace

import numpy as np

from hypermatch._base.errors import InputError, warn
from hypermatch._data.labels import Array, objects
from hypermatch._base.options import Choices
from hypermatch._data.sources import ArrayTable, Sets, Table, TensorTable
from hypermatch._build.doubts.tables import TOTAL
from hypermatch._data.weights import as_floats, check_finite
from hypermatch._readers.arrays import load_npy
from hypermatch._readers.file import File
from hypermatch._layout.reading import Reading
from hypermatch._readers.registry import READERS, format_of
from hypermatch._data.text_table import TextTable, looks_numeric


def read_matrix(file: File, reading: Reading, choices: Choices) -> tuple[Table, Choices]:
    """The cells that are not blank, and the choices that make an assignment of them."""
    if choices.values is not None or choices.fewest or choices.columns is not None:
        raise InputError(
            "--matrix says what the cells are, so --weights, --costs and --columns do not apply"
        )
    noun, kind = str(reading.matrix).removesuffix("s"), format_of(file, reading)
    if kind == "npy":
        array = load_npy(file)
        if array.ndim < 2:
            raise InputError(f"a matrix needs two or more axes, not the shape {array.shape}")
        values = as_floats(array.ravel(), "cell {}".format, noun).reshape(array.shape)
        cells = np.nonzero(~np.isnan(values))
        table: Table = TensorTable.of(cells, values[cells])
    else:
        text = kind in ("table", "xlsx")
        grid = READERS[kind](
            file,
            replace(reading, header=False) if text else reading,
            Choices(weights="value") if kind in ("tns", "mtx") else Choices(),
        )
        if isinstance(grid, Sets):
            raise InputError(f"--matrix needs a table, but this is {kind}")
        table = grid if isinstance(grid, TensorTable) else _cells(grid, reading, noun, file.notes)
    table.notes = file.notes
    fill = True if choices.fill is None else choices.fill
    # Saying these two keeps the doubts about ordinary tables quiet.
    said = {
        "one_pool": choices.one_pool or False,
        "exclude": [] if choices.exclude is None else choices.exclude,
    }
    return table, choices.but(**{f"{noun}s": table.width - 1}, fill=fill, **said)


def _is_label(cell: object) -> bool:
    return (
        isinstance(cell, str)
        and cell.strip("+-").lower() not in ("", "inf")
        and not looks_numeric(cell)
    )


def _cells(grid: Table, reading: Reading, noun: str, notes: list[str]) -> Table:
    names, corner = grid.names, None
    if isinstance(grid, TextTable) and len(grid):
        top = [cells[0] for cells in grid.records(np.arange(1))[1]]
        labelled = any(map(_is_label, top[1:]))
        blank_corner = top[0] == "" and all(top[1:]) and all(grid.values(0)[1:])
        if (labelled or blank_corner) if reading.header is None else reading.header:
            names, corner, grid = top, top[0], grid.subset(np.arange(1, len(grid)))
    first = grid.values(0) if grid.width else np.zeros(0)
    start = int(corner == "" or any(map(_is_label, first.tolist())))
    rows = first if start else np.arange(len(grid))
    columns = objects(names[start:]) if names else np.arange(grid.width - start)
    for what, labels in (("row", rows), ("column", columns)):
        if len(set(labels.tolist())) < len(labels):
            raise InputError(f"two {what}s of the matrix have the same label")
        if len(labels) > 2 and TOTAL.fullmatch(str(labels[-1])):
            warn(f"the last {what} looks like a total, but is assigned like any other; delete it")
    notes.append(
        f"read a matrix of {len(rows)} rows {'with' if start else 'without'} labels, and "
        f"{len(columns)} columns {'with' if names else 'without'} "
        "(change with --header or --no-header)"
    )
    values: Array = np.zeros((len(rows), len(columns)))
    for j in range(start, grid.width):
        values[:, j - start] = grid.numbers(j)
        check_finite(
            np.nan_to_num(values[:, j - start], posinf=np.inf, neginf=-np.inf), grid.place(j), noun
        )
    down, across = np.nonzero(~np.isnan(values))
    records = np.zeros(len(down), [("row", rows.dtype), ("column", columns.dtype), (noun, float)])
    records["row"], records["column"], records[noun] = (
        rows[down],
        columns[across],
        values[down, across],
    )
    return ArrayTable(names=["row", "column", noun], width=3, array=records)
