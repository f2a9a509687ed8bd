"""From the command's flags to a hypergraph."""

import argparse
import csv
import math
import os
import re
import sys
import unicodedata
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from hypermatch import rules
from hypermatch._api.read import read_built
from hypermatch._base.errors import InputError, listing, thread_count
from hypermatch._base.options import OPTIONS, Choices
from hypermatch._base.words import printable
from hypermatch._build.built import Built
from hypermatch._build.conditions import Several
from hypermatch._data.numerals import looks_numeric, parse_number
from hypermatch._layout.reading import Reading

_STYLES = {"note": "2", "warning": "1;33", "error": "1;31"}


def say(kind: str, message: object) -> None:
    """On a terminal, warnings and errors are in colour, and notes are faint."""
    text = re.sub(r"(:?)\n\s*", lambda end: ": " if end[1] else "; ", str(message))
    line = f"hypermatch: {kind}: {printable(text)}"
    if (
        sys.stderr.isatty()
        and not os.environ.get("NO_COLOR")
        and os.environ.get("TERM", "dumb") != "dumb"
    ):
        line = f"\033[{_STYLES[kind]}m{line}\033[0m"
    print(line, file=sys.stderr)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say("note", note)


def _counts(name: str, flags: list[str]) -> Any:
    if flags == ["file"] and name == "--capacity":
        return "file"
    by_column: dict[Any, float | str] = {}
    for flag in flags:
        column, _, number = (part.strip() for part in flag.rpartition("="))
        count: float | str = math.inf if number == "inf" else number
        if number.isdecimal() and len(number) <= 19:
            count = int(number)
        elif re.fullmatch(r"(\d+\.?\d*|\.\d+)(e\+?\d\d?)?", number, re.ASCII):
            count = float(number)
        elif count == number and (not column or not number or looks_numeric(number)):
            raise InputError(
                f"{name} takes N or COL=N, with a number N of 0 or more, or COL=COL, not {flag!r}"
            )
        if by_column.setdefault(column or ..., count) != count:
            raise InputError(f"{name} {flag} contradicts an earlier {name}")
    return by_column[...] if list(by_column) == [...] else by_column


def _pairs(name: str, form: str, flags: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for flag in flags:
        key, _, value = (part.strip() for part in flag.rpartition("="))
        if not key or not value:
            raise InputError(f"{name} takes {form}, not {flag!r}")
        if pairs.setdefault(key, value) != value:
            raise InputError(f"{name} {flag} contradicts an earlier {name}")
    return pairs


def _budgets(flags: list[str]) -> dict[str, float]:
    try:
        return {key: float(limit) for key, limit in _pairs("--budget", "COL=N", flags).items()}
    except InputError:
        raise
    except ValueError:
        raise InputError(f"--budget takes COL=N, with a number N, not {listing(flags)}") from None


def _names(text: str | bool) -> list[str] | bool:
    return text if isinstance(text, bool) else next(csv.reader([text], skipinitialspace=True))


def _separators(flags: list[str]) -> dict[str, str | None]:
    separators: dict[str, str | None] = {}
    for flag in flags:
        names, _, mark = flag.partition("=")
        separators |= dict.fromkeys(
            next(csv.reader([names], skipinitialspace=True), [""]), _mark(mark) or None
        )
    return separators


def _mark(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _positions(name: str, text: str) -> list[int]:
    words = text.replace(",", " ").split()
    if not all(word.isdecimal() and len(word) < 19 for word in words):
        raise InputError(f"{name} takes whole numbers, such as 3,17, not {text!r}")
    return list(map(int, words))


def _conditions(name: str, flags: list[str]) -> Several:
    """Each is positions, or a filter in which a column that is repeated has several labels."""
    found = Several()
    for flag in flags:
        labels: dict[str, list[str]] = {}
        for entry in next(csv.reader([flag], skipinitialspace=True)) if "=" in flag else ():
            column, has_mark, label = (part.strip() for part in entry.partition("="))
            if not has_mark:
                raise InputError(f"{name} takes COL=LABEL for each of its parts, not {entry!r}")
            labels.setdefault(column, []).append(unicodedata.normalize("NFC", label))
        found.append(labels or _positions(name, flag))
    return found


def _values(text: str) -> dict[str, float | None]:
    values: dict[str, float | None] = {}
    for entry in next(csv.reader([text], skipinitialspace=True), []):
        word, has_mark, number = (part.strip() for part in entry.rpartition("="))
        values[word] = parse_number(number, ".")
        if not has_mark or (number and values[word] is None):
            raise InputError(f"--values takes WORD=NUMBER, or WORD= to forbid it, not {entry!r}")
    return values


_FROM_TEXT: dict[str, Callable[[Any], Any]] = {
    "columns": _names,
    "split": _separators,
    "one_pool": _names,
    "delimiter": _mark,
    "cover": _names,
    "fill": _names,
    "capacities": partial(_counts, "--capacity"),
    "minimums": partial(_counts, "--minimum"),
    "budgets": _budgets,
    "copies": lambda text: text if (number := parse_number(text, ".")) is None else number,
    "values": _values,
    "skip": partial(_positions, "--skip"),
    "include": partial(_conditions, "--include"),
    "exclude": partial(_conditions, "--exclude"),
}


def interpretation(options: argparse.Namespace) -> tuple[Reading, Choices]:
    # A flag stores its value under the name of its option.
    values = {name: getattr(options, name) for name in OPTIONS if name != "rules"}
    given = {
        name: _FROM_TEXT.get(name, lambda x: x)(x) for name, x in values.items() if x is not None
    }
    if options.quantity:
        if options.quantities:
            raise InputError("give --quantity or --quantities, but not both")
        given["quantities"] = _pairs("--quantity", "COL=AMOUNTS", options.quantity)
    if options.rules is not None:
        given["rules"] = rules.read(options.rules)
    choices = Choices(
        thread_count(getattr(options, "threads", None)), tuple(options.forbid or ()), **given
    )
    form = None
    if options.choices is not None:
        part, _, names = (text.strip() for text in options.choices.partition("="))
        if not part or not names or options.matrix:
            raise InputError(
                "--choices takes PART=FIRST,SECOND and so on, and does not go with --matrix"
            )
        form = part, next(csv.reader([names], skipinitialspace=True))
    return Reading.of(choices, matrix=options.matrix, choices=form, joins=options.joins), choices


def load(options: argparse.Namespace) -> Built:
    reading, choices = interpretation(options)
    with warnings.catch_warnings(record=True) as caught:
        built = read_built(options.file, reading, choices, progress=True)
    for name, counts in (("--capacity", choices.capacities), ("--minimum", choices.minimums)):
        if isinstance(counts, dict) and built.members.is_pool:
            way = ", or pool only some columns with --pool A,B" * choices.is_one_pool()
            raise InputError(f"{name} COL=N needs a table with parts; here use {name} N{way}")
    if (
        choices.forbid
        and not built.graph.has_costs
        and not built.graph.has_weights
        and choices.objective is None
        and not reading.matrix
        and getattr(built.source, "weights", None) is None
    ):
        raise InputError("--forbid names a weight, so give --weights, --costs or --matrix too")
    say_notes(built.source.notes)
    for warning in caught:
        say("warning", warning.message)
    return built
