"""Pairs of labels, with or without a number, in each form that a rule takes them."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, show
from hypermatch._data import adapters
from hypermatch._data.frames import frame_table, is_instance
from hypermatch._data.labels import Array, listed
from hypermatch._data.weights import as_floats


def _columns(given: Any, width: int, name: str) -> list[list[Any]]:
    """From a table, or from any collection of rows."""
    form = "pairs of labels" if width == 2 else "two labels and a number"
    if isinstance(given, str) or not (isinstance(given, Iterable) or frame_table(given)):
        raise InputError(f"{name} must be a list of {form}, not {given!r}")
    if isinstance(given, np.ndarray) or frame_table(given) is not None:
        table = adapters.as_table(given)
        if table.width != width and len(table):
            raise InputError(f"{name} must have {width} columns, for {form}, not {table.width}")
        return [listed(table.values(j)) if len(table) else [] for j in range(width)]
    rows = list(given)
    for row in rows:
        if isinstance(row, str) or not hasattr(row, "__len__") or len(row) != width:
            raise InputError(f"{name} must be a list of {form}, but it holds {row!r}")
    return [list(column) for column in zip(*rows, strict=True)] or [[] for _ in range(width)]


def _matrix(given: Any, labels: list[Any], name: str) -> tuple[list[Any], list[Any], Array] | None:
    """A frame has its labels on both sides. For an array, the labels are its positions."""
    if is_instance(given, "pandas", "DataFrame"):
        if given.shape[0] != given.shape[1] or set(given.index) != set(given.columns):
            return None
        names, matrix = list(given.index), given.loc[:, given.index].to_numpy()
    elif is_instance(given, "scipy.sparse", "spmatrix", "sparray"):
        entries = given.tocoo(copy=True)
        entries.sum_duplicates()
        return entries.row.tolist(), entries.col.tolist(), entries.data
    elif isinstance(given, np.ndarray | list) and len(given) > 0:
        if any(not hasattr(row, "__len__") or len(row) != len(given) for row in given):
            return None
        names, matrix = list(range(len(given))), np.asarray(given)
    else:
        return None
    # Three rows of two labels and a number are square too.
    is_symmetric = matrix.dtype.kind in "biuf" and np.allclose(matrix, matrix.T, 1e-9, 0, True)
    if not is_symmetric and len(names) == 3 and not is_instance(given, "pandas", "DataFrame"):
        return None
    if not is_symmetric:
        raise InputError(f"{name} is a matrix, but not a symmetric one of numbers")
    known = set(map(str, names))
    if lacking := [label for label in labels if str(label) not in known]:
        raise InputError(
            f"{name} is a matrix without a row for {lacking[0]!r}; give a frame with the labels "
            "as its index and its columns, or a dict from pairs to numbers"
        )
    first, second = np.nonzero(np.triu(matrix != 0, 1))
    return [names[i] for i in first], [names[i] for i in second], matrix[first, second]


def plain_pairs(given: Any, labels: list[Any], name: str) -> tuple[list[Any], list[Any]]:
    """A mapping or a matrix holds those pairs whose entry is true."""
    is_matrix = getattr(given, "ndim", 0) == 2 and (
        given.shape[1] != 2 or np.asarray(given).dtype == bool
    )
    if not isinstance(given, Mapping) and not is_matrix:
        first, second = _columns(given, 2, name)
        return first, second
    first, second, numbers = priced_pairs(given, labels, name)
    kept = np.flatnonzero(numbers).tolist()
    return [first[i] for i in kept], [second[i] for i in kept]


def priced_pairs(given: Any, labels: list[Any], name: str) -> tuple[list[Any], list[Any], Array]:
    numbers: Any
    if isinstance(given, Mapping) or is_instance(given, "pandas", "Series"):
        given = dict(given.items())
        (first, second), numbers = _columns(given, 2, name), list(given.values())
    else:
        first, second, numbers = _matrix(given, labels, name) or _columns(given, 3, name)

    def place(at: int) -> str:
        return f"{name} of {first[at]!r} and {second[at]!r}"

    numbers = as_floats(numbers, place, "number")
    if (bad := ~(np.abs(numbers) <= 1e50)).any():
        at = int(np.argmax(bad))
        raise InputError(f"{place(at)} is {numbers[at]}; to keep the two apart, use forbid=")
    return first, second, numbers


def once_each(pairs: Array, numbers: Array, labels: list[Any], name: str) -> tuple[Array, Array]:
    """Pairs of ids count once in either order, and a label does not meet itself."""
    apart = pairs[:, 0] != pairs[:, 1]
    pairs, numbers = np.sort(pairs[apart], axis=1), numbers[apart]
    _, first, same = np.unique(
        pairs[:, 0] * len(labels) + pairs[:, 1], return_index=True, return_inverse=True
    )
    if (differs := numbers[first][same] != numbers).any():
        at = int(np.argmax(differs))
        raise InputError(
            f"{name} has both {show(numbers[first[same[at]]])} and {show(numbers[at])} for "
            f"{labels[pairs[at, 0]]!r} and {labels[pairs[at, 1]]!r}; a pair counts once, in "
            "either order, so give it one number"
        )
    return pairs[first], numbers[first]
