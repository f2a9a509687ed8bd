"""The column `along`, as steps that count from 0."""

import contextlib
import datetime
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError
from hypermatch._build.rules.columns import Labelled
from hypermatch._data.labels import Array
from hypermatch._data.sources import Table


@dataclass
class Steps:
    of_labels: Array
    count: int
    start: Any
    """The number or the date of step 0, or the categories from there on."""


def label_of(start: Any, step: int) -> Any:
    if isinstance(start, list):
        return start[step]
    return start + (datetime.timedelta(step) if isinstance(start, datetime.date) else step)


def _number_or_date(label: Any) -> Any:
    if isinstance(label, str) and re.fullmatch(r"[-+]?\d{1,18}(\.0*)?", label, re.ASCII):
        return int(label.partition(".")[0])
    if isinstance(label, str) and re.match(r"\d{4}-\d\d-\d\d", label):
        with contextlib.suppress(ValueError):
            label = datetime.datetime.fromisoformat(label)
    if isinstance(label, datetime.datetime):
        return label.date() if label.time() == datetime.time() else None
    if isinstance(label, float):
        return int(label) if label.is_integer() else None
    return label if isinstance(label, int | np.integer | datetime.date) else None


def steps_of(table: Table, column: Labelled) -> Steps:
    if not column.labels:
        return Steps(np.zeros(0, np.int64), 0, 0)
    categories = table.ordered_categories(column.position)
    values: list[Any]
    if categories:
        ranks = dict(zip(categories, range(len(categories)), strict=True))
        values = [ranks[label] for label in column.labels]
    else:
        values = [
            _number_or_date(text if isinstance(label, str) else label)
            for label, text in zip(column.labels, column.texts, strict=True)
        ]
    is_dates = isinstance(values[0], datetime.date)
    for at, value in enumerate(values):
        if value is None or isinstance(value, datetime.date) != is_dates:
            where = table.place(column.position)(int(np.argmax(column.ids == at)))
            raise InputError(
                f"{where}: {column.labels[at]!r} is no step in an order; along needs whole "
                "numbers, dates such as 2027-02-26 without a time of day, or ordered categories, "
                "as from pandas.Categorical(column, categories=[...], ordered=True)"
            )
    start = min(values)
    steps = [(value - start).days if is_dates else int(value) - int(start) for value in values]
    if max(steps) >= _core.MAX_RULE_STEPS:
        raise InputError(
            f"column {column.name!r} spans {max(steps) + 1:,} steps; the limit is "
            f"{_core.MAX_RULE_STEPS:,}, so count in a larger unit"
        )
    return Steps(np.array(steps), max(steps) + 1, categories[start:] if categories else start)
