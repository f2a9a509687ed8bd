"""Columns of labels, as integers that the engine can compact."""

import datetime
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hypermatch._base.errors import InputError
from hypermatch._base.words import either, option

Array = NDArray[Any]
Place = Callable[[int], str]
"""Words for a position in the input, such as "row 3, column 'shift'"."""


INVISIBLE = " \t\r\n\f\v\xa0\u2009\u202f\u200b\ufeff\x1a"


def trim(cell: str) -> str:
    return cell.strip(INVISIBLE)


@dataclass
class Column:
    """Equal codes mean equal labels. Without a dictionary, the codes are the labels."""

    codes: Array
    dictionary: Array | None = None
    missing: Array | None = None

    def decode(self, codes: Array) -> Array:
        if self.dictionary is not None:
            return self.dictionary[codes]
        return codes.astype(self.codes.dtype, copy=False)

    def engine_codes(self) -> Array:
        """Aligned, native int32 or int64 codes; these are not copied if they are so already."""
        codes = self.codes.view(np.int64) if self.codes.dtype == np.uint64 else self.codes
        narrow = np.can_cast(codes.dtype, np.int32)
        return np.require(codes, np.int32 if narrow else np.int64, "A")

    def select(self, rows: Array) -> "Column":
        return replace(self, codes=self.codes[rows], missing=None)


def objects(items: Sequence[Any]) -> Array:
    """A vector of the items themselves, even if they are tuples."""
    return np.fromiter(items, dtype=object, count=len(items))


class Numbering:
    """Gives each distinct label the next number, at the speed of a dictionary."""

    def __init__(self) -> None:
        self.ids: defaultdict[Any, int] = defaultdict(itertools.count().__next__)

    def __call__(self, labels: Iterable[Any], count: int = -1) -> Array:
        return np.fromiter(map(self.ids.__getitem__, labels), np.int32, count)


def is_missing(label: object) -> bool:
    if label is None or isinstance(label, str):
        return not label
    try:
        return bool(label != label)
    except TypeError:  # pandas.NA
        return True


def instant(label: Any) -> Any:
    """Python takes the two 01:30s of a night when clocks go back as equal, unless by offset."""
    if isinstance(label, tuple) and any(instant(item) is not item for item in label):
        return tuple(map(instant, label))
    if (
        not isinstance(label, datetime.datetime)
        or label.tzinfo is None
        or isinstance(label.tzinfo, datetime.timezone)
    ):
        return label
    plain = datetime.datetime.combine(label.date(), label.timetz())
    offset = label.utcoffset()
    if offset is None or plain.replace(fold=0).utcoffset() == plain.replace(fold=1).utcoffset():
        return label
    return label.astimezone(datetime.timezone(offset))


def listed(values: Array) -> list[Any]:
    """Python values. Times that `datetime` cannot hold stay numpy's, and do not become integers."""
    items: list[Any] = values.tolist()
    if values.dtype.kind not in "mM" or not any(isinstance(item, int) for item in items):
        return items
    coarse = values.astype(f"{values.dtype.kind}8[us]")
    exact = coarse.astype(values.dtype) == values
    return [
        plain if plain is None or (same and not isinstance(plain, int)) else value
        for plain, same, value in zip(coarse.tolist(), exact, values, strict=True)
    ]


def encode_objects(labels: Sequence[Any], place: Place) -> Column:
    numbering = Numbering()
    try:
        codes = numbering(labels, len(labels))
    except TypeError:
        for position, label in enumerate(labels):
            try:
                hash(label)
            except TypeError:
                kind = type(label).__name__
                way = f"; if a cell holds several members, use {option('split')}"
                way *= isinstance(label, list | set | np.ndarray) and "column" in place(position)
                raise InputError(f"{place(position)}: a {kind} cannot be a label{way}") from None
        raise
    distinct = list(numbering.ids)
    kinds = set(map(type, distinct))
    if any(issubclass(kind, datetime.datetime | tuple) for kind in kinds) and any(
        instant(label) is not label for label in distinct
    ):
        return encode_objects(list(map(instant, labels)), place)
    missing = None
    if not kinds <= {int}:
        absent = np.fromiter(map(is_missing, distinct), bool, len(distinct))
        missing = absent[codes] if absent.any() else None
        for label, gone in zip(distinct, absent.tolist(), strict=True):
            if isinstance(label, float) and not gone and not label.is_integer():
                raise _fraction_error(label, place(int(np.argmax(codes == numbering.ids[label]))))
    return Column(codes, objects(distinct), missing)


def _fraction_error(value: float, where: str) -> InputError:
    return InputError(
        f"{where}: {value} cannot be a label, which is text or a whole number that its type holds "
        f"exactly; name such a column with {option('weights')} or {option('costs')}, leave it out "
        "with "
        f"{option('columns')}, or for a matrix of costs use {either('assign()', '--matrix')}"
    )


def encode(values: Array, place: Place) -> Column:
    """Integers stay as they are, whole floats become integers, and all else gets a dictionary."""
    if isinstance(values, np.ma.MaskedArray):
        return encode_objects(values.tolist(), place)
    values = values.astype(values.dtype.newbyteorder("="), copy=False)
    if values.dtype.kind in "iu":
        return Column(values)
    if values.dtype.kind == "f":
        missing = np.isnan(values)
        values = np.where(missing, 0, values)
        exact = 2.0 ** min(np.finfo(values.dtype).nmant + 1, 62)
        bad = (values != np.floor(values)) | (np.abs(values) > exact)
        if bad.any():
            raise _fraction_error(values[np.argmax(bad)], place(int(np.argmax(bad))))
        return Column(values.astype(np.int64), None, missing if missing.any() else None)
    if values.dtype.kind in "mM":
        times, codes = np.unique(values, return_inverse=True)
        gaps = np.isnat(values) if np.isnat(times).any() else None
        return Column(codes, objects(listed(times)), gaps)
    if values.dtype.kind == "c":
        raise InputError(f"{place(0)}: complex numbers cannot be labels")
    return encode_objects(values.tolist(), place)
