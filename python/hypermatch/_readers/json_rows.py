"""JSON: records as a table, lists or named lists as sets, and HIF."""

import contextlib
import unicodedata
from typing import Any

from hypermatch._base.errors import InputError, listing
from hypermatch._base.options import Choices
from hypermatch._data.adapters import as_sets, as_source, holds_amounts
from hypermatch._data.labels import Array, trim
from hypermatch._data.sources import ListTable, Sets, Table, check_width
from hypermatch._data.weights import as_floats
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._readers.hif import hif_sets, is_hif, parse_json


class _Records(ListTable):
    """Files that were converted from a table often hold their numbers as text."""

    def numbers(self, j: int, noun: str = "weight") -> Array:
        return as_floats(list(map(_number, self._cells(j, self.rows))), self.place(j), noun)


def _number(cell: object) -> object:
    if isinstance(cell, str) and "_" not in cell:
        for kind in (int, float):
            with contextlib.suppress(ValueError):
                return kind(cell)
    return None if cell == "" else cell


def _cleaned(value: Any) -> Any:
    """Text as the readers of tables give it. Keys stay, as two could become one."""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", trim(value))
    if isinstance(value, dict):
        return {key: _cleaned(item) for key, item in value.items()}
    return list(map(_cleaned, value)) if isinstance(value, list) else value


def read_json(file: File, reading: Reading, choices: Choices) -> Table | Sets:
    with file.text() as stream:
        text = stream.read()
    document = parse_json(text)
    if is_hif(document):
        return hif_sets(text, document)
    document = _cleaned(document)
    if choices.amounts_in_data() and holds_amounts(document, choices):
        return as_sets(document)
    if isinstance(document, dict):
        lists = [value for value in document.values() if isinstance(value, list)]
        records = [value for value in lists if value and isinstance(value[0], dict)]
        if len(records) == 1:
            used = next(key for key, value in document.items() if value is records[0])
            if others := [key for key in document if key != used]:
                file.notes.append(
                    f"read the records in {used!r}, and left out {listing(others, 5)}"
                )
            document = records[0]
        elif len(lists) == len(document):
            return as_source(document)
    kinds = set(map(type, document)) if isinstance(document, list) else {None}
    if kinds == {dict}:
        names = list(dict.fromkeys(key for record in document for key in record))
        check_width(len(names))
        rows = [{name: record.get(name) for name in names} for record in document]
        return _Records(names=names, width=len(names), rows=rows, keyed=True)
    if not kinds <= {list}:
        raise InputError("the JSON must be a list of records, a list or an object of lists, or HIF")
    if choices.columns is not None or choices.one_pool is False or choices.weight_key() is not None:
        return as_source(document)
    return as_sets(document)
