"""The formats, and how a file's format is told."""

import re
from collections import Counter
from collections.abc import Callable, Iterator

from hypermatch._base.errors import InputError, listing
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._build.parts import table_parts
from hypermatch._data.sources import Sets, Table, TensorTable
from hypermatch._layout.reading import Reading
from hypermatch._readers import (
    arrays,
    delimited,
    dimacs,
    hif,
    json_rows,
    model,
    mtx,
    orlib,
    parquet,
    set_lists,
    xlsx,
)
from hypermatch._readers.file import File

READERS: dict[str, Callable[[File, Reading, Choices], Table | Sets]] = {
    "table": delimited.read_table,
    "xlsx": xlsx.read_xlsx,
    "parquet": parquet.read_parquet,
    "npy": arrays.read_npy,
    "json": json_rows.read_json,
    "tns": arrays.read_tns,
    "mtx": mtx.read_mtx,
    "hgr": set_lists.read_hgr,
    "hif": hif.read_hif,
    "sets": set_lists.read_sets,
    "orlib": orlib.read_orlib,
    "scp": orlib.read_scp,
    "rail": orlib.read_rail,
    "cats": set_lists.read_cats,
    "dimacs": dimacs.read_dimacs,
    "mps": model.read_mps,
    "lp": model.read_lp,
}

STREAMERS: dict[str, Callable[[File, Reading, Choices, int], Iterator[Table]]] = {
    "table": delimited.chunks,
    "parquet": parquet.parquet_chunks,
    "npy": arrays.npy_chunks,
    "tns": arrays.tns_chunks,
}

_MAGIC = {b"PAR1": "parquet", b"\x93NUMPY": "npy", b"PK\x03\x04": "xlsx"}
_SUFFIXES = {f".{name}": name for name in READERS} | {
    ".csv": "table",
    ".tsv": "table",
}
_OPTIONS = {
    "header": ("table", "xlsx"),
    "decimal": ("table", "xlsx"),
    "delimiter": ("table", "sets"),
    "sheet": ("xlsx",),
    "skip": ("table", "xlsx"),
}


def format_of(file: File, reading: Reading) -> str:
    name = reading.format or _tell_format(file, reading)
    if name not in READERS:
        raise InputError(f"unknown format {name!r}; the formats are {listing(READERS)}")
    for setting, formats in _OPTIONS.items():
        if getattr(reading, setting) is not None and name not in formats:
            raise InputError(
                f"{option(setting)} applies to the formats {listing(formats)}, but this is {name}"
            )
    return name


def read_source(file: File, reading: Reading, choices: Choices) -> Table | Sets:
    source = READERS[format_of(file, reading)](file, reading, choices)
    source.notes = file.notes + source.notes * (source.notes is not file.notes)
    return source


def source_notes(source: Table | Sets, rows: int, choices: Choices) -> list[str]:
    """`source` may be only the first chunk of the `rows`."""
    if rows == 0:
        return ["the file holds no rows"]
    if (
        isinstance(source, Table)
        and choices.columns is None
        and source.names
        and not isinstance(source, TensorTable)
    ):
        names = listing((part.name(source) for part in table_parts(source, choices)), 8)
        return [f"read {names} as members (change with {option('columns')})"]
    return []


def _tell_format(file: File, reading: Reading) -> str:
    if file.is_folder:
        return "parquet"
    for magic, name in _MAGIC.items():
        if file.head.startswith(magic) and (name != "parquet" or 0 in file.head):
            return name
    if file.head.startswith(b"\xd0\xcf\x11\xe0") or file.suffix == ".xls":
        raise InputError("old .xls and encrypted workbooks cannot be read; save it as .xlsx or CSV")
    if file.suffix in _SUFFIXES:
        return _SUFFIXES[file.suffix]
    sample = file.sample().lstrip()
    if sample.lower().startswith("%%matrixmarket"):
        return "mtx"
    if re.search(r"(?m)^ROWS[ \t]*\n(\*.*\n|[ \t]*\n)*[ \t]+[NELG]\s", sample):
        return "mps"
    if re.match(r"(?i)(\\.*\n\s*)*(max|min)(imi[sz]e|imum)?\s", sample) and re.search(
        r"(?im)^\s*(subject to|such that|s\.?t\.?|end)\s*:?\s*$|^\s*subject to\s", sample
    ):
        return "lp"
    if re.match(r'\{\s*["}]|\[\s*[\[{]', sample):
        return "json"
    if re.match(r"((c\b|[%#]).*\n\s*)*p[ \t]+(edges?|col)[ \t]+\d+[ \t]+\d+\s", sample) or (
        file.suffix == ".edge"
        and re.match(r"[cpe]\s", sample)
        and re.search(r"(?m)^(p edge|e \d+ \d+)", sample)
    ):
        return "dimacs"
    if re.match(r"(sptensor|tensor|matrix)\s*\n\s*\d+\s*\n", sample):
        return "tns"
    if re.search(r"(?im)^[ \t]*goods[ \t]+\d+\s+bids[ \t]+\d+", sample):
        return "cats"
    if reading.delimiter or reading.header is not None:
        return "table"
    name = _tell_numeric(file, sample) or _table_or_sets(sample)
    if name == "orlib":
        file.notes.append(
            "took the format to be orlib, which is for set packing; for a set cover in the same "
            f"layout, give {option('format', 'scp')}"
        )
    elif name != "table":
        file.notes.append(f"took the format to be {name} (change with {option('format')})")
    return name


def _tell_numeric(file: File, sample: str) -> str | None:
    """These formats have no mark of their own, but a header whose counts must come out right."""
    lines = [
        line.split()
        for line in sample.splitlines()
        if line.strip() and line.lstrip()[0] not in "%#"
    ]
    if len(lines) < 2 or not all(
        re.fullmatch(r"[-+.\deE]+", word) for line in lines[:200] for word in line
    ):
        return None
    sizes = [len(line) for line in lines]
    if sizes[0] == 1 and lines[0][0] == str(sizes[1]) and set(sizes[2:]) == {sizes[1] + 1}:
        return "tns"
    # A line for each column is so unlikely by chance that a damaged file still counts as rail.
    by_column = [line[1:2] == [str(len(line) - 2)] for line in lines[1:]]
    if sizes[0] == 2 and (lines[0][1] == str(len(by_column)) or len(by_column) > 20):
        sure = all(by_column) or (len(by_column) > 20 and by_column.count(False) <= 2)
        if sure and max(sizes) > 2:
            return "rail"
    if len(set(sizes)) == 1:
        fractions = any("." in line[-1] for line in lines) and all(
            "".join(line[:-1]).isdigit() for line in lines
        )
        return "tns" if fractions else None
    for name in ("orlib", "hgr", "rail") if sizes[0] in (2, 3) else ():
        try:
            READERS[name](
                File(file.seekable(), None if file.is_plain else file.encoding),
                Reading(),
                Choices(),
            )
        except InputError:
            continue
        return name
    return None


def _table_or_sets(sample: str) -> str:
    """A title or one cut-off row does not make a table into sets."""
    delimiter = delimited.find_delimiter(sample)
    widths = delimited.widths(sample, delimiter)
    if max(widths, default=1) == 1:
        widths = [len(line.split()) for line in sample.splitlines() if line.strip()]
        return "sets" if len(set(widths)) > 1 and re.fullmatch(r"[\d\s]*", sample) else "table"
    counts = Counter(widths[1:-1])
    odd = counts.total() - max(counts.values(), default=0)
    return "sets" if odd > counts.total() / 10 else "table"
