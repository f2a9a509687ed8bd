"""pandas, Polars and Arrow frames, through Narwhals."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._data import packed
from hypermatch._data.labels import Array, Column, listed, objects
from hypermatch._data.sources import Records, Table


def is_instance(data: object, module: str, *classes: str) -> bool:
    """Never imports: an object of a library means that the library is loaded."""
    library = sys.modules.get(module)
    return any(isinstance(data, getattr(library, name, ())) for name in classes)


@dataclass(kw_only=True)
class FrameTable(Table):
    frame: Any

    def wrapped(self) -> Any:
        import narwhals

        return narwhals.from_native(_supported(self.frame), eager_only=True)

    def __len__(self) -> int:
        return len(self.wrapped())

    def values(self, j: int) -> Array:
        series = self.wrapped().get_column(self.name(j))
        kind = series.dtype
        if str(getattr(series.to_native(), "type", "")).startswith("map<"):
            return objects(
                [None if cell is None else dict(cell) for cell in series.to_native().to_pylist()]
            )
        # Through numpy, integers with a gap would become floats, and large ones would collide.
        if kind.is_float() or (
            kind.is_integer() and "128" not in str(kind) and not series.null_count()
        ):
            return np.asarray(series.to_numpy())
        return _times(series) if kind.is_temporal() else objects(series.to_list())

    def column(self, j: int) -> Column:
        encoded = (
            _own_encoding(self.wrapped().get_column(self.name(j))) if len(self) > 500 else None
        )
        if encoded is None:
            return super().column(j)
        codes, labels = encoded
        blanks = np.flatnonzero(labels == "")
        missing = (codes < 0) | (codes == blanks[0]) if len(blanks) else codes < 0
        if not missing.any():
            return Column(codes, labels)
        return Column(
            np.where(codes < 0, len(labels), codes), np.append(labels, objects([None])), missing
        )

    def categories(self, j: int) -> list[Any]:
        import narwhals

        series = self.wrapped().get_column(self.name(j))
        # Polars shares the categories of all its columns, but for an Enum.
        if series.dtype == narwhals.Enum or (
            series.dtype == narwhals.Categorical and series.implementation.is_pandas_like()
        ):
            native = series.to_native()
            return list(native.dtype.categories) if hasattr(native.dtype, "categories") else []
        return []

    def ordered_categories(self, j: int) -> list[Any]:
        series = self.wrapped().get_column(self.name(j))
        native = series.to_native()
        if not series.implementation.is_pyarrow():
            return self.categories(j) if getattr(native.dtype, "ordered", True) else []
        is_ordered = getattr(native.type, "ordered", False)
        return native.combine_chunks().dictionary.to_pylist() if is_ordered else []

    def lists(self, j: int) -> tuple[Array, Array] | None:
        import narwhals

        series = self.wrapped().get_column(self.name(j))
        if series.dtype != narwhals.List or series.null_count() or len(series) == 0:
            return None
        native = series.to_native()
        if series.implementation.is_polars():
            lengths = native.list.len()
            items = (
                (native if lengths.min() else native.filter(lengths > 0))
                .explode()
                .to_frame("items")
            )
        elif series.implementation.is_pyarrow():
            import pyarrow.compute

            lengths = pyarrow.compute.list_value_length(native)
            items = pyarrow.table({"items": pyarrow.compute.list_flatten(native)})
        else:
            return None
        return lengths.to_numpy().astype(np.int64), FrameTable(
            names=["items"], width=1, frame=items
        ).values(0)

    def check_order(self, weights: Any, name: str = "weights") -> None:
        """Weights go by position, where pandas would align them by their index."""
        own, theirs = getattr(self.frame, "index", None), getattr(weights, "index", None)
        if own is None or theirs is None or not hasattr(theirs, "isin"):
            return
        if not theirs.equals(own) and theirs.nlevels == own.nlevels and theirs.isin(own).all():
            raise InputError(
                f"{name} has the frame's index in another order; give {name}.loc[frame.index] to "
                f"go by the index, or {name}.to_numpy() to go by position"
            )

    def take(self, rows: Array) -> Any:
        if is_instance(self.frame, "pyarrow", "Table", "RecordBatch"):
            return arrow_rows(self.frame, rows)
        frame = self.wrapped()
        if any("_view" in str(kind) for kind in getattr(self.frame, "dtypes", ())):
            pieces = (self.frame.iloc[row : row + 1] for row in rows.tolist())
            return sys.modules["pandas"].concat([self.frame.iloc[:0], *pieces])
        return (frame[rows] if len(rows) else frame.head(0)).to_native()

    def subset(self, rows: Array) -> Table:
        return FrameTable(names=self.names, width=self.width, frame=self.take(rows))

    def records(self, rows: Array) -> Records:
        chosen = self.subset(rows)
        return self.header(), [chosen.values(j).tolist() for j in range(self.width)]


def _own_encoding(series: Any) -> tuple[Array, Array] | None:
    """For a column of text: its library's codes, with -1 for null, and the labels."""
    import narwhals

    native = series.to_native()
    textual = series.dtype in (narwhals.String, narwhals.Categorical, narwhals.Enum)
    if series.implementation.is_polars() and textual:
        # A plain cast would add the labels to those that all of Polars shares.
        polars, coded = sys.modules["polars"], native
        if series.dtype == narwhals.String:
            own = [polars.Categories.random()] if hasattr(polars, "Categories") else []
            coded = native.cast(polars.Categorical(*own))
        codes = coded.to_physical().cast(polars.Int32).fill_null(-1).to_numpy()
        distinct = coded.unique().drop_nulls()
        labels = np.full(int(codes.max()) + 1, None, object)
        labels[distinct.to_physical().to_numpy()] = distinct.cast(polars.String).to_numpy()
        return codes, labels
    if series.implementation.is_pyarrow() and str(native.type) in ("string", "large_string"):
        codes, distinct = packed.distinct(native)
        return codes, packed.as_objects(distinct)
    if not series.implementation.is_pandas() or not (textual or series.dtype == narwhals.Object):
        return None
    if series.dtype in (narwhals.Categorical, narwhals.Enum) and hasattr(native, "cat"):
        codes, distinct = native.cat.codes.to_numpy().astype(np.int32), native.cat.categories
    else:
        try:
            codes, distinct = native.factorize()
        except (TypeError, UnicodeError):
            return None
    labels = np.asarray(distinct, object)
    if set(map(type, labels.tolist())) != {str}:
        return None
    # On Python's own strings, pandas compares only up to the first zero character.
    if "pyarrow" not in str(getattr(native.dtype, "storage", "")) and not hasattr(native, "cat"):
        cells = np.asarray(native, object)
        if "\0" in "".join(cells[codes >= 0].tolist() if codes.min() < 0 else cells.tolist()):
            return None
    return codes, labels


