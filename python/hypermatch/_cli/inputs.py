"""From the command's flags to a hypergraph."""

import argparse
import csv
import math
import sys
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from hypermatch._errors import InputError, thread_count
from hypermatch._input.built import Built
from hypermatch._input.options import OPTIONS, Choices
from hypermatch._read import read_built
from hypermatch._readers.reading import Reading


def say(kind: str, message: object) -> None:
    print(f"hypermatch: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say("note", note)


def _counts(name: str, flags: list[str]) -> Any:
    if flags == ["file"] and name == "--capacity":
        return "file"
    by_column: dict[Any, float] = {}
    for flag in flags:
        column, _, number = (part.strip() for part in flag.rpartition("="))
        if number != "inf" and (not number.isdecimal() or len(number) > 19):
            raise InputError(f"{name} takes N or COL=N, with a whole N of 0 or more, not {flag!r}")
        count = math.inf if number == "inf" else int(number)
        if by_column.setdefault(column or ..., count) != count:
            raise InputError(f"{name} {flag} contradicts an earlier {name}")
    return by_column[...] if list(by_column) == [...] else by_column


def _names(text: str | bool) -> list[str] | bool:
    return text if isinstance(text, bool) else next(csv.reader([text], skipinitialspace=True))


def _positions(name: str, text: str) -> list[int]:
    words = text.replace(",", " ").split()
    if not all(word.isdecimal() and len(word) < 19 for word in words):
        raise InputError(f"{name} takes 0-based row positions, such as 3,17, not {text!r}")
    return list(map(int, words))


_FROM_TEXT: dict[str, Callable[[Any], Any]] = {
    "columns": _names,
    "cover": _names,
    "fill": _names,
    "capacities": partial(_counts, "--capacity"),
    "minimums": partial(_counts, "--minimum"),
    "include": partial(_positions, "--include"),
    "exclude": partial(_positions, "--exclude"),
}


def interpretation(options: argparse.Namespace) -> tuple[Reading, Choices]:
    delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(options.delimiter, options.delimiter)
    reading = Reading(
        options.format,
        options.header,
        delimiter,
        options.decimal,
        options.encoding,
        options.sheet,
        options.matrix,
    )
    # A flag stores its value under the name of its option.
    values = {name: getattr(options, name) for name in OPTIONS}
    given = {
        name: _FROM_TEXT.get(name, lambda x: x)(x) for name, x in values.items() if x is not None
    }
    return reading, Choices(thread_count(getattr(options, "threads", None)), **given)


def load(options: argparse.Namespace) -> Built:
    reading, choices = interpretation(options)
    with warnings.catch_warnings(record=True) as doubts:
        built = read_built(options.file, reading, choices)
    for name, counts in (("--capacity", choices.capacities), ("--minimum", choices.minimums)):
        if isinstance(counts, dict) and not built.graph.num_parts:
            raise InputError(f"{name} COL=N needs a table with parts; here use {name} N")
    for doubt in doubts:
        say("warning", doubt.message)

    say_notes(built.source.notes)
    return built
