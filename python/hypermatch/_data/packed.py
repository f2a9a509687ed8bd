"""Columns of text that Arrow has parsed. They are kept as numpy arrays, so pickles need no
Arrow."""

import unicodedata
from typing import Any

import numpy as np

from hypermatch._data.labels import INVISIBLE, Array, trim

Texts = tuple[Array, Array]
"""The offsets of the cells, and their bytes."""


def pack(column: Any) -> Texts:
    import pyarrow

    kind = pyarrow.string() if column.nbytes < 2**31 - 1 else pyarrow.large_string()
    whole = pyarrow.concat_arrays(column.cast(kind).chunks)
    _, offsets, data = whole.buffers()
    width = np.int32 if kind == pyarrow.string() else np.int64
    return np.frombuffer(offsets, width, len(whole) + 1), np.frombuffer(data or b"", np.uint8)


def _as_arrow(texts: Texts) -> Any:
    import pyarrow

    kind = pyarrow.string() if texts[0].dtype == np.int32 else pyarrow.large_string()
    buffers = [None, *map(pyarrow.py_buffer, texts)]
    return pyarrow.Array.from_buffers(kind, len(texts[0]) - 1, buffers)


def take(texts: Texts, rows: Array) -> list[str]:
    offsets, data = texts[0], texts[1].data
    ends = zip(offsets[rows].tolist(), offsets[rows + 1].tolist(), strict=True)
    return [trim(str(data[first:last], "utf-8")) for first, last in ends]


def without(texts: Texts, rows: Array) -> Texts:
    sizes = np.diff(texts[0])
    kept = np.ones(len(sizes), bool)
    kept[rows] = False
    offsets = np.append(0, np.cumsum(sizes[kept])).astype(texts[0].dtype)
    return offsets, texts[1][texts[0][0] : texts[0][-1]][np.repeat(kept, sizes)]


def distinct(column: Any) -> tuple[Array, Any]:
    """The codes of an Arrow column, with -1 for null, and the Arrow array of what they stand
    for."""
    import pyarrow

    encoded = column.dictionary_encode()
    chunks = encoded.chunks if isinstance(encoded, pyarrow.ChunkedArray) else [encoded]
    codes, first = np.empty(len(column), np.int32), 0
    for chunk in chunks:
        indices = chunk.indices.fill_null(-1) if chunk.null_count else chunk.indices
        codes[first : first + len(chunk)] = _view(indices, np.int32)
        first += len(chunk)
    return codes, chunks[-1].dictionary if chunks else pyarrow.array([], column.type)


def _view(array: Any, kind: type) -> Array:
    """Arrow's own conversions import pandas if it is installed, which takes longer than the
    rest."""
    return np.frombuffer(array.buffers()[1] or b"", kind)[array.offset : array.offset + len(array)]


def as_objects(labels: Any) -> Array:
    result = np.empty(len(labels), object)
    result[:] = labels.to_pylist()
    return result


def cleaned(labels: Any) -> tuple[Array, bool]:
    """The trimmed cells, and whether they are still distinct once accents are normalised."""
    import pyarrow.compute as compute

    trimmed = compute.utf8_trim(labels, INVISIBLE)
    cells = as_objects(trimmed)
    return cells, trimmed.equals(labels) and unicodedata.is_normalized(
        "NFC", "\n".join(cells.tolist())
    )


def encode(texts: Texts) -> tuple[Array, Array]:
    codes, labels = distinct(_as_arrow(texts))
    return codes, cleaned(labels)[0]


def numbers(texts: Texts) -> tuple[Array | None, bool]:
    """If every cell is a plain number of no great size; and whether the first ones show a decimal
    point."""
    import pyarrow

    try:
        values = _view(_as_arrow(texts).cast(pyarrow.float64()), np.float64)
    except pyarrow.ArrowInvalid:
        return None, False
    if len(values) == 0 or not max(-values.min(), values.max()) < 2**53:
        return None, False
    return values, any("." in cell for cell in take(texts, np.arange(min(len(values), 100))))
