"""Which cells of a table are the members of which edges, and with what weights."""

from dataclasses import dataclass

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, show, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import count, option
from hypermatch._build.combining import combined
from hypermatch._build.parts import Part, find_columns, table_parts
from hypermatch._build.warnings.pools import RANKS, how_to_rank
from hypermatch._build.warnings.slips import (
    REMARKS,
    warn_if_keys_look_alike,
    warn_if_weights_are_members,
)
from hypermatch._data.frames import FrameTable
from hypermatch._data.labels import Array, Column, is_missing
from hypermatch._data.numerals import is_text, looks_numeric, parse_number
from hypermatch._data.sources import Table, fold
from hypermatch._data.splitting import mapped_amounts, split_column
from hypermatch._data.text_table import TextTable
from hypermatch._data.weights import as_floats, check_finite, given_weights

Gaps = list[tuple[int, Array]]
"""Columns, each with the rows in which it is blank."""


@dataclass
class Cells:
    """The members in one part."""

    column: Column
    rows: Array | None = None
    """The row of each, in order; None if every row has one."""
    amounts: Array | None = None
    """Those that the cells hold themselves."""

    def all_rows(self) -> Array:
        return np.arange(len(self.column.codes)) if self.rows is None else self.rows

    def select(self, wanted: Array) -> "Cells":
        amounts = None if self.amounts is None else self.amounts[wanted]
        return Cells(self.column.select(wanted), self.all_rows()[wanted], amounts)


@dataclass
class Selection:
    parts: list[Part]
    cells: list[Cells]
    weights: Array | None
    """By edge."""
    kept: Array | None = None
    """The rows that are in edges, if some were skipped."""
    groups: Array | None = None
    """For each of those its edge, if rows are chosen together."""
    skipped: int = 0
    """How many rows were left out for a missing cell."""


def _read_part(table: Table, part: Part, choices: Choices, gaps: Gaps) -> Cells:
    rows, amounts = None, None
    columns = {j: table.column(j) for j in part.positions if j != part.split}
    gaps += [(j, column.missing) for j, column in columns.items() if column.missing is not None]
    if part.split is not None:
        lengths, pieces = split_column(table, part.split, part.separator)
        amounts = mapped_amounts(table, part.split, lengths, choices.amounts_in_data())
        rows = np.repeat(np.arange(len(table)), lengths)
        for j, column in columns.items():
            blank = None if column.missing is None else column.missing[rows]
            columns[j] = Column(column.codes[rows], column.dictionary, blank)
        columns[part.split] = pieces
        if pieces.missing is not None:
            gaps.append((part.split, np.bincount(rows[pieces.missing], minlength=len(table)) > 0))
    in_order = [columns[j] for j in part.positions]
    column = combined(in_order, choices.threads) if len(in_order) > 1 else in_order[0]
    return Cells(column, rows, amounts)


def with_forbidden(values: Array, choices: Choices) -> Array:
    numbers = [
        parse_number(text, "." if parse_number(text, ".") is not None else ",")
        for text in choices.forbid
    ]
    if not numbers:
        return values
    barred = np.isin(values, [x for x in numbers if x is not None])
    return np.where(barred, np.inf if choices.minimises else -np.inf, values)


def _numbers_for_words(table: Table, j: int, choices: Choices, barred: float) -> Array:
    """`barred` is for the words that `values` gives no number."""
    worst = np.inf if choices.minimises else -np.inf
    listed = {str(word).strip().lower() for word in choices.values or ()}
    words = {
        word: (barred if word in listed else worst) if x is None else float(x)
        for word, x in choices.words().items()
        if word in listed or not looks_numeric(word)
    }
    if isinstance(table, TextTable):
        table.stand_ins, table.worded = words, j
    elif words:
        cells = table.values(j).tolist()
        texts = ("" if is_missing(cell) else str(cell).strip().lower() for cell in cells)
        return as_floats(list(map(words.get, texts, cells)), table.place(j), choices.noun)
    return table.numbers(j, choices.noun)


