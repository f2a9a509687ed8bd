"""Checked weights and costs."""

from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError
from hypermatch._data.labels import Array, Place, is_missing, listed


def is_rounded(exact: Any, number: float) -> bool:
    """Whether `number` differs from a whole number of any type, such as `Decimal`."""
    return 2**53 <= abs(number) < np.inf and int(exact) == exact and int(exact) != int(number)


def as_floats(values: Any, place: Place, noun: str = "weight") -> Array:
    """Real numbers as float64, with NaN for a missing one. No integer is rounded."""
    try:
        array = np.asarray(values.tolist() if isinstance(values, np.ma.MaskedArray) else values)
    except ValueError:
        raise InputError(f"{noun}s must be one number for each edge") from None
    if array.ndim != 1:
        raise InputError(
            f"{noun}s must be a vector, one number for each edge, not of shape {array.shape}"
        )
    originals = values if isinstance(values, list | tuple) else array
    if array.dtype.kind in "iufb":
        result = array.astype(np.float64, copy=False)
        if array.dtype.kind in "fb" and array.itemsize <= 8 and originals is array:
            return result
        items = [(i, originals[i]) for i in np.flatnonzero(np.abs(result) >= 2**53).tolist()]
    else:
        items = list(enumerate(listed(array) if originals is array else originals))
        result = np.empty(len(array))
    for position, item in items:
        try:
            if isinstance(item, str | bytes | np.datetime64 | np.timedelta64):
                raise TypeError
            result[position] = number = np.nan if is_missing(item) else float(item)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{place(position)}: the {noun} {item!r} is not a real number"
            ) from None
        if is_rounded(item, number):
            raise InputError(
                f"{place(position)}: the {noun} {item} would be rounded; scale the {noun}s down"
            )
    return result


def check_finite(values: Array, place: Place, noun: str = "weight") -> None:
    """The worst of infinities is allowed, and forbids its row."""
    forbidden = np.inf if noun == "cost" else -np.inf
    good = np.abs(values) <= _core.MAX_WEIGHT
    if not good.all() and not (good := good | (values == forbidden)).all():
        position = int(np.argmin(good))
        raise InputError(
            f"{place(position)}: the {noun} is {values[position]}; {noun}s must be finite, and at "
            f"most {_core.MAX_WEIGHT:g} in magnitude, or {forbidden} to forbid a row"
        )


def given_weights(values: Any, count: int, noun: str = "weight") -> Array:
    """The argument `weights` or `costs`, when it holds the numbers themselves."""
    if hasattr(values, "__next__") or isinstance(values, type({}.values())):
        values = list(values)
    place = f"{noun}s[{{}}]".format
    numbers = as_floats(values, place, noun)
    if len(numbers) != count:
        raise InputError(f"{noun}s has {len(numbers)} entries for {count} edges")
    check_finite(numbers, place, noun)
    return numbers


def set_values(graph: _core.Graph, values: Array, noun: str) -> None:
    (graph.set_costs if noun == "cost" else graph.set_weights)(values)
