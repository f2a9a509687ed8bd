"""Several columns as one, whose cells are equal where all of theirs are."""

import functools
from dataclasses import dataclass

import numpy as np

from hypermatch import _core
from hypermatch._data.labels import Array, Column


@dataclass
class _Digit:
    """A column's codes, shifted or renumbered to lie below `base`."""

    column: Column
    values: Array
    base: int
    least: int = 0
    distinct: Array | None = None

    @classmethod
    def of(cls, column: Column, threads: int) -> "_Digit":
        codes = column.engine_codes()
        least, most = (int(codes.min()), int(codes.max())) if len(codes) else (0, 0)
        if most - least < 2**31:
            return cls(column, codes - least if least else codes, most - least + 1, least)
        values, (distinct,) = _core.compact(codes, threads)
        return cls(column, values, len(distinct), 0, distinct)

    def labels(self, values: Array) -> list[Array]:
        codes = values + self.least if self.distinct is None else self.distinct[values]
        if isinstance(self.column, _Pair):
            return self.column.fields(codes)
        return [self.column.decode(codes)]


@dataclass(kw_only=True)
class _Pair(Column):
    """Two digits. Only the codes that are asked for are ever made into labels."""

    high: _Digit
    low: _Digit

    def fields(self, codes: Array) -> list[Array]:
        high, low = np.divmod(codes, self.low.base)
        return self.high.labels(high) + self.low.labels(low)

    def decode(self, codes: Array) -> Array:
        """Records, which list as tuples."""
        fields = self.fields(codes)
        labels = np.empty(len(codes), [("", field.dtype) for field in fields])
        for name, field in zip(labels.dtype.names or (), fields, strict=True):
            labels[name] = field
        return labels


def combined(columns: list[Column], threads: int) -> Column:
    def pair(first: Column, second: Column) -> Column:
        high, low = _Digit.of(first, threads), _Digit.of(second, threads)
        blanks = [column.missing for column in (first, second) if column.missing is not None]
        codes = np.multiply(high.values, low.base, dtype=np.int64)
        codes += low.values
        missing = functools.reduce(np.logical_or, blanks) if blanks else None
        return _Pair(codes, None, missing, high=high, low=low)

    return functools.reduce(pair, columns)