def _advice_on_words(table: Table, j: int, choices: Choices) -> str:
    cells, known = table.values(j)[:100_000].tolist(), choices.words()
    words = {x.lower(): x for x in cells if isinstance(x, str) and is_text(x)}
    unknown = [word for key, word in words.items() if key not in known]
    if not unknown or len(words) > 20 or getattr(table, "unsaved", None):
        return ""
    values = {word: known.get(key, 1) for key, word in words.items()}
    advice = f"; give each word its number, or none to forbid it, as in {option('values', values)}"
    if isinstance(table, TextTable) and table.width > 1:
        line = int(table.lines[cells.index(unknown[0])])
        advice += f"; {option('skip', [line])} leaves out that line"
    return advice


def read_values(table: Table, j: int, choices: Choices, barred: float | None = None) -> Array:
    """The weights or costs in a column, with NaN for a blank."""
    worst = np.inf if choices.minimises else -np.inf
    try:
        weights = _numbers_for_words(table, j, choices, worst if barred is None else barred)
    except InputError as error:
        raise InputError(f"{error}{_advice_on_words(table, j, choices)}") from None
    gaps = np.isnan(weights)
    check_finite(
        np.where(gaps, 0, weights) if gaps.any() else weights, table.place(j), choices.noun
    )
    return with_forbidden(weights, choices)


def _read_weights(table: Table, parts: list[Part], choices: Choices) -> Array | None:
    """With NaN for a blank."""
    if choices.fewest:
        return np.ones(len(table))
    if choices.weight_key() is not None:
        j = table.find(choices.weight_key())
        return read_values(table, j, choices)
    if choices.values is not None:
        raise InputError(f"{option('values')} is for the column of weights or costs; name that")
    if not choices.has_weight_vector():
        return None
    weights = given_weights(choices.objective, len(table), choices.noun)
    if isinstance(table, FrameTable):
        table.check_order(choices.objective)
    if choices.columns is None:
        warn_if_weights_are_members(table, [part.positions[0] for part in parts], choices, weights)
    return weights


def agreed(table: Table, rows: Array, keys: Array, values: Array, size: int, what: str) -> Array:
    """The one value that the `rows` give for each key, or NaN if they are all blank."""
    given = ~np.isnan(values)
    rows, keys, values, result = rows[given], keys[given], values[given], np.full(size, np.nan)
    result[keys[::-1]] = values[::-1]
    if (differing := result[keys] != values).any():
        at = int(np.argmax(differing))
        first = int(np.argmax(keys == keys[at]))
        raise InputError(
            f"{table.where(rows[at])} has {show(float(values[at]))}, but "
            f"{table.where(rows[first])} has "
            f"{show(float(values[first]))} as {what}"
        )
    return result


def _refuse_gaps(
    table: Table, gaps: Gaps, lost: Array, of_members: Gaps, parts: list[Part]
) -> None:
    """The likeliest way out comes first. Skipping is advised only with what it would lose, and not
    if that is most."""
    row, j = min((int(np.argmax(missing)), j) for j, missing in gaps)
    ways, many = [], int(lost.sum())
    others = [part.name(table) for part in parts if j not in part.positions]
    in_members = any(j == k for k, _ in of_members)
    others = [name for name in others if name != ""]
    if in_members and others and (table.name(j) == "" or REMARKS.search(fold(table.name(j)))):
        ways.append(f"if this column holds no members, use {option('columns', others)}")
    ranked = [part.name(table) for part in parts if RANKS.search(fold(part.name(table)))]
    if in_members and len(ranked) > 1 and table.name(j) in ranked:
        ways.append(f"if these are ranked choices, {how_to_rank(ranked)}")
    if in_members:
        ways.append(f"if it means no member, use {option('missing', 'absent')}")
    if 2 * many <= len(table) or not ways:
        nobody = sum(missing[row] for _, missing in of_members) >= len(parts)
        skip = (
            f"to leave out {count(many, 'row')} of {len(table):,}, use {option('missing', 'skip')}"
        )
        ways.insert(0 if nobody else len(ways), skip)
    if isinstance(table, TextTable) and many <= min(3, len(table) / 2):
        ways.append(f"{option('skip', table.lines[lost].tolist())} leaves out just that")
    raise InputError(
        f"{table.place(j)(row)}: the cell is missing (empty, NaN or an error value); "
        f"{'; '.join(ways)}"
    )


