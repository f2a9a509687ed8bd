"""Finds the table in rows of cells: past a title, under a header, between blank rows."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from hypermatch._base.errors import InputError, listing, warn
from hypermatch._data.labels import Array, Numbering, objects
from hypermatch._base.options import Choices
from hypermatch._data.sources import fold
from hypermatch._layout.reading import Reading
from hypermatch._data.text_table import TextTable, looks_numeric
from hypermatch._base.words import option

Row = tuple[int, list[str]]
"""A line number and the cells there."""

_SAMPLE_ROWS = 5000
_HEADER_WORDS = re.compile(
    r"\b(id|name|[a-z]|member|item|person|people|player|student|teacher|nurse|doctor|patient|worker"
    r"|employee|staff|user|customer|driver|agent|bidder|reviewer|paper|team|group|shift|room|day|date"
    r"|time|slot|week|course|class|project|job|task|machine|vehicle|route|site|place|city|product"
    r"|source|target|from|to|left|right|row|column|col|node|edge|type|label|tag|role|choice|drug"
    r"|film|movie|cast|actor|author|book|title|word|gene|cell|donor|bid|bundle|good|order|part|crew"
    r"|flight|trip|stop|ward|venue|host|guest|mentor|tutor|applicant|candidate|school|seller|buyer"
    r"|subject|object|head|tail|relation|who|what|when|where)s?\d*\b"
)
_BATCH_CELLS = 1 << 16
_INVISIBLE = " \t\r\n\f\v\xa0\u2009\u202f\u200b\ufeff\x1a"


def trim(cell: str) -> str:
    return cell.strip(_INVISIBLE)


@dataclass
class Layout:
    skipped: int
    """Rows before the data."""
    first: int
    """The first column in use."""
    width: int
    names: list[str] | None
    repeats: list[str] | None
    """The header as written, if it is so surely one that its repeats are dropped too."""


def _extent(cells: list[str]) -> int:
    return max((j + 1 for j, cell in enumerate(cells) if cell), default=0)


def asked_names(choices: Choices) -> set[str]:
    """The columns that the options name, which show where the header is."""
    keys = [*(choices.column_keys() or []), choices.weight_key(), choices.group]
    keys += [key for key, _ in choices.separators()] + choices.pooled_keys() + choices.limit_keys()
    for given in (choices.capacities, choices.minimums, choices.cover, choices.fill):
        if not choices.is_one_pool():
            keys += given if isinstance(given, Mapping | list | tuple) else [given]
    keys += [piece for key in keys if isinstance(key, tuple | list) for piece in key]
    keys += [piece for key in keys if isinstance(key, str) for piece in key.split("+")]
    return {fold(key) for key in keys if isinstance(key, str) and not key.strip().isdecimal()}


def _could_be_data(top: list[str], below: list[list[str]]) -> bool:
    """For a first row whose cells do not recur: no word of it is usual in a header, its capitals
    are as below, and the rows below often bring new labels too (Good and Turing's estimate)."""
    if any(_HEADER_WORDS.search(fold(cell)) or "_" in cell or not cell.isascii() for cell in top):
        return False
    for j, cell in enumerate(top):
        cases = {row[j][:1].isupper() for row in below if j < len(row) and row[j]}
        if cases and cell[:1].isupper() not in cases:
            return False
    chance = 1.0
    for j in range(len(top)):
        counts = Counter(row[j] for row in below if j < len(row))
        chance *= (1 + list(counts.values()).count(1)) / (1 + len(below))
    return chance > 0.05


def _judge_header(top: list[str], below: list[list[str]]) -> tuple[bool, bool]:
    """Whether `top` names the columns, and whether that is sure."""
    others = [row for row in below if row != top]
    named = [j for j, cell in enumerate(top) if cell and not looks_numeric(cell)]
    columns = {j: [row[j] for row in others if j < len(row) and row[j]] for j in named}
    if not named or any(top[j] in columns[j] for j in named) or (below and not others):
        return False, False
    if any(cells and all(map(looks_numeric, cells[:200])) for cells in columns.values()):
        return True, True
    if len(named) < sum(map(bool, top)) or len(others) < len(below):
        return False, False

    def shape(cell: str) -> str:
        return "".join(
            kind
            for kind, _ in itertools.groupby(
                "0" if c.isdigit() else "a" if c.isalpha() else c for c in cell
            )
        )

    coded = (j for j in named if "0" in shape(top[j]))
    return not any(shape(top[j]) in map(shape, columns[j][:200]) for j in coded), False


def _find_layout(sample: list[Row], reading: Reading, choices: Choices, notes: list[str]) -> Layout:
    rows = [[trim(cell) for cell in cells] for _, cells in sample]
    usual = Counter(sum(map(bool, row)) for row in rows[1:][-200:] or rows).most_common(1)[0][0]
    asked = asked_names(choices)
    most = 0
    if asked and reading.header is not False:
        hits = [len(asked & {fold(cell.lstrip("#")) for cell in row}) for row in rows[:20]]
        most = max(hits)
    if most:
        top, header, sure = hits.index(most), True, True
    else:
        top = 0
        while top < min(len(rows) - 1, 20) and _may_be_title(
            rows[top], rows[-1], usual, set_apart=sample[top + 1][0] > sample[top][0] + 1
        ):
            top += 1
        header, sure = _judge_header(rows[top], rows[top + 1 :])
        if reading.header is not None:
            header, sure = reading.header, reading.header
        elif asked and not sure:
            header = header or not any(map(looks_numeric, rows[top]))
        if not header:
            # Without a header, a sparse first row is more likely data with gaps than a title.
            top = next(
                (
                    i
                    for i in range(top)
                    if len(rows[i]) > 1
                    and not rows[i][0].startswith("#")
                    and sample[i + 1][0] == sample[i][0] + 1
                ),
                top,
            )
        if reading.header is None:
            taken = "column names" if header else "data"
            guess = f"took the first row ({listing(filter(None, rows[top]), 4)}) as {taken}"
            notes.append(f"{guess} (change with {option('header', not header)})")
            if header and not sure and not asked and _could_be_data(rows[top], rows[top + 1 :]):
                warn(
                    f"{guess}, but it could be data; say which with {option('header', True)} or "
                    f"{option('header', False)}"
                )
    if top:
        notes.append(
            f"skipped {top} line{'s' * (top > 1)} above the table, from "
            f"{next(filter(None, rows[0]))[:40]!r}"
        )
    body = rows[top:]
    first = min(next(j for j, cell in enumerate(row) if cell) for row in body)
    width = (
        max(_extent(rows[top]), *(_extent(row) for row in body if len(row) <= len(rows[top])))
        - first
    )
    names = None
    if header:
        names = rows[top][first : first + width]
        names[0] = names[0].removeprefix("#").strip() or names[0]
    return Layout(top + header, first, width, names, sample[top][1] if sure else None)


def _may_be_title(row: list[str], last: list[str], usual: int, set_apart: bool) -> bool:
    filled = sum(map(bool, row))
    comment = row[0].startswith("#") and len(row) != len(last) and not last[0].startswith("#")
    return (
        comment
        or (filled == 1 < usual)
        or ((set_apart or 2 * filled <= usual) and len(row) < len(last))
    )


def tables(
    rows: Iterator[Row],
    reading: Reading,
    choices: Choices,
    notes: list[str],
    chunk_cells: int | None = None,
    line_word: str = "line",
    usual_decimal: str = ".",
) -> Iterator[TextTable]:
    """The table as one piece or, with `chunk_cells`, in pieces of about that many cells."""
    rows = (row for row in rows if row[1] and (trim(row[1][0]) or trim("".join(row[1]))))
    sample: list[Row] = []
    cells = 0
    for row in rows:
        sample.append(row)
        cells += len(row[1])
        if len(sample) >= _SAMPLE_ROWS or (cells > _BATCH_CELLS and len(sample) > 25):
            break
    layout = (
        _find_layout(sample, reading, choices, notes) if sample else Layout(0, 0, 0, None, None)
    )
    rows = _fitted(
        itertools.chain(sample[layout.skipped :], rows), layout, line_word, choices.missing, notes
    )
    batch_rows = 1 + _BATCH_CELLS // (layout.width + 1)
    first_row, more = 0, True
    settled: dict[int, str] = {}
    while more:
        numberings = [Numbering() for _ in range(layout.width)]
        codes: list[list[Array]] = [[np.zeros(0, np.int32)] for _ in numberings]
        lines = [np.zeros(0, np.int64)]
        while more and (chunk_cells is None or (len(lines) - 1) * _BATCH_CELLS < chunk_cells):
            batch = list(itertools.islice(rows, batch_rows))
            more = len(batch) == batch_rows
            lines.append(np.array([line for line, _ in batch], np.int64))
            for j, numbering in enumerate(numberings):
                codes[j].append(numbering([cells[j] for _, cells in batch], len(batch)))
        table = TextTable(
            names=layout.names,
            width=layout.width,
            first_row=first_row,
            notes=notes,
            codes=[np.concatenate(parts) for parts in codes],
            cells=[objects([trim(cell) for cell in numbering.ids]) for numbering in numberings],
            lines=np.concatenate(lines),
            line_word=line_word,
            settled=settled,
            first_column=layout.first,
            decimal=reading.decimal,
            usual_decimal=usual_decimal,
        )
        first_row += len(table)
        yield table


def _fitted(
    rows: Iterator[Row], layout: Layout, line_word: str, missing: str, notes: list[str]
) -> Iterator[Row]:
    """Cuts each row to the table's columns. Nothing but empty cells may be cut off."""
    first, end = layout.first, layout.first + layout.width
    for line, cells in rows:
        if cells == layout.repeats:
            notes.append(f"skipped the repeated header at {line_word} {line}")
            continue
        if first or len(cells) != end:
            if len(cells) < end and len(cells) == 1 and cells[0].startswith("#"):
                continue
            long = trim("".join(cells[:first] + cells[end:]))
            if long or (len(cells) < end and missing == "error"):
                way = (
                    f"nothing says which column {long[:40]!r} is in"
                    if long
                    else f"{option('missing', 'absent')} takes the cells that it lacks as blank"
                )
                raise InputError(
                    f"{line_word} {line} has {len(cells)} cells, but the table has {layout.width} "
                    f"columns; {way}, and {option('format', 'sets')} reads groups of any sizes"
                )
            cells = cells[first:end] + [""] * (end - len(cells))
        yield line, cells
