"""Parquet files and folders. Whoever reads a folder gets its rows and columns from here."""

import contextlib
import os
import re
from collections.abc import Iterator
from typing import Any

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._data.adapters import as_table
from hypermatch._data.sources import Table
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File

_PIECE_ROWS = 1 << 22


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    import pyarrow

    try:
        yield
    except pyarrow.ArrowException as error:
        raise InputError(f"this is not readable Parquet: {error}") from None


def data_table(table: Any) -> Table:
    """pandas and Dask store an unnamed index as a column, which is no part of the data."""
    hidden = ("__index_level_", "__null_dask_index__")
    names = table.column_names
    return as_table(
        table.select([j for j, name in enumerate(names) if not name.startswith(hidden)])
    )


def _data_files(path: str) -> Iterator[str]:
    """Parquet files by name or by content. A writer's own notes start with . or _."""
    for folder, inner, names in os.walk(os.path.abspath(path), followlinks=True):
        inner[:] = [name for name in inner if name[0] not in "._" or "=" in name]
        for name in names:
            if name[0] in "._":
                continue
            with open(os.path.join(folder, name), "rb") as file:
                if name.endswith((".parquet", ".parq", ".pq")) or file.read(4) == b"PAR1":
                    yield file.name


def folder_pieces(path: str) -> tuple[Any, list[Any]]:
    """The columns of all files together, and runs of row groups in order: part.2 before part.10."""
    import pyarrow as arrow
    import pyarrow.dataset as datasets

    def natural(name: str) -> list[Any]:
        return [int(x) if i % 2 else x for i, x in enumerate(re.split(r"([0-9]+)", name))]

    with _refusing_damage():
        style = {
            "format": "parquet",
            "partitioning": "hive",
            "partition_base_dir": os.path.abspath(path),
        }
        paths = sorted(_data_files(path), key=natural)
        if not paths:
            raise InputError("this folder holds no Parquet files")
        found = datasets.dataset(paths, **style)
        # A key such as 007 is text, or it would be the same as 7.
        folders = {os.path.dirname(os.path.relpath(file, path)) for file in paths}
        padded = {
            key for name in folders for key in re.findall(r"([^/\\=]+)=(?:-?0|\+|%2B)[0-9x]", name)
        }
        if padded:
            keys = found.partitioning.schema
            keys = arrow.schema(
                [key.with_type(arrow.string()) if key.name in padded else key for key in keys]
            )
            found = datasets.dataset(
                paths, **style | {"partitioning": datasets.partitioning(keys, flavor="hive")}
            )
        files = list(found.get_fragments())
        schemas = [found.schema, *(file.physical_schema for file in files)]
        schema = arrow.unify_schemas(schemas, promote_options="permissive")
        pieces = []
        for file in files:
            groups = [group.id for group in file.row_groups]
            step = max(1, len(groups) * _PIECE_ROWS // max(file.metadata.num_rows, 1))
            pieces += [
                file.subset(row_group_ids=groups[i : i + step]) for i in range(0, len(groups), step)
            ]
    return schema, pieces


def read_piece(piece: Any, schema: Any) -> Any:
    with _refusing_damage():
        return piece.to_table(schema=schema)


def read_parquet(file: File, reading: Reading, choices: Choices) -> Table:
    import pyarrow as arrow
    from pyarrow import parquet

    with _refusing_damage():
        if not file.is_folder:
            return data_table(parquet.ParquetFile(file.seekable()).read())
        schema, pieces = folder_pieces(file.name)
        tables = [read_piece(piece, schema) for piece in pieces]
        return data_table(arrow.concat_tables(tables) if tables else schema.empty_table())


def parquet_chunks(
    file: File, reading: Reading, choices: Choices, chunk_cells: int
) -> Iterator[Table]:
    import pyarrow as arrow
    from pyarrow import parquet

    if file.is_folder or file.is_packed:
        raise InputError(
            "only a plain Parquet file can be streamed; a folder is read by Dask, without a budget"
        )
    with _refusing_damage(), parquet.ParquetFile(file.path, buffer_size=1 << 20) as content:
        yield data_table(content.schema_arrow.empty_table())
        count = 0
        for batch in content.iter_batches(1 + chunk_cells // (1 + len(content.schema_arrow))):
            table = data_table(arrow.Table.from_batches([batch]))
            table.first_row, count = count, count + len(table)
            yield table
