"""Rules in TOML: a table such as `[[Runs]]` for each, with its keywords."""

import dataclasses
import os
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, listing, nearest, warn
from hypermatch._base.options import Choices
from hypermatch._build.rules.rule import Rule
from hypermatch._build.rules.scope import SETTINGS
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File
from hypermatch._side_files.limits import read_sheet

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_TABLES = ("previous", "costs", "weights", "forbid", "pairs")
"""The keywords whose value may be the path of a table."""


def read_rules(path: Any, kinds: Mapping[str, type[Rule]]) -> list[Rule]:
    file, rules = File(path), []
    with file.naming_errors(), file.text() as text:
        try:
            document = tomllib.loads(text.read())
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"this is not TOML: {error}") from None
        for kind, tables in document.items():
            if kind not in kinds:
                raise InputError(
                    f"there is no rule {kind!r}; the nearest is [[{nearest(kind.title(), kinds)}]]"
                )
            for number, table in enumerate(tables if isinstance(tables, list) else [tables], 1):
                if not isinstance(table, dict):
                    raise InputError(f"a rule starts with the line [[{kind}]], not with {kind} =")
                try:
                    rules.append(_rule(kinds[kind], table, os.path.dirname(file.path or "")))
                except InputError as error:
                    name = f" ({table['name']!r})" if "name" in table else ""
                    raise InputError(f"[[{kind}]] number {number}{name}: {error}") from None
    if not rules:
        warn(f"{file.name} holds no rules")
    return rules


def _rule(kind: type[Rule], table: dict[str, Any], folder: str) -> Rule:
    fields = {field.name: field for field in dataclasses.fields(kind)}
    for key in (key for key in table if key not in fields):
        raise InputError(
            f"it has no key {key!r}; the nearest is {nearest(key.lower(), fields)!r}, and its keys "
            f"are {listing(fields)}"
        )
    for key, field in fields.items():
        if field.default is dataclasses.MISSING and key not in table:
            raise InputError(f"it needs the key {key!r}")
    for key, value in table.items():
        if key in (*SETTINGS, "cost", "costs", "weights") and isinstance(value, dict):
            table[key] = _by_group(value)
        elif key in _TABLES and isinstance(value, str):
            table[key] = _table(os.path.join(folder, value), key)
    return kind(**table)


def _by_group(given: dict[str, Any]) -> dict[Any, Any]:
    """`Mon.early = 2` is for the group of two labels, and `"..."` is for all others."""
    found: dict[Any, Any] = {}
    for label, value in given.items():
        if not isinstance(value, dict):
            found[... if label == "..." else label] = value
            continue
        for rest, number in _by_group(value).items():
            key = (label, *rest) if isinstance(rest, tuple) else (label, rest)
            found[key] = number
    return found


def _table(path: str, key: str) -> list[Any]:
    with (file := File(path)).naming_errors():
        table = read_sheet(file, Reading(header=True, layout=False), Choices())
        rows = table.take(np.arange(len(table)))
        if key == "previous":
            return [dict(zip(table.names or (), row, strict=True)) for row in rows]
        if key not in ("costs", "weights"):
            return rows
        numbers = table.numbers(table.width - 1).tolist()
        return [(*row[:-1], number) for row, number in zip(rows, numbers, strict=True)]
