"""Checked weights."""

from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._errors import InputError
from hypermatch._input.labels import Array, Place, is_missing


def as_floats(values: Any, place: Place) -> Array:
    """Real numbers as float64, with NaN for a missing one. No integer is rounded."""
    try:
        array = np.asarray(values.tolist() if isinstance(values, np.ma.MaskedArray) else values)
    except ValueError:
        raise InputError("weights must be one number for each edge") from None
    if array.ndim != 1:
        raise InputError(
            f"weights must be a vector, one number for each edge, not of shape {array.shape}"
        )
    if array.dtype.kind in "iu":
        large = (array > 2**53) | (array < -(2**53))
        items = [(int(i), int(array[i])) for i in np.flatnonzero(large)]
        result = array.astype(np.float64)
    elif array.dtype.kind in "fb":
        return array.astype(np.float64, copy=False)
    else:
        items = list(enumerate(values if isinstance(values, list) else array.tolist()))
        result = np.empty(len(array))
    for position, item in items:
        try:
            if isinstance(item, str | bytes):
                raise TypeError
            result[position] = number = np.nan if is_missing(item) else float(item)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{place(position)}: the weight {item!r} is not a real number"
            ) from None
        if isinstance(item, int) and number != item:
            raise InputError(
                f"{place(position)}: the weight {item} would be rounded; scale the weights down"
            )
    return result


def check_finite(weights: Array, place: Place) -> None:
    good = np.abs(weights) <= _core.MAX_WEIGHT
    if not good.all():
        position = int(np.argmin(good))
        raise InputError(
            f"{place(position)}: the weight is {weights[position]}; weights must be finite, and at "
            f"most {_core.MAX_WEIGHT:g} in magnitude"
        )


def given_weights(values: Any, count: int) -> Array:
    """The `weights=` argument, when it holds the numbers themselves."""
    if hasattr(values, "__next__") or isinstance(values, type({}.values())):
        values = list(values)
    weights = as_floats(values, "weights[{}]".format)
    if len(weights) != count:
        raise InputError(f"weights has {len(weights)} entries for {count} edges")
    check_finite(weights, "weights[{}]".format)
    return weights
