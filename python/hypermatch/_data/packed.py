"""Columns of text as one run of bytes, and Arrow's columns of text."""

from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._data.labels import Array, Numbering, objects, trim

Texts = tuple[Array, Array]
"""The offsets of the cells, and their bytes."""


def take(texts: Texts, rows: Array) -> list[str]:
    offsets, data = texts[0], texts[1].data
    ends = zip(offsets[rows].tolist(), offsets[rows + 1].tolist(), strict=True)
    return [trim(str(data[first:last], "utf-8", "replace")) for first, last in ends]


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


def encode(texts: Texts) -> tuple[Array, Array]:
    numbering = Numbering()
    codes = numbering(take(texts, np.arange(len(texts[0]) - 1)))
    return codes, objects(list(numbering.ids))


def numbers(texts: Texts) -> tuple[Array | None, bool]:
    """If every cell is a plain number of no great size; and whether the first ones show a decimal
    point."""
    first = take(texts, np.arange(min(len(texts[0]) - 1, 100)))
    return _core.plain_numbers(*texts, 0), any("." in cell for cell in first)
