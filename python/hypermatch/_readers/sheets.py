"""Files that are not yet a table of candidates: a matrix, or a form."""

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._data.sources import Sets, Table, TensorTable
from hypermatch._data.text_table import TextTable
from hypermatch._data.weights import as_floats
from hypermatch._layout.forms import ranked_rows
from hypermatch._layout.grid import as_text
from hypermatch._layout.matrix import Matrix
from hypermatch._layout.reading import Reading
from hypermatch._readers.arrays import load_npy
from hypermatch._readers.file import File
from hypermatch._readers.registry import READERS, format_of


def read_matrix(file: File, reading: Reading, choices: Choices) -> Table:
    """As a grid of text, or as a tensor."""
    if choices.objective is not None or choices.fewest:
        raise InputError("--matrix says what the cells are, so --weights and --costs do not apply")
    noun, kind = str(reading.matrix).removesuffix("s"), format_of(file, reading)
    if kind == "npy":
        array = load_npy(file)
        if array.ndim < 2:
            raise InputError(f"a matrix needs two or more axes, not the shape {array.shape}")
        values = as_floats(array.ravel(), "cell {}".format, noun).reshape(array.shape)
        cells = np.nonzero(~np.isnan(values))
        source: Table | Sets = TensorTable.of(cells, values[cells])
    else:
        inner = Choices(choices.threads, choices.forbid, values=choices.values)
        is_tensor = kind in ("tns", "mtx")
        source = READERS[kind](file, reading, inner.but(weights="value") if is_tensor else inner)
    table: Table = source if isinstance(source, TensorTable) else as_text(source, "--matrix")
    table.notes = file.notes
    return table


def matrix_cells(table: Table, reading: Reading, choices: Choices) -> tuple[Table, Choices]:
    """Those that are not blank, and the choices that make an assignment of them."""
    if isinstance(table, TextTable):
        noun = str(reading.matrix).removesuffix("s")
        table, choices = Matrix(table, choices, noun, reading.layout is not False).cells()
    # Saying the last two keeps the warnings about ordinary tables quiet.
    return table, choices.but(
        **{str(reading.matrix): table.width - 1},
        fill=True if choices.fill is None and choices.rules is None else choices.fill,
        one_pool=choices.one_pool or False,
        exclude=[] if choices.exclude is None else choices.exclude,
    )


def read_form(file: File, reading: Reading, choices: Choices) -> tuple[Table, Choices]:
    assert reading.choices is not None
    source = READERS[format_of(file, reading)](file, reading, Choices(missing=choices.missing))
    table, choices = ranked_rows(as_text(source, "--choices"), *reading.choices, choices)
    table.notes = file.notes
    return table, choices
