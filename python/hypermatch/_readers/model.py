"""MPS and LP files, through HiGHS: a 0/1 column for each edge, and a row for each member."""

import os
import re
import shutil
import tempfile

import numpy as np

from hypermatch._base.errors import InputError, show
from hypermatch._highs import models
from hypermatch._data.labels import Array, objects
from hypermatch._base.options import Choices
from hypermatch._data.sources import Sets
from hypermatch._readers.file import File
from hypermatch._layout.reading import Reading


def read_mps(file: File, reading: Reading, choices: Choices) -> Sets:
    return _read(file, "mps")


def read_lp(file: File, reading: Reading, choices: Choices) -> Sets:
    return _read(file, "lp")


def _read(file: File, kind: str) -> Sets:
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, f"model.{kind}")
        with file.text() as text, open(path, "w", encoding="utf-8") as plain:
            shutil.copyfileobj(text, plain)
        model, complaints = models.run("read_model", path)
    for complaint in complaints:
        if re.search(r"(?i)ignored|not defined|duplicate|too long", complaint):
            raise InputError(f"HiGHS would read only a part of this model: {complaint}")
    if not model["columns"] and not re.search(r"(?im)^\s*end(ata)?\s*$", file.sample()):
        raise InputError(f"this is not an {kind.upper()} model")
    file.notes += [f"HiGHS says: {complaint}" for complaint in complaints[:5]]
    if model["offset"]:
        file.notes.append(f"values leave out the objective's constant, {show(model['offset'])}")
    return _sets(model)


def _refuse(what: str) -> InputError:
    return InputError(f"this is not a 0/1 matching model: {what}")


def _row_limits(model: models.Model) -> tuple[Array, Array]:
    """A row may be scaled, or negated, as long as all its coefficients are equal."""
    index, value = model["index"], model["value"]
    scale = np.ones(len(model["rows"]))
    scale[index[::-1]] = value[::-1]
    if (uneven := value != scale[index]).any():
        row = int(index[uneven].min())
        other = value[uneven & (index == row)][0]
        raise _refuse(
            f"row {model['rows'][row]!r} has the coefficients {show(scale[row])} and {show(other)}"
        )
    ends = np.sort([model["row_lower"] / scale, model["row_upper"] / scale], axis=0)
    least, most = np.ceil(ends[0] - 1e-9).clip(0), np.floor(ends[1] + 1e-9)
    if (empty := (least > most) | (model["row_lower"] > model["row_upper"])).any():
        raise _refuse(f"no number of columns satisfies row {model['rows'][np.argmax(empty)]!r}")
    return least, most


def _sets(model: models.Model) -> Sets:
    if model["quadratic"]:
        raise _refuse("its objective is quadratic")
    offsets = model["start"].astype(np.int64) if model["columns"] else np.zeros(1, np.int64)
    model |= {
        "index": model["index"][: offsets[-1]].astype(np.int64),
        "value": model["value"][: offsets[-1]],
    }
    least, most = _row_limits(model)
    lower, upper = np.ceil(model["col_lower"] - 1e-9), np.floor(model["col_upper"] + 1e-9)
    # A row that allows one column is as good as a bound.
    column_of = np.repeat(np.arange(len(upper)), np.diff(offsets))
    upper = np.where(
        np.isin(np.arange(len(upper)), column_of[most[model["index"]] <= 1]),
        upper.clip(None, 1),
        upper,
    )
    fractional = ~model["integer"] & ((model["col_lower"] != lower) | (model["col_upper"] != lower))
    if (bad := fractional | (lower < 0) | (upper > 1) | (lower > upper)).any():
        j = int(np.argmax(bad))
        kind = (
            "not integer"
            if fractional[j]
            else f"between {show(model['col_lower'][j])} and {show(model['col_upper'][j])}"
        )
        raise _refuse(f"column {model['columns'][j]!r} is {kind}")
    rows = model["rows"]
    implied: models.Model = {
        "capacities": dict(zip(rows, most.tolist(), strict=True)),
        "minimums": {row: count for row, count in zip(rows, least.tolist(), strict=True) if count},
        "include": np.flatnonzero(lower == 1),
        "exclude": np.flatnonzero(upper == 0),
    }
    if len(implied["capacities"]) < len(rows):
        raise _refuse("two rows have the same name")
    return Sets(
        offsets=offsets,
        members=model["index"],
        dictionary=objects(rows),
        names=model["columns"],
        weights=model["col_cost"],
        model=implied if model["maximize"] else implied | {"costs": "cost"},
    )
