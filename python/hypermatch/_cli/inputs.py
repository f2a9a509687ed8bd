"""From the command's flags to a hypergraph."""

import argparse
import csv
import sys
import warnings
from collections.abc import Iterable
from typing import Any

from hypermatch._errors import InputError, thread_count
from hypermatch._input.build import Built
from hypermatch._input.selection import Choices
from hypermatch._read import read_built
from hypermatch._readers.reading import Reading


def say(kind: str, message: object) -> None:
    print(f"hypermatch: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say("note", note)


def _capacities(flags: list[str] | None) -> Any:
    if flags is None or flags == ["file"]:
        return flags and "file"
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


def interpretation(options: argparse.Namespace) -> tuple[Reading, Choices]:
    delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(options.delimiter, options.delimiter)
    reading = Reading(
        options.format, options.header, delimiter, options.decimal, options.encoding, options.sheet
    )
    columns = (
        None
        if options.columns is None
        else next(csv.reader([options.columns], skipinitialspace=True))
    )
    threads = thread_count(getattr(options, "threads", None))
    capacities = _capacities(options.capacity)
    return reading, Choices(
        columns, options.weights, capacities, options.one_pool, options.missing, threads
    )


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