def _continue_groups(table: Table, keys: Column, footers: Array) -> bool:
    """In a sheet, a key is often written only in the first row of its group."""
    if keys.missing is None or keys.missing[0] or not (keys.missing & ~footers).any():
        return False
    row = int(np.argmax(keys.missing))
    table.notes.append(f"took a blank key, as in {table.where(row)}, to continue the group above")
    keys.codes = keys.codes[np.maximum.accumulate(np.where(keys.missing, 0, np.arange(len(table))))]
    keys.missing = None
    return True


def select(table: Table, choices: Choices) -> Selection:
    parts, blank_members, gaps = table_parts(table, choices), Gaps(), Gaps()
    cells = [_read_part(table, part, choices, blank_members) for part in parts]
    weights, keys = _read_weights(table, parts, choices), None
    footers = np.zeros(len(table), bool)
    footers[getattr(table, "footers", [])] = True
    if choices.group is not None:
        group = _read_part(table, Part(find_columns(table, choices.group)), choices, gaps)
        if (
            isinstance(table, TextTable)
            and choices.missing != "skip"
            and _continue_groups(table, group.column, footers)
        ):
            gaps.clear()
        warn_if_keys_look_alike(group.column)
        keys, (names,) = _core.compact(group.column.engine_codes(), choices.threads)
        if weights is not None:
            named = np.where(
                footers | (False if group.column.missing is None else group.column.missing),
                np.nan,
                weights,
            )
            what = f"the {choices.noun} of the same group, which counts once"
            weights = agreed(table, np.arange(len(table)), keys, named, len(names), what)[keys]
    if choices.weight_key() is not None and weights is not None and np.isnan(weights).any():
        gaps.append((table.find(choices.weight_key()), np.isnan(weights)))
    if choices.missing == "skip":
        blank = (
            (j, np.isnan(table.numbers(j, "amount")))
            for j in map(table.find, choices.amount_keys())
        )
        gaps += [
            (j, rows)
            for j, rows in blank
            if rows.any() and (keys is None or j not in map(table.find, choices.budgets or ()))
        ]
    if choices.missing == "absent":
        cells = [c if c.column.missing is None else c.select(~c.column.missing) for c in cells]
    else:
        gaps += blank_members
    kept, skipped = None, 0
    if footers.any():
        gaps = [(j, missing & ~footers) for j, missing in gaps if (missing & ~footers).any()]
    if gaps or footers.any():
        lost = np.logical_or.reduce([np.zeros_like(footers), *(missing for _, missing in gaps)])
        lost = lost if keys is None else np.isin(keys, keys[lost])  # a group stays whole or goes
        if gaps and choices.missing != "skip":
            _refuse_gaps(table, gaps, lost, blank_members * (choices.missing == "error"), parts)
        skipped, lost = int((lost & ~footers).sum()), lost | footers
        kept = np.flatnonzero(~lost)
        cells = [
            Cells(c.column.select(kept)) if c.rows is None else c.select(~lost[c.rows])
            for c in cells
        ]
        weights = None if weights is None else weights[kept]
        keys = (
            None if keys is None else _core.compact(keys[kept].view(np.int32), choices.threads)[0]
        )
    if keys is not None and weights is not None:
        weights = weights[np.unique(keys, return_index=True)[1]]
    return Selection(parts, cells, weights, kept, keys, skipped)


def report_skipped(skipped: int, rows: int, notes: list[str]) -> None:
    if skipped:
        notes.append(f"skipped {skipped} rows with a missing cell")
    if 2 * skipped > rows:
        warn(
            f"most rows, {skipped:,} of {rows:,}, were skipped for a missing cell; if a blank cell "
            f"just means no member, use {option('missing', 'absent')}"
        )
