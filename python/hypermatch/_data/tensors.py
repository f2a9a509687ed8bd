"""Sparse matrices and tensors, as tables of their entries."""

from typing import Any

import numpy as np

from hypermatch._base.errors import warn
from hypermatch._data.frames import is_instance
from hypermatch._data.sources import TensorTable


def is_tensor(data: Any) -> bool:
    return (
        is_instance(data, "scipy.sparse", "sparray", "spmatrix")
        or is_instance(data, "sparse", "SparseArray")
        or is_instance(data, "pyttb", "sptensor")
    )


def tensor_table(data: Any) -> TensorTable:
    if is_instance(data, "pyttb", "sptensor"):
        coordinates = data.subs.reshape(-1, data.ndims).astype(np.int64).T
        return TensorTable.of(list(coordinates), data.vals.ravel())
    if is_instance(data, "sparse", "SparseArray"):
        if data.fill_value != 0 and data.fill_value == data.fill_value:
            warn(
                f"only the stored entries are edges, not those of the fill value {data.fill_value}"
            )
        entries = data.asformat("coo")
        return TensorTable.of(list(entries.coords), entries.data)
    entries = data.tocoo()
    coordinates = getattr(entries, "coords", None) or (entries.row, entries.col)
    # These formats pad their blocks and diagonals with zeros that nobody stored.
    stored = entries.data != 0 if data.format in ("bsr", "dia") else slice(None)
    table = TensorTable.of([mode[stored] for mode in coordinates], entries.data[stored])
    if not getattr(data, "has_canonical_format", True):
        warn_if_repeated(table, "call its sum_duplicates() first")
    return table


def warn_if_repeated(table: TensorTable, remedy: str) -> None:
    order = np.lexsort(table.coordinates)
    same = np.logical_and.reduce([np.diff(mode[order]) == 0 for mode in table.coordinates])
    if same.any():
        place = tuple(int(mode[order[np.argmax(same)]]) for mode in table.coordinates)
        warn(
            f"the matrix has duplicate entries, as at {place}, and each counts as an edge of its "
            f"own; to add them up, {remedy}"
        )
