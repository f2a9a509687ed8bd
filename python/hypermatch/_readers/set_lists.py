"""Formats that list sets as text: hgr, one set a line, and CATS."""

import math
import unicodedata
from collections.abc import Iterator

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._base.words import count, option
from hypermatch._data.adapters import sets_of
from hypermatch._data.labels import trim
from hypermatch._data.numerals import rounds_digits
from hypermatch._data.sources import Sets
from hypermatch._layout.reading import Reading
from hypermatch._readers import delimited
from hypermatch._readers.file import File


def read_hgr(file: File, reading: Reading, choices: Choices) -> Sets:
    offsets, pins, weights, by_vertex, empty_edges = _core.read_hgr(file.ascii(), choices.threads)
    if empty_edges:
        file.notes.append(
            f"read {empty_edges} blank lines as empty edges, to meet the header's count"
        )
    vertex_weights = None
    if by_vertex is not None:
        if isinstance(choices.capacities, str):
            vertex_weights = dict(enumerate(by_vertex.tolist(), 1))
        else:
            file.notes.append(
                f"ignored the vertex weights (use them with {option('capacities', 'file')})"
            )
    return Sets(
        offsets=offsets,
        members=pins,
        weights=weights,
        vertex_weights=vertex_weights,
    )


def read_sets(file: File, reading: Reading, choices: Choices) -> Sets:
    """Members are split by commas, semicolons, tabs or blanks, whichever most lines have."""
    sample = file.sample()
    delimiter = reading.delimiter or delimited.find_delimiter(sample, for_sets=True)
    if not reading.delimiter and sum(mark in sample for mark in "\t;, ") > 1:
        file.notes.append(f"split the members at {delimiter!r} (change with {option('delimiter')})")
    lists, comments, (text, _) = [], [], next(delimited.blocks(file, delimiter))
    for line, cells, _ in _core.split_rows(text, _core.Delimited(delimiter), 2**62, 0):
        members = [unicodedata.normalize("NFC", member) for member in cells if member]
        if members and not members[0].startswith("#"):
            lists.append(members)
        elif members and members[0].strip("#") and not members[0].startswith("# "):
            comments.append(line)
    if comments:
        file.notes.append(
            f"took lines that start with # as comments: {count(len(comments), 'line')}, from line "
            f"{comments[0]}"
        )
    return sets_of(lists)


def read_integer(word: str, line: int, what: str, least: int = 0, most: int = 2**62) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 20 and least <= int(word) <= most):
        limit = f"from {least} to {most}" if most < 2**62 else f"{least} or more"
        raise InputError(f"line {line}: {what} must be a whole number, {limit}, not {word[:40]!r}")
    return int(word)


def read_weight(word: str, line: int) -> float:
    try:
        weight = math.nan if "_" in word else float(word)
    except ValueError:
        weight = math.nan
    if not abs(weight) <= _core.MAX_WEIGHT:
        raise InputError(f"line {line}: a weight must be a finite number, not {word[:40]!r}")
    if rounds_digits(word, weight):
        raise InputError(f"line {line}: the weight {word} would be rounded; scale the weights down")
    return weight


def read_lines(file: File, comments: str) -> Iterator[tuple[int, list[str]]]:
    with file.text() as text:
        for number, line in enumerate(text, 1):
            words = trim(line).split()
            if words and words[0][0] not in comments:
                yield number, words


def read_cats(file: File, reading: Reading, choices: Choices) -> Sets:
    """`goods`, `bids` and `dummy` counts, then `id price good... #` for each bid."""
    counts: dict[str, int] = {}
    bids: dict[int, list[int]] = {}
    prices, line = [], 1
    for line, words in read_lines(file, "%"):
        keyword = words[0].lower()
        if keyword in ("goods", "bids", "dummy") and len(words) == 2 and not bids:
            counts[keyword] = read_integer(words[1], line, f"the number of {keyword}")
            continue
        if "goods" not in counts or "bids" not in counts:
            raise InputError(
                f"line {line}: the lines 'goods N' and 'bids N' must come before the bids"
            )
        if len(words) < 3 or words[-1] != "#":
            raise InputError(f"line {line}: a bid is 'id price good... #', ending with #")
        name = read_integer(words[0], line, "a bid's id")
        if name in bids:
            raise InputError(f"line {line}: there is already a bid {name}")
        prices.append(read_weight(words[1], line))
        bids[name] = [
            read_integer(word, line, "a good", 0, counts["goods"] + counts.get("dummy", 0) - 1)
            for word in words[2:-1]
        ]
    if "bids" not in counts:
        raise InputError(f"line {line}: the lines 'goods N' and 'bids N' are missing")
    if counts["bids"] != len(bids):
        raise InputError(
            f"line {line}: the header promises {counts['bids']} bids, but {len(bids)} follow"
        )
    return sets_of(list(bids.values()), names=list(bids), weights=np.array(prices, np.float64))
