"""Writes rows as CSV, TSV, Parquet, JSON or a workbook."""

import contextlib
import csv
import io
import json
import os
import sys
from collections.abc import Iterable, Sequence
from typing import IO, Any

from hypermatch._base.errors import InputError, listing, require
from hypermatch._data.labels import is_missing
from hypermatch._data.numerals import looks_numeric
from hypermatch._data.sources import Records
from hypermatch._writers.atomic import atomic
from hypermatch._writers.xlsx import write_xlsx

ROW_FORMATS = ("csv", "tsv", "parquet", "json", "xlsx")
_LIBRARIES = {"xlsx": "openpyxl"}


def output_format(path: str, known: Sequence[str] = ROW_FORMATS) -> str:
    name = os.path.splitext(path.lower().removesuffix(".gz"))[1].lstrip(".")
    if name not in known:
        raise InputError(
            f"cannot tell how to write {path}; end its name with {listing('.' + k for k in known)}"
        )
    if name in _LIBRARIES:
        require(_LIBRARIES[name], name)
    return name


def flat(value: Any) -> Any:
    """A value for one cell. The members of a set are joined by the first mark that none holds."""
    if not isinstance(value, list):
        return None if is_missing(value) else value
    texts = list(map(str, value))
    for mark in (" ", ", ", "; "):
        if not any(mark[0] in text for text in texts):
            return mark.join(texts) if mark == " " or len(texts) > 1 else texts[0] + mark[0]
    return json.dumps(texts, ensure_ascii=False)


def is_typed(path: str) -> bool:
    """Whether the format tells numbers from text."""
    return path != "-" and output_format(path) in ("parquet", "json", "xlsx")


def guarded(value: Any) -> Any:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    risky = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return "'" + value if risky and not looks_numeric(value) else value


class _Lines:
    """The csv module quotes a carriage return only if lines end with one, so it is dropped here."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def write(self, line: str) -> None:
        self._stream.write(line[:-2].encode("utf-8", "backslashreplace") + b"\n")


def write_delimited(stream: IO[bytes], rows: Iterable[Sequence[Any]], delimiter: str) -> None:
    csv.writer(_Lines(stream), delimiter=delimiter, lineterminator="\r\n").writerows(rows)


def _distinct_names(names: list[str] | None, width: int) -> list[str]:
    given = names or [""] * width
    return [
        name if name and given.count(name) == 1 else f"{name or 'column'}{j}"
        for j, name in enumerate(given)
    ]


def _without_nan(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(value, list | tuple):
        return list(map(_without_nan, value))
    if isinstance(value, dict):
        return {str(key): _without_nan(item) for key, item in value.items()}
    return None if isinstance(value, float) and value - value != 0 else value


def write_rows(
    path: str, records: Records, guard: bool = False, summary: dict[str, Any] | None = None
) -> None:
    """`summary` goes into a JSON file beside the rows. The path - is standard output, as CSV."""
    kind = "csv" if path == "-" else output_format(path)
    names, columns = records
    with contextlib.nullcontext(sys.stdout.buffer) if path == "-" else atomic(path) as stream:
        if kind == "parquet":
            _write_parquet(stream, _distinct_names(names, len(columns)), columns)
        elif kind == "json":
            keys = _distinct_names(names, len(columns))
            plain = map(_without_nan, columns)
            objects = [dict(zip(keys, row, strict=True)) for row in zip(*plain, strict=True)]
            text = json.dumps({**(summary or {}), "rows": objects}, ensure_ascii=False, default=str)
            stream.write(text.encode("utf-8", "backslashreplace") + b"\n")
        else:
            rows: list[Sequence[Any]] = [names] if names else []
            rows += zip(*(map(flat, column) for column in columns), strict=True)
            if kind == "xlsx":
                write_xlsx(stream, rows)
            else:
                cells = ([guarded(cell) for cell in row] for row in rows) if guard else rows
                write_delimited(stream, cells, "," if kind == "csv" else "\t")


def _write_parquet(stream: IO[bytes], names: list[str], columns: list[list[Any]]) -> None:
    import pyarrow as arrow
    from pyarrow import parquet

    def text(value: Any) -> str | None:
        return None if value is None else str(value).encode("utf-8", "backslashreplace").decode()

    def typed(column: list[Any]) -> Any:
        with contextlib.suppress(arrow.ArrowException, OverflowError, UnicodeError):
            array = arrow.array(column)
            parquet.write_table(arrow.table([array[:0]], names=["trial"]), io.BytesIO())
            return array
        return arrow.array([text(flat(x)) for x in column], arrow.string())

    names = [str(text(name)) for name in names]
    parquet.write_table(arrow.table([typed(column) for column in columns], names=names), stream)
