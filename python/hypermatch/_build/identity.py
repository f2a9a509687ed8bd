"""The columns that say which row a row is, such as the nurse, the day and the shift."""

from hypermatch._build.built import Built
from hypermatch._build.rules.columns import BLANK, Columns, Labelled, numbered
from hypermatch._data.labels import Array


def combinations(own: list[Labelled]) -> tuple[Array, int]:
    return numbered([column.ids + 1 for column in own], 0)


def key_columns(built: Built, columns: Columns) -> list[Labelled]:
    """Those of members and of rules' groups, but none that another determines, as the day
    determines the week. Further ones join them until they tell all rows apart."""
    table, names = columns.table, []
    for part in built.members.names:
        names += list(part) if isinstance(part, tuple) else [part, *str(part).split(",")]
    for rule in built.rules.rules if built.rules else ():
        is_label = "labels" in rule.words
        names += [*rule.per, rule.words.get("along"), rule.words["column"] if is_label else None]
    named = [j for j in range(table.width) if table.name(j) in names]
    kept = [column for column in map(columns.at, named) if column.lengths is None]
    for column in reversed(kept.copy()):
        others = (other for other in kept if other is not column)
        if any(combinations([other, column])[1] == combinations([other])[1] for other in others):
            kept = [other for other in kept if other is not column]
    distinct = combinations(kept)[1] if kept else 0
    for j in (j for j in table.default_columns() if j not in named):
        if distinct == len(table):
            break
        further = _as_labels(columns, j)
        if further is not None and (more := combinations([*kept, further])[1]) > distinct:
            kept, distinct = [*kept, further], more
    return sorted(kept, key=lambda column: column.position)


def _as_labels(columns: Columns, j: int) -> Labelled | None:
    """Nothing for the numbers that options read, and for lists."""
    if j in getattr(columns.table, "valued", ()) or columns.table.values(j).dtype.kind == "f":
        return None
    column = columns.at(j)
    return column if column.lengths is None else None


def labels_of(column: Labelled, rows: Array) -> list[str]:
    return [column.texts[i] if i != BLANK else "" for i in column.ids[rows].tolist()]
