"""A form with a column for each ranked choice, as a table with a row for each choice."""

import re
from dataclasses import replace

import numpy as np

from hypermatch._base.errors import InputError, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._data.labels import Numbering, objects
from hypermatch._data.sources import fold
from hypermatch._data.text_table import TextTable
from hypermatch._layout.finder import asked_names
from hypermatch._layout.headers import CROSSES


def _check_others(form: TextTable, others: list[int], part: str, choices: Choices) -> None:
    """Each line is one answer, so a label that two of them share lets only one be served."""
    named = asked_names(choices)
    shared = [
        j for j in others if len(form.cells[j]) < len(form) and fold(form.name(j)) not in named
    ]
    if choices.columns is None and 0 < len(shared) < len(others) and choices.rules is None:
        rest = [form.name(j) for j in others if j not in shared]
        said = (
            f"two answers agree in column {form.name(shared[0])!r}, so only one of them can be "
            f"served; to leave that column out, use {option('columns', [*rest, part])}"
        )
        if all(re.search(r"\d:\d\d", cell) for cell in form.cells[shared[0]]):
            raise InputError(said)
        warn(said)


def ranked_rows(
    form: TextTable, part: str, keys: list[str], choices: Choices
) -> tuple[TextTable, Choices]:
    """The other columns, and then the choice and its rank, which is the cost."""
    if choices.fewest or (
        choices.objective is not None
        and (not choices.minimises or fold(choices.objective) != "rank")
    ):
        raise InputError(
            "--choices makes each choice cost its rank; leave out --weights, --costs and --fewest"
        )
    ranked = list(map(form.find, keys))
    if len(set(ranked)) < len(ranked):
        raise InputError("--choices names a column twice")
    others = [j for j in range(form.width) if j not in ranked]
    _check_others(form, [j for j in others if j not in form.unused], part, choices)
    names = [form.name(j) if form.names else f"column{j}" for j in others]
    for name in {fold(part), "rank"} & set(map(fold, names)) | {"rank"} & {fold(part)}:
        raise InputError(
            f"--choices adds the column {name!r}, but there is one of that name already"
        )
    cells = np.column_stack([form.values(j) for j in ranked])
    given = ~np.isin(cells, ["", *(mark for mark in CROSSES if not mark.isalpha())])
    rows, ranks = np.nonzero(given)
    if len(idle := np.flatnonzero(~given.any(axis=1))):
        more = f" and {len(idle) - 1} more" * (len(idle) > 1)
        warn(
            f"there is no choice in {form.where(int(idle[0]))}{more}, so nothing can be "
            "given to them"
        )
    numbering, long = Numbering(), form.subset(rows)
    chosen = numbering(cells[given].tolist(), len(rows))
    table = replace(
        long,
        names=[*names, part, "rank"],
        width=len(others) + 2,
        first_row=0,
        codes=[*(long.codes[j] for j in others), chosen, ranks],
        cells=[
            *(long.cells[j] for j in others),
            objects(list(numbering.ids)),
            objects([str(n + 1) for n in range(len(ranked))]),
        ],
        unused=[others.index(j) for j in form.unused if j in others],
        numeric=None
        if long.numeric is None
        else np.pad(long.numeric[:, others], ((0, 0), (0, 2)))
        | (np.arange(len(others) + 2) > len(others)),
        tidy=set(),
        in_minutes=set(),
        known={
            k: list(filter(None, form.cells[j])) for k, j in enumerate(others) if j in form.tidy
        },
    )
    return table, choices.but(costs=table.width - 1)
