"""The partitions of a Dask frame or a Parquet folder, as tasks that give the same rows each time.

Dask promises no order of rows after a shuffle, and computes a partition again for every pass, or
when its worker is lost. So each use checks a fingerprint, and a frame that will not hold still is
computed once and kept.
"""

import contextlib
import os
import pickle
import tempfile
import zlib
from typing import Any, NamedTuple

from hypermatch._base.errors import InputError, listing, require
from hypermatch._data.adapters import as_table
from hypermatch._data.frames import arrow_rows, is_instance
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table
from hypermatch._readers import parquet


class ChangedError(InputError):
    """A partition is not what it was in the first pass."""

    def __init__(self, only_order: bool = False) -> None:
        super().__init__(only_order)
        self.only_order = only_order

    def __str__(self) -> str:
        return "the input changed between passes; persist a frame, or write it to Parquet"


class Fingerprint(NamedTuple):
    rows: int
    content: int
    order: int

    @classmethod
    def of(cls, partition: Any, positions: list[int]) -> "Fingerprint":
        """Of the columns at `positions`. A piece of a file keeps its order by itself."""
        if _is_arrow(partition):
            return cls(len(partition), 0, 0)
        hash_rows = require("pandas", "dask").util.hash_pandas_object
        try:
            hashes = hash_rows(partition.iloc[:, positions], index=False).to_numpy()
        except (TypeError, ValueError):
            hashes = hash_rows(partition.iloc[:, positions].astype(str), index=False).to_numpy()
        return cls(len(hashes), int(hashes.sum()), zlib.crc32(hashes.tobytes()))

    def check(self, partition: Any, positions: list[int]) -> None:
        now = Fingerprint.of(partition, positions)
        if now != self:
            raise ChangedError((now.rows, now.content) == (self.rows, self.content))


def _is_arrow(partition: Any) -> bool:
    return is_instance(partition, "pyarrow", "Table")


def table_of(partition: Any) -> Table:
    return parquet.data_table(partition) if _is_arrow(partition) else as_table(partition)


def take(partition: Any, rows: Array) -> Any:
    return arrow_rows(partition, rows) if _is_arrow(partition) else partition.iloc[rows]


def join(pieces: list[Any]) -> Any:
    if _is_arrow(pieces[0]):
        return require("pyarrow", "dask").concat_tables(pieces)
    return require("pandas", "dask").concat(pieces)


def to_pandas(rows: Any) -> Any:
    """A named index of a folder is a column, as it is for the readers."""
    if not _is_arrow(rows):
        return rows
    frame = rows.to_pandas(integer_object_nulls=True)
    columns = parquet.data_table(rows).names or []
    named = [name for name in frame.index.names if name in columns]
    frame = frame.reset_index(named) if named else frame.rename_axis([None] * frame.index.nlevels)
    return frame[columns] if named else frame


def _with_columns(partition: Any, names: list[Any]) -> Any:
    if list(partition.columns) == names:
        return partition
    if set(partition.columns) != set(names):
        raise InputError(
            f"a partition has the columns {listing(partition.columns)}, "
            f"but the frame has {listing(names)}"
        )
    return partition[names]


def _store(partition: Any, path: str) -> None:
    with open(path, "wb") as file:
        pickle.dump(partition, file, protocol=5)


def _load(path: str) -> Any:
    with open(path, "rb") as file:
        return pickle.load(file)


class Partitions:
    def __init__(self, data: Any, stack: contextlib.ExitStack) -> None:
        self._dask, self._stack = require("dask", "dask"), stack
        self.on_cluster = getattr(self._dask.base.get_scheduler(), "__self__", None) is not None
        self.kept = False
        delayed = self._dask.delayed
        if isinstance(data, str | os.PathLike):
            schema, pieces = parquet.folder_pieces(os.fspath(data))
            self.layout = table_of(schema.empty_table())
            self.tasks = [delayed(parquet.read_piece)(piece, schema) for piece in pieces]
            self.tasks = self.tasks or [delayed(schema.empty_table)()]
            return
        self.layout = table_of(data._meta)
        self.tasks = [
            delayed(_with_columns)(part, list(data.columns)) for part in data.to_delayed()
        ]
        # Keeping a shuffled frame also saves shuffling it again for each pass.
        steps = data.optimize(fuse=False).expr.walk()
        if any("Shuffle" in type(step).__name__ for step in steps):
            self.keep()

    def keep(self) -> None:
        """Computes the partitions once: into the cluster's memory, or else into temporary files."""
        if self.kept:
            return
        self.kept = True
        if self.on_cluster:
            self.tasks = list(self._dask.persist(*self.tasks, optimize_graph=False))
            return
        folder = self._stack.enter_context(tempfile.TemporaryDirectory())
        paths = [os.path.join(folder, str(number)) for number in range(len(self.tasks))]
        self._dask.compute(
            *map(self._dask.delayed(_store), self.tasks, paths), optimize_graph=False
        )
        self.tasks = [self._dask.delayed(_load)(path) for path in paths]
