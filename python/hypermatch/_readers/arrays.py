"""Formats that hold columns of numbers: tns, Matrix Market, npy and Parquet."""

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._errors import InputError, require
from hypermatch._input.adapters import as_table
from hypermatch._input.labels import Array
from hypermatch._input.options import Choices
from hypermatch._input.sources import ListTable, Table, TensorTable
from hypermatch._readers.file import File
from hypermatch._readers.reading import Reading


def _tensor(coordinates: Array, values: Array, order: int) -> Table:
    if order == 0:
        return ListTable(names=None, width=0, rows=[])
    return TensorTable.of(list(coordinates.reshape(-1, order).T), values)


def read_tns(file: File, reading: Reading, choices: Choices) -> Table:
    with file.ascii() as text:
        header = _core.TnsHeader(text)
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


def read_mtx(file: File, reading: Reading, choices: Choices) -> Table:
    """Rows against columns. Stored zeros are edges; the zeros of a dense array are not."""
    import scipy.io
    import scipy.sparse

    with file.ascii() as mapped:
        text = bytes(mapped).lstrip() + b"\n"
    if 0 in text:
        line = text.count(b"\n", 0, text.index(0)) + 1
        raise InputError(f"line {line}: a zero byte is not text")
    # SciPy takes comments only above the sizes; blanking the others keeps the line numbers.
    banner, _, rest = text.partition(b"\n")
    text = banner + b"\n" + re.sub(rb"(?m)^[ \t]*%.*$", b"", rest)
    try:
        rows, columns, entries, layout, *_ = scipy.io.mminfo(io.BytesIO(text))
        if (entries if layout == "coordinate" else rows * columns // 2) > len(text):
            raise ValueError(
                f"the header promises {entries:,} entries, but the file has {len(text):,} bytes"
            )
        if entries == 0:
            return TensorTable.of([np.zeros(0, np.int64)] * 2, np.zeros(0))
        matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(text)))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(
            f"bad Matrix Market data: {str(error).replace('Line ', 'line ')}"
        ) from None
    return TensorTable.of([matrix.row + np.int64(1), matrix.col + np.int64(1)], matrix.data)


def _load_npy(file: File) -> Array:
    content = file.seekable()
    try:
        if isinstance(content, str):
            return np.asarray(np.lib.format.open_memmap(content, "r"))
        return np.lib.format.read_array(content, allow_pickle=False)
    except Exception as error:
        raise InputError(f"this is not a readable .npy array: {error}") from None


def read_npy(file: File, reading: Reading, choices: Choices) -> Table:
    return as_table(np.array(_load_npy(file)))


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


def _without_index(table: Any) -> Table:
    """pandas stores an unnamed index as a column, which is no part of the data."""
    return as_table(
        table.select(
            [
                j
                for j, name in enumerate(table.column_names)
                if not name.startswith("__index_level_")
            ]
        )
    )


def read_parquet(file: File, reading: Reading, choices: Choices) -> Table:
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    try:
        content = file.seekable()
        return _without_index(
            parquet.read_table(content) if file.is_folder else parquet.ParquetFile(content).read()
        )
    except arrow.ArrowException as error:
        raise InputError(f"this is not readable Parquet: {error}") from None


def parquet_chunks(
    file: File, reading: Reading, choices: Choices, chunk_cells: int
) -> Iterator[Table]:
    arrow, parquet = require("pyarrow", "parquet"), require("pyarrow.parquet", "parquet")
    if file.is_folder or file.is_packed:
        raise InputError(
            "only a plain Parquet file can be streamed; a folder is read by Dask, without a budget"
        )
    try:
        with parquet.ParquetFile(file.path, buffer_size=1 << 20) as content:
            yield _without_index(content.schema_arrow.empty_table())
            count = 0
            for batch in content.iter_batches(1 + chunk_cells // (1 + len(content.schema_arrow))):
                table = _without_index(arrow.Table.from_batches([batch]))
                table.first_row, count = count, count + len(table)
                yield table
    except arrow.ArrowException as error:
        raise InputError(f"this is not readable Parquet: {error}") from None
