"""Matrix Market, through SciPy, which would read a bad number as far as it can."""

import inspect
import io
import re

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._data.sources import Table, TensorTable
from hypermatch._data.tensors import warn_if_repeated
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File

_WHOLE = rb"[-+]?\d+"
_REAL = rb"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|inf|infinity|nan)"


def _first_misfit(body: bytes, words: list[bytes], rest: bytes = b"") -> re.Match[bytes] | None:
    line = rb"[ \t]+".join(words) + rest
    return re.search(rb"(?mi)^(?![ \t]*(?:" + line + rb")?[ \t\r]*$).*", body)


def _checked(text: bytes, layout: str, field: str, weighted: bool) -> bytes:
    """The text with each number in a form that SciPy reads whole."""
    top = re.match(rb".*\n\s*.*\n", text)
    assert top is not None
    head, body = top[0], text[top.end() :]
    coordinates = [_WHOLE] * 2 * (layout == "coordinate")
    count = {"pattern": 0, "complex": 2}.get(field, 1)
    if not _first_misfit(body, coordinates + [_WHOLE if "integer" in field else _REAL] * count):
        return text
    # Fortran writes 1.5D+03, and some write 1e3 in a file of integers.
    body = re.sub(rb"(?<=[\d.])[dD](?=[-+]?\d)", b"e", body)
    body = re.sub(rb"(?<=\d),(?=\d)(?!\d{3}\b)", b".", body)  # a comma that cannot group thousands
    if coordinates and not weighted:
        misfit = _first_misfit(body, coordinates, rb"(?:[ \t].*)?")
    else:
        misfit = _first_misfit(body, coordinates + [_REAL] * count)
    if misfit:
        line = head.count(b"\n") + body.count(b"\n", 0, misfit.start()) + 1
        expected = ["two whole coordinates"] * bool(coordinates) + [
            f"{count} {field} value{'s' * (count != 1)}"
        ]
        shown = misfit[0].strip()[:60].decode("ascii", "replace")
        raise ValueError(f"line {line}: {shown!r} is not {' and '.join(expected)}")
    return re.sub(rb"(?i)(unsigned-)?integer", b"real", head) + body


def read_mtx(file: File, reading: Reading, choices: Choices) -> Table:
    """Rows against columns. Stored zeros are edges; the zeros of a dense array are not."""
    import scipy.io
    import scipy.sparse

    text = bytes(file.ascii()).lstrip() + b"\n"
    if 0 in text:
        line = text.count(b"\n", 0, text.index(0)) + 1
        raise InputError(f"line {line}: a zero byte is not text")
    # SciPy takes comments only above the sizes; blanking the others keeps the line numbers.
    banner, _, rest = text.partition(b"\n")
    text = banner + b"\n" + re.sub(rb"[%#].*", b"", rest)
    weighted = choices.weight_key() is not None
    try:
        rows, columns, entries, layout, field, _ = scipy.io.mminfo(io.BytesIO(text))
        if (entries if layout == "coordinate" else rows * columns // 2) > len(text):
            raise ValueError(
                f"the header promises {entries:,} entries, but the file has {len(text):,} bytes"
            )
        if entries == 0:
            return TensorTable.of([np.zeros(0, np.int64)] * 2, np.zeros(0))
        style = (
            {"spmatrix": False}
            if "spmatrix" in inspect.signature(scipy.io.mmread).parameters
            else {}
        )
        content = io.BytesIO(_checked(text, layout, field, weighted))
        matrix = scipy.sparse.coo_array(scipy.io.mmread(content, **style))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(
            f"bad Matrix Market data: {str(error).replace('Line ', 'line ')}"
        ) from None
    table = TensorTable.of([matrix.row + np.int64(1), matrix.col + np.int64(1)], matrix.data)
    if weighted or choices.capacities is not None:
        warn_if_repeated(table, "write each once")
    return table
