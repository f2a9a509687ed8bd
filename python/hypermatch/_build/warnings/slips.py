"""Slips in weights, labels and amounts, which tables and sets can both have."""

import re
import unicodedata
from collections.abc import Callable, Iterator

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._build.members import Members
from hypermatch._data.labels import Array, Column
from hypermatch._data.sources import Table

_BLANKS = {"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "null", "NULL", "None", "-"}


REMARKS = re.compile(r"\b(remark|note|comment|status|description|memo)s?$")
"""The names of columns that seldom hold members."""
MOST_TYPED = 5000
"""Longer lists of labels are not typed by hand."""


def warn_if_nothing_to_gain(graph: _core.Graph, weights: Array | None) -> None:
    plain = not (graph.has_costs or graph.has_minimums or graph.has_fill)
    if plain and weights is not None and len(weights) > 0 and weights.max() <= 0:
        warn(
            "no weight is positive, so no row is worth choosing; for the least total, give "
            f"{option('costs')} instead, and to serve as many as can be, add {option('fill', True)}"
        )


def lookalike_notes(members: Members, noun: str = "member") -> Iterator[str]:
    """For labels that may be one member typed in two ways."""
    for labels in members.labels:
        if labels.dtype != object or len(labels) > MOST_TYPED:
            continue
        for blank in sorted(_BLANKS.intersection(labels.tolist()))[:1]:
            yield f"{blank!r} is read as a {noun}; only an empty cell is missing"
        if alike := _lookalikes(labels):
            yield f"{alike} look alike, but count as different {noun}s"


def _lookalikes(labels: Array) -> str | None:
    seen: dict[str, str] = {}
    for label in (label for label in labels.tolist() if isinstance(label, str)):
        plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        if (other := seen.setdefault(plain, label)) != label:
            return f"{other!r} and {label!r}"
    return None


def warn_if_keys_look_alike(keys: Column) -> None:
    few = keys.dictionary is not None and len(keys.dictionary) <= MOST_TYPED
    if few and keys.dictionary is not None and (alike := _lookalikes(keys.dictionary)):
        warn(
            f"{alike} look alike, but count as different groups; if they are one, spell them alike"
        )


def warn_if_weights_are_members(
    table: Table, positions: list[int], choices: Choices, weights: Array
) -> None:
    """`weights=frame["w"]` or `weights=-frame["w"]` leaves the column w among the parts.

    A very short or constant column may equal the weights by chance.
    """
    if len(table) < 4:
        return
    starts = table.records(np.arange(3))[1]
    for j in positions:
        named_alike = getattr(choices.objective, "name", None) == table.name(j)
        if not named_alike and starts[j] != weights[:3].tolist():
            continue
        try:
            numbers = table.numbers(j)
        except InputError:
            continue
        if named_alike or (np.array_equal(numbers, weights) and np.ptp(weights) > 0):
            warn(
                f"the {choices.noun}s seem to come from column {table.name(j)!r}, which is "
                f"also read as members; use {choices.noun}s={table.name(j)!r}, or list the members "
                "with columns="
            )


def warn_if_quantities(
    graph: _core.Graph,
    members: Members,
    offsets: Array,
    pins: Array,
    quantities: Array | None,
    name_of: Callable[[int], str],
) -> None:
    """`pins` still has its repeats. With a capacity of 1 they can only be slips of the pen."""
    suspects = np.zeros(len(pins), bool) if quantities is None else quantities <= 0
    if graph.has_capacities and (
        quantities is not None or graph.num_pins < len(pins) or graph.has_quantities
    ):
        edges = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        several = np.ones(len(pins), bool)
        several[np.unique(edges * graph.num_vertices + pins, return_index=True)[1]] = False
        several |= quantities is not None and quantities > 1
        suspects |= several & (graph.capacities()[pins] > 1)
    if suspects.any():
        pin = int(np.argmax(suspects))
        holder = name_of(int(np.searchsorted(offsets, pin, "right")) - 1)
        times = (
            "more than once"
            if quantities is None or quantities[pin] == 1
            else f"{quantities[pin]:g} times"
        )
        warn(
            f"{holder} holds {members.describe(int(pins[pin]))} {times}, but when chosen it uses "
            f"each of its members once; to count such amounts, give {option('quantities', True)}"
        )