def _supported(frame: Any) -> Any:
    if is_instance(frame, "pyarrow", "RecordBatch"):
        return sys.modules["pyarrow"].Table.from_batches([frame])
    return frame


def arrow_rows(table: Any, rows: Array) -> Any:
    """Arrow cannot take from its view types, but it can slice them."""
    arrow = sys.modules["pyarrow"]
    try:
        return table.take(rows)
    except arrow.ArrowNotImplementedError:
        pieces = [table.slice(0, 0), *(table.slice(row, 1) for row in rows.tolist())]
        if isinstance(table, arrow.RecordBatch):
            return arrow.concat_batches(pieces)
        return arrow.concat_tables(pieces).combine_chunks()


def _times(series: Any) -> Array:
    """Python's times end at microseconds, so finer ones from Polars and Arrow become numpy's."""
    import narwhals

    native = series.to_native()
    in_nanoseconds = (
        getattr(native.type, "unit", "") == "ns"
        if series.implementation.is_pyarrow()
        else series.implementation.is_polars() and getattr(series.dtype, "time_unit", "ns") == "ns"
    )
    if not in_nanoseconds or series.dtype == narwhals.Date:
        return objects(series.to_list())
    ticks = series.cast(narwhals.Int64).fill_null(0).to_numpy()
    fine = ticks % 1000 != 0
    result = np.empty(len(ticks), object)
    result[~fine] = objects(series.filter((~fine).tolist()).to_list() if len(ticks) else [])
    result[fine] = objects(
        listed(ticks[fine].view("M8[ns]" if series.dtype == narwhals.Datetime else "m8[ns]"))
    )
    return result


def frame_table(data: Any) -> FrameTable | None:
    """None if `data` is no frame. A lazy frame is collected."""
    import narwhals

    if is_instance(data, "dask.dataframe", "DataFrame"):
        data = data.compute()
    try:
        frame = narwhals.from_native(_supported(data), pass_through=True)
    except narwhals.exceptions.DuplicateError as error:
        raise InputError(f"the frame's columns need distinct names: {error}") from None
    if isinstance(frame, narwhals.LazyFrame):
        frame = frame.collect()
    if not isinstance(frame, narwhals.DataFrame):
        return None
    native = data if _supported(data) is not data else frame.to_native()
    return FrameTable(names=list(frame.columns), width=len(frame.columns), frame=native)
