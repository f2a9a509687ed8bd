"""Warnings and notes for input that is valid, but looks as though it was meant another way."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._errors import InputError, warn
from hypermatch._input.labels import Array
from hypermatch._input.members import Members
from hypermatch._input.options import Choices
from hypermatch._input.sources import ArrayTable, Table


def warn_if_one_pool(members: Members) -> None:
    """Columns that share most of their labels may be seats in a team rather than parts.

    Numbers recur by chance, so they count only in columns named alike, as `player1` and `player2`.
    """
    owners: dict[Any, int] = {}
    for j, (name, labels) in enumerate(zip(members.names, members.labels, strict=True)):
        stem = re.sub(r"(\d+|[ _][a-z])$", "", name.casefold()) if isinstance(name, str) else ""
        numbered = stem not in ("", "mode", "column", "column_", "col", "f")
        if labels.dtype != object and not numbered:
            continue
        sample = labels[:2000].tolist()
        keys = [
            label
            if isinstance(label, str) and not label.lstrip("-").isdigit()
            else (stem if numbered else j, label)
            for label in sample
        ]
        shared = [
            (owners[key], label) for key, label in zip(keys, sample, strict=True) if key in owners
        ]
        if shared and len(shared) >= 0.25 * len(sample):
            other, label = shared[0]
            warn(
                f"{label!r} and other labels are in both column "
                f"{members.names[other]!r} and column "
                f"{name!r}, where they count as different members; if the columns share one pool, "
                "use one_pool=True (--one-pool), and if not, one_pool=False (--no-one-pool)"
            )
            return
        owners.update(dict.fromkeys(keys, j))


def lookalike_notes(members: Members) -> Iterator[str]:
    """For labels that may be one member typed in two ways. Long lists are not typed by hand."""
    for labels in members.labels:
        if labels.dtype != object or len(labels) > 5000:
            continue
        seen: dict[str, str] = {}
        for label in (label for label in labels.tolist() if isinstance(label, str)):
            plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
            if (other := seen.setdefault(plain, label)) != label:
                yield f"{other!r} and {label!r} look alike, but count as different members"
                break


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
        named_alike = getattr(choices.values, "name", None) == table.name(j)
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


def warn_if_incidence(table: Table) -> None:
    if isinstance(table, ArrayTable) and table.array.dtype == bool:
        warn(
            "each column of this array is read as a part with the two members True and False; for "
            "an incidence matrix, use Hypergraph.from_incidence"
        )


def warn_if_quantities(
    graph: _core.Graph, members: Members, offsets: Array, pins: Array, quantities: Array | None
) -> None:
    """`pins` still has its repeats. With a capacity of 1 they can only be slips of the pen."""
    suspects = np.zeros(len(pins), bool) if quantities is None else quantities <= 0
    if graph.has_capacities and (quantities is not None or graph.num_pins < len(pins)):
        edges = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        several = np.ones(len(pins), bool)
        several[np.unique(edges * graph.num_vertices + pins, return_index=True)[1]] = False
        several |= quantities is not None and quantities > 1
        suspects |= several & (graph.capacities()[pins] > 1)
    if suspects.any():
        pin = int(np.argmax(suspects))
        row = int(np.searchsorted(offsets, pin, "right")) - 1
        times = (
            "more than once"
            if quantities is None or quantities[pin] == 1
            else f"{quantities[pin]:g} times"
        )
        warn(
            f"row {row} holds {members.describe(int(pins[pin]))} {times}, but quantities are not "
            "supported: a chosen row uses each of its members once"
        )


def warn_if_columns(data: Mapping[Any, Any]) -> None:
    """Lists of one length, with repeats, are more likely a table's columns than named sets."""
    if len(data) < 2 or not all(isinstance(v, list | tuple | np.ndarray) for v in data.values()):
        return
    if len(set(map(len, data.values()))) == 1 and any(len(set(v)) < len(v) for v in data.values()):
        warn(
            "a dict is read as named sets; if its values are the columns of a table, make it a "
            "data frame, and if not, use Hypergraph.from_sets"
        )
