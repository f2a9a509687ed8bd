"""From the command's flags to a hypergraph."""

import argparse
import csv
import sys
import warnings
from collections.abc import Callable, Iterable
from typing import Any

from hypermatch._errors import InputError, thread_count
from hypermatch._input.build import Built
from hypermatch._input.options import OPTIONS, Choices
from hypermatch._read import read_built
from hypermatch._readers.reading import Reading


def say(kind: str, message: object) -> None:
    print(f"hypermatch: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say("note", note)


def _capacities(flags: list[str]) -> Any:
    if flags == ["file"]:
        return "file"
    by_column: dict[Any, int] = {}
    for flag in flags:
        column, _, number = flag.rpartition("=")
        if not number.strip().isdecimal() or len(number) > 19:
            raise InputError(
                f"--capacity takes N, COL=N or 'file', with a whole N of 0 or more, not {flag!r}"
            )
        if by_column.setdefault(column or ..., int(number)) != int(number):
            raise InputError(f"--capacity {flag} contradicts an earlier --capacity")
    return by_column[...] if list(by_column) == [...] else by_column


def _names(text: str) -> list[str]:
    return next(csv.reader([text], skipinitialspace=True))


_FROM_TEXT: dict[str, Callable[[Any], Any]] = {"columns": _names, "capacities": _capacities}


def interpretation(options: argparse.Namespace) -> tuple[Reading, Choices]:
    delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(options.delimiter, options.delimiter)
    reading = Reading(
        options.format, options.header, delimiter, options.decimal, options.encoding, options.sheet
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
    if isinstance(choices.capacities, dict) and not built.graph.num_parts:
        raise InputError("--capacity COL=N needs a table with parts; here use --capacity N")
    for doubt in doubts:
        say("warning", doubt.message)

    say_notes(built.source.notes)
    return built
