"""Which columns of a table hold members, and in what way."""

from dataclasses import dataclass, replace
from typing import Any

from hypermatch._base.errors import InputError
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.sources import Table, check_width


@dataclass(frozen=True)
class Part:
    """One column, or several whose cells make one member together."""

    positions: tuple[int, ...]
    split: int | None = None
    """The position of the column whose cells hold several members."""
    separator: str | None = None
    pooled: bool = False

    def name(self, table: Table) -> Any:
        names = tuple(map(table.name, self.positions))
        return names if len(names) > 1 else names[0]


def find_columns(table: Table, key: Any) -> tuple[int, ...]:
    """A tuple, or names joined by +, unless a column really has that name."""
    pieces = key.split("+") if isinstance(key, str) else key
    if not isinstance(pieces, tuple | list) or (isinstance(key, str) and len(pieces) == 1):
        return (table.find(key),)
    if not pieces:
        raise InputError("a combined member needs at least one column")
    try:
        return (table.find(key),)
    except InputError:
        return tuple(map(table.find, pieces))


def part_number(table: Table, parts: list[Part], key: Any, name: str) -> int:
    positions = sorted(find_columns(table, key))
    for number, part in enumerate(parts):
        if sorted(part.positions) == positions:
            return number
    raise InputError(
        f"{option(name)} names the column {key!r}, which is not one of the members' columns"
    )


def table_parts(table: Table, choices: Choices) -> list[Part]:
    keys, weight_key = choices.column_keys(), choices.weight_key()
    if keys is None:
        used = set(
            map(
                table.find,
                choices.limit_keys()
                + choices.amount_keys()
                + [weight_key] * (weight_key is not None),
            )
        )
        used.update(() if choices.group is None else find_columns(table, choices.group))
        check_width(table.width - len(used))
        parts = [Part((j,)) for j in table.default_columns() if j not in used]
    else:
        parts = [Part(find_columns(table, key)) for key in keys]
    if not parts and not choices.budgets and choices.rules is None:
        raise InputError("there is no column of members")
    distinct = {frozenset(part.positions) for part in parts}
    if len(distinct) < len(parts) or sum(map(len, distinct)) < sum(len(p.positions) for p in parts):
        raise InputError(f"columns names a column twice: {keys}")
    for key, separator in choices.separators():
        if separator is not None and not (isinstance(separator, str) and separator):
            raise InputError(f"the separator of column {key!r} must be text, not {separator!r}")
        combined = [n for n, part in enumerate(parts) if table.find(key) in part.positions]
        if not combined and choices.rules is not None:
            continue
        for number in combined or [part_number(table, parts, key, "split")]:
            if parts[number].split is not None:
                raise InputError(
                    f"only one column of the member {parts[number].name(table)!r} can be split, "
                    "once"
                )
            parts[number] = replace(parts[number], split=table.find(key), separator=separator)
    for key in choices.pooled_keys():
        number = part_number(table, parts, key, "one_pool")
        parts[number] = replace(parts[number], pooled=True)
    return [replace(part, pooled=True) for part in parts] if choices.is_one_pool() else parts


def plain_positions(table: Table, choices: Choices) -> list[int]:
    """For input in chunks, where each part must be one column."""
    parts = table_parts(table, choices)
    for part in parts:
        if len(part.positions) > 1:
            raise InputError(
                f"input in chunks cannot take the combined column {part.name(table)!r}"
            )
    return [part.positions[0] for part in parts]
