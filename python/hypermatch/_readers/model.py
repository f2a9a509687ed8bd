"""MPS and LP files, through HiGHS: a whole-number column for each edge, and a row for each member.

The rows that have coefficients of both signs become a rule instead.
"""

import os
import re
import tempfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from hypermatch._base.errors import InputError, show
from hypermatch._base.options import Choices
from hypermatch._build.amounts import MOST_DECIMALS, signed_amounts
from hypermatch._data.labels import Array, objects
from hypermatch._data.sources import Sets
from hypermatch._highs import models
from hypermatch._layout.reading import Reading
from hypermatch._readers import model_text
from hypermatch._readers.file import File

_ENDS = ("row_lower", "row_upper")


def read_mps(file: File, reading: Reading, choices: Choices) -> Sets:
    return _read(file, "mps")


def read_lp(file: File, reading: Reading, choices: Choices) -> Sets:
    return _read(file, "lp")


def _read(file: File, kind: str) -> Sets:
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, f"model.{kind}")
        with file.text() as text, open(path, "w", encoding="utf-8") as plain:
            if kind == "mps":
                plain.writelines(model_text.mps_head(text, file.notes))
                plain.writelines(model_text.mps_body(_blocks(text)))
            plain.writelines(map(model_text.lp_text, _blocks(text)))
        model, complaints = models.run("read_model", path)
    model |= {key: model_text.lp_names(model[key]) for key in ("rows", "columns") if kind == "lp"}
    for complaint in complaints:
        if re.search(r"(?i)ignored|not defined|duplicate|too long", complaint):
            raise InputError(f"HiGHS would read only a part of this model: {complaint}")
    if not len(model["col_cost"]) and not re.search(r"(?im)^\s*end(ata)?\s*$", file.sample()):
        raise InputError(f"this is not an {kind.upper()} model")
    if len(model["columns"]) < len(model["col_cost"]) or len(model["rows"]) < len(
        model["row_lower"]
    ):
        said = "; ".join(complaints[:2]) or "a row is listed twice, or a column in two pieces"
        raise InputError(f"two rows or two columns of this model have the same name: {said}")
    if max(np.abs(model[name]).max(initial=0) for name in ("col_cost", "value")) >= 2**53:
        with file.text() as text:
            for number, line in enumerate(text, 1):
                model_text.check_digits(line, number)
    file.notes += [f"HiGHS says: {complaint}" for complaint in complaints[:5]]
    if model["offset"]:
        file.notes.append(f"values leave out the objective's constant, {show(model['offset'])}")
    return _sets(model)


def _blocks(text: IO[str]) -> Iterator[str]:
    return iter(lambda: text.read(1 << 20) + text.readline(), "")


def _refuse(what: str) -> InputError:
    return InputError(f"this is not a matching model: {what}")


def _take_signed(model: models.Model) -> dict[str, Any] | None:
    """Takes the rows with coefficients of both signs out of the model, and makes a rule of them."""
    index, value, names = model["index"], model["value"], objects(model["rows"])
    is_mixed = np.isin(np.arange(len(names)), np.intersect1d(index[value < 0], index[value > 0]))
    if not is_mixed.any():
        return None
    taken, sizes = is_mixed[index], np.diff(model["start"])
    columns = np.repeat(np.arange(len(sizes)), sizes)
    groups, rows = (np.cumsum(is_mixed) - 1)[index[taken]], columns[taken]
    amounts, scale = signed_amounts(
        value[taken],
        groups,
        lambda at: f"row {names[is_mixed][groups[at]]!r}, column {model['columns'][rows[at]]!r}",
    )
    # No total is as large as these ends.
    lower, upper = (np.clip(model[end][is_mixed] * scale, -(2**52), 2**52) for end in _ENDS)
    least = np.ceil(lower - np.minimum(1e-9 + 1e-15 * np.abs(lower), 1e-3))
    most = np.floor(upper + np.minimum(1e-9 + 1e-15 * np.abs(upper), 1e-3))
    if (least > most).any():
        row = names[is_mixed][np.argmax(least > most)]
        raise _refuse(f"no number of columns satisfies row {row!r}")
    model |= {end: model[end][~is_mixed] for end in _ENDS} | {
        "start": np.searchsorted(columns[~taken], np.arange(len(sizes) + 1)),
        "index": (np.cumsum(~is_mixed) - 1)[index[~taken]],
        "value": value[~taken],
        "rows": names[~is_mixed].tolist(),
    }
    fields = {"rows": rows, "per": groups, "amounts": amounts, "scale": scale}
    return {"names": names[is_mixed].tolist(), "fields": fields | {"least": least, "most": most}}


