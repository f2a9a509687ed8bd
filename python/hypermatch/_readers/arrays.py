"""Formats that hold columns of numbers: tns and npy."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._data.adapters import as_table
from hypermatch._data.labels import Array
from hypermatch._data.sources import ListTable, Table, TensorTable
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File


def _tensor(coordinates: Array, values: Array, order: int) -> Table:
    if order == 0:
        return ListTable(names=None, width=0, rows=[])
    return TensorTable.of(list(coordinates.reshape(-1, order).T), values)


def read_tns(file: File, reading: Reading, choices: Choices) -> Table:
    header = _core.TnsHeader(text := file.ascii())
    header.weighted = choices.weight_key() is not None
    return _tensor(*_core.read_tns(text, header, 0, choices.threads), header.order)


def tns_chunks(file: File, reading: Reading, choices: Choices, chunk_cells: int) -> Iterator[Table]:
    size = max(4 * chunk_cells, 1 << 16)
    with file.binary() if file.is_plain else file.text() as stream:

        def next_block() -> bytes:
            block: Any = stream.read(size)
            rest: Any = stream.readline(size)
            if len(rest) == size:
                raise InputError(f"a line is longer than {size:,} bytes, too long to stream")
            return bytes(block + rest) if file.is_plain else str(block + rest).encode()

        block = next_block()
        header = _core.TnsHeader(block)
        header.weighted = choices.weight_key() is not None
        if header.dense or header.order == 0:
            raise InputError(
                "only a sparse tensor whose entries start near the top can be streamed"
            )
        block, line, count = block[header.bytes :], header.line, 0
        while True:
            table = _tensor(*_core.read_tns(block, header, line, choices.threads), header.order)
            table.first_row = count
            line, count = line + block.count(b"\n"), count + len(table)
            yield table
            if not (block := next_block()):
                break
    if header.entries not in (None, count):
        raise InputError(f"the header promises {header.entries} entries, but {count} follow")


def load_npy(file: File) -> Array:
    content = file.seekable()
    try:
        if isinstance(content, str):
            return np.asarray(np.lib.format.open_memmap(content, "r"))
        return np.lib.format.read_array(content, allow_pickle=False)
    except Exception as error:
        raise InputError(f"this is not a readable .npy array: {error}") from None


def read_npy(file: File, reading: Reading, choices: Choices) -> Table:
    return as_table(np.array(load_npy(file)))


def npy_chunks(file: File, reading: Reading, choices: Choices, chunk_cells: int) -> Iterator[Table]:
    """Reads rather than maps, as mapped pages would count against the budget."""
    with file.binary() as stream:
        try:
            old = np.lib.format.read_magic(stream) == (1, 0)
            read_header = (
                np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
            )
            shape, by_column, dtype = read_header(stream)
        except ValueError as error:
            raise InputError(f"this is not a readable .npy array: {error}") from None
        if by_column or dtype.hasobject or len(shape) != 2 or shape[1] == 0:
            raise InputError("only a 2-D array in C order can be streamed")
        step = 1 + chunk_cells // shape[1]
        for first in range(0, max(shape[0], 1), step):
            size = min(step, shape[0] - first) * shape[1] * dtype.itemsize
            data = stream.read(size)
            if len(data) < size:
                raise InputError(
                    f"the file ends before row {min(first + step, shape[0])} of {shape[0]}"
                )
            table = as_table(np.frombuffer(data, dtype).reshape(-1, shape[1]))
            table.first_row = first
            yield table
