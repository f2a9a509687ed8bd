"""Amounts with up to six decimals, as whole numbers that are compared exactly."""

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._data.labels import Array, Place

MOST_DECIMALS = 6


def check_amounts(values: Array, place: Place) -> None:
    good = (values >= 0) & (values < np.inf)
    if not good.all():
        at = int(np.argmin(good))
        fault = "missing" if np.isnan(values[at]) else f"{values[at]:g}"
        raise InputError(
            f"{place(at)}: the amount is {fault}, but it must be a finite number, 0 or more"
        )


def _is_meant(values: Array, rounded: Array) -> Array:
    """Arithmetic leaves errors in the last bits, and single precision in the last digits."""
    with np.errstate(over="ignore"):
        near: Array = np.abs(values - rounded) <= np.minimum(1e-14 * values, 1e-9)
        near |= rounded.astype(np.float32) == values
        return near


def scales_of(values: Array, place: Place, noun: str = "amount") -> Array:
    """For each value, the least power of ten that makes it whole."""
    scales = np.ones(len(values), np.int64)
    left = np.flatnonzero(values != np.floor(values))
    for agree in (np.equal, _is_meant):
        for scale in 10 ** np.arange(MOST_DECIMALS + 1):
            fits = agree(values[left], np.rint(values[left] * scale) / scale)
            scales[left[fits]], left = scale, left[~fits]
    if len(left):
        raise InputError(
            f"{place(int(left[0]))}: the {noun} {values[left[0]]} has more than {MOST_DECIMALS} "
            "decimals; round it, or use a smaller unit"
        )
    return scales


def scaled(values: Array, own: Array, scales: Array) -> Array:
    """Whole floats. Each value is rounded at its `own` scale, and then only gets more zeros."""
    result: Array = np.rint(values * own) * (scales // own)
    return result


def signed_amounts(values: Array, groups: Array, place: Place) -> tuple[Array, int]:
    """Amounts of either sign as whole numbers, and the power of ten that makes them so."""
    if not np.isfinite(values).all():
        at = int(np.argmin(np.isfinite(values)))
        raise InputError(f"{place(at)}: the amount is {values[at]}, but it must be finite")
    own = scales_of(np.abs(values), place)
    scale = int(own.max(initial=1))
    amounts = values if scale == 1 else scaled(values, own, np.array(scale))
    sizes = np.abs(amounts)
    if sizes.sum() >= 2**51 and (totals := np.bincount(groups, sizes)).max() >= 2**51:
        at = int(np.argmax(sizes * (groups == np.argmax(totals))))
        raise InputError(
            f"{place(at)}: with this amount, those of its group add up to {2**51 / scale:.4g} or "
            "more, which cannot be counted exactly; use a larger unit, or fewer decimals"
        )
    return amounts.astype(np.int64), scale