def _rows(model: models.Model) -> tuple[Array, Array, Array]:
    """The amounts and the limits. A row whose coefficients are all equal counts columns, and one
    whose coefficients are all negative is negated."""
    index, value = model["index"], model["value"]
    scale, uneven = np.ones(len(model["rows"])), np.zeros(len(model["rows"]), bool)
    scale[index[::-1]] = value[::-1]
    uneven[index[value != scale[index]]] = True
    scale = np.where(uneven, np.sign(scale), scale)
    ends = np.sort([model["row_lower"] / scale, model["row_upper"] / scale], axis=0)
    # A limit may be finer than any total of amounts.
    steps = np.where(uneven & (np.rint(ends) != ends), 10**MOST_DECIMALS, 1)
    least = np.ceil(ends[0] * steps[0] * (1 - 1e-15 * (steps[0] > 1)) - 1e-9).clip(0) / steps[0]
    most = np.floor(ends[1] * steps[1] * (1 + 1e-15 * (steps[1] > 1)) + 1e-9) / steps[1]
    if (empty := (least > most) | (model["row_lower"] > model["row_upper"])).any():
        raise _refuse(f"no number of columns satisfies row {model['rows'][np.argmax(empty)]!r}")
    return value / scale[index], least, most


def _add_lower_bounds(model: models.Model) -> None:
    """A column that must be chosen more than once gets a row that says so."""
    own = np.flatnonzero((model["col_lower"] > 1) & ~model["semi"])
    ends, first = model["start"][own + 1], len(model["rows"])
    model |= {
        "index": np.insert(model["index"], ends, first + np.arange(len(own))),
        "value": np.insert(model["value"], ends, 1),
        "start": model["start"] + np.searchsorted(own, np.arange(len(model["start"]))),
        "rows": [*model["rows"], *(f"lower bound of {model['columns'][j]}" for j in own)],
        "row_lower": np.append(model["row_lower"], model["col_lower"][own]),
        "row_upper": np.append(model["row_upper"], np.full(len(own), np.inf)),
    }


def _sets(model: models.Model) -> Sets:
    if model["quadratic"]:
        raise _refuse("its objective is quadratic")
    offsets = model["start"].astype(np.int64) if model["columns"] else np.zeros(1, np.int64)
    model |= {
        "start": offsets,
        "index": model["index"][: offsets[-1]].astype(np.int64),
        "value": model["value"][: offsets[-1]],
    }
    if len(set(model["rows"])) < len(model["rows"]):
        raise _refuse("two rows have the same name")
    _add_lower_bounds(model)
    signed = _take_signed(model)
    offsets, (amounts, least, most) = model["start"], _rows(model)
    # A semi-continuous column is 0 or within its bounds.
    model["integer"] |= model["semi"] & (model["col_lower"] == 1) & (model["col_upper"] == 1)
    model["col_lower"] = np.where(
        model["semi"] & (model["col_lower"] <= 1),
        model["col_lower"].clip(None, 0),
        model["col_lower"],
    )
    lower, upper = np.ceil(model["col_lower"] - 1e-9), np.floor(model["col_upper"] + 1e-9)
    is_apart = model["semi"] & (lower > 1)
    # A row that allows one column is as good as a bound.
    column_of = np.repeat(np.arange(len(upper)), np.diff(offsets))
    upper = np.where(
        np.isin(np.arange(len(upper)), column_of[most[model["index"]] < 2 * amounts])
        & (lower <= 1),
        upper.clip(None, 1),
        upper,
    )
    fractional = ~model["integer"] & ((model["col_lower"] != lower) | (model["col_upper"] != lower))
    if (bad := fractional | (lower < 0) | is_apart | (lower > upper)).any():
        j = int(np.argmax(bad))
        kind = (
            "not integer"
            if fractional[j]
            else "0 or " * bool(is_apart[j])
            + f"between {show(model['col_lower'][j])} and {show(model['col_upper'][j])}"
        )
        raise _refuse(f"column {model['columns'][j]!r} is {kind}")
    rows = model["rows"]
    implied: models.Model = {
        "capacities": dict(zip(rows, most.tolist(), strict=True)),
        "minimums": {row: count for row, count in zip(rows, least.tolist(), strict=True) if count},
        "include": np.flatnonzero(lower == 1),
        "exclude": np.flatnonzero(upper == 0),
    }
    implied |= {"copies": upper} if (upper > 1).any() else {}
    measured = bool((amounts != 1).any())
    implied |= {"quantities": True} if measured else {}
    return Sets(
        offsets=offsets,
        members=model["index"],
        dictionary=objects(rows),
        names=model["columns"],
        weights=model["col_cost"],
        quantities=amounts if measured else None,
        signed=signed,
        model=implied if model["maximize"] else implied | {"costs": "cost"},
    )
