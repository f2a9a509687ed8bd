"""Gives a hypergraph its amounts, its budgets, and the limits that go with them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, real, warn
from hypermatch._base.options import Choices
from hypermatch._base.words import option
from hypermatch._build.amounts import check_amounts, scaled, scales_of
from hypermatch._build.limits import Absent, Limits, Stated
from hypermatch._build.members import UNLIMITED, UNLIMITED_AMOUNT, Members
from hypermatch._data.labels import Array, Place, objects


@dataclass
class Usage:
    """The edges with their repeated members, and how much each pin uses."""

    offsets: Array
    pins: Array
    amounts: Array
    measured: Array
    """By vertex, whether it has quantities. The others count once in an edge."""
    place: Place
    """Of a pin's amount in the input."""

    @classmethod
    def of_data(
        cls, offsets: Array, pins: Array, amounts: Array, size: int, place: Place
    ) -> "Usage":
        """Those vertices have quantities that are repeated, or have an amount other than 1."""
        usage = cls(offsets, pins, amounts, np.zeros(size, bool), place)
        usage.measured[pins[(amounts != 1) | (usage.firsts() != np.arange(len(pins)))]] = True
        return usage

    def firsts(self) -> Array:
        """For each pin, the first one of its edge that has the same vertex."""
        if _core.Graph.from_csr(self.offsets, self.pins, len(self.measured)).num_pins == len(
            self.pins
        ):
            return np.arange(len(self.pins))
        edges = np.repeat(np.arange(len(self.offsets) - 1), np.diff(self.offsets))
        keys = edges * len(self.measured) + self.pins
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        return first[group]


@dataclass
class Budget:
    name: Any
    limit: float
    amounts: Array
    """By edge."""
    place: Place


def budgets_of(
    choices: Choices, amounts_in: Callable[[Any], tuple[Any, Array, Place]]
) -> list[Budget]:
    """`amounts_in` gives a column's own name, its number for each edge, and their places."""
    budgets: list[Budget] = []
    for key, limit in (choices.budgets or {}).items():
        name, amounts, place = amounts_in(key)
        limit = real(limit, f"the budget of {name!r}")
        if not limit >= 0:
            raise InputError(f"the budget of {name!r} must be 0 or more, not {limit:g}")
        if any(name == other.name for other in budgets):
            raise InputError(f"{option('budgets')} names {name!r} twice")
        budgets.append(Budget(name, limit, amounts, place))
    return budgets


def _with_budgets(
    usage: Usage, members: Members, stated: Stated, budgets: list[Budget]
) -> tuple[Usage, Members, Stated]:
    """Each is one more member, which comes last in every edge."""
    size, count, names = len(usage.measured), len(budgets), [budget.name for budget in budgets]
    for name in set(names) & set(members.labels[0].tolist() if members.is_pool else members.names):
        raise InputError(f"{name!r} is both a budget and a name among the members")
    if members.is_pool:
        members = Members(
            [None], [np.concatenate([members.labels[0].astype(object), objects(names)])]
        )
    else:
        members = Members(members.names + names, members.labels + [objects(["budget"])] * count)
    edges = len(usage.offsets) - 1
    at, offsets = np.repeat(usage.offsets[1:], count), usage.offsets + count * np.arange(edges + 1)

    def place(pin: int) -> str:
        edge = int(np.searchsorted(offsets, pin, "right")) - 1
        left = int(offsets[edge + 1]) - pin
        return budgets[-left].place(edge) if left <= count else usage.place(pin - count * edge)

    def longer(values: Array | None, more: Any) -> Array | None:
        return None if values is None else np.append(values, np.full(count, more))

    capacities = np.full(size, np.nan) if stated.capacities is None else stated.capacities
    return (
        Usage(
            offsets,
            np.insert(usage.pins, at, np.tile(size + np.arange(count), edges)),
            np.insert(usage.amounts, at, np.column_stack([b.amounts for b in budgets]).ravel()),
            np.append(usage.measured, np.ones(count, bool)),
            place,
        ),
        members,
        Stated(
            np.append(capacities, [budget.limit for budget in budgets]),
            longer(stated.minimums, 0),
            longer(stated.at_least_once, False),
            longer(stated.fill, False),
            stated.absent,
        ),
    )


class _Exact:
    """The amounts and limits as whole numbers, each member at its own power of ten."""

    def __init__(self, usage: Usage, members: Members, stated: Stated) -> None:
        size, pins = len(usage.measured), usage.pins
        given = np.full(size, np.nan) if stated.capacities is None else stated.capacities
        limits = {"capacity": np.where(np.isnan(given), 1, given), "minimum": np.zeros(size)}
        limits["minimum"] += 0 if stated.minimums is None else stated.minimums
        check_amounts(usage.amounts, usage.place)
        own = scales_of(usage.amounts, usage.place)
        of_limits = {noun: scales_of(x, members.describe, noun) for noun, x in limits.items()}
        scales = np.maximum(*of_limits.values())
        np.maximum.at(scales, pins[own > 1], own[own > 1])
        self.fill_scale = 1
        if stated.fill is not None:
            scales[stated.fill] = self.fill_scale = int(scales[stated.fill].max(initial=1))
        self.scales = np.where(usage.measured | (scales > 1), scales, 0)

        firsts = usage.firsts()
        self.kept = firsts == np.arange(len(pins))
        amounts = scaled(usage.amounts, own, scales[pins]) * (self.kept | usage.measured[pins])
        self.amounts = np.bincount(firsts, amounts, len(pins))
        self._check_totals(usage, members, stated)
        if (bare := np.isnan(given)[pins] & (self.amounts > scales[pins])).any():
            pin = int(np.argmax(bare))
            raise InputError(
                f"{usage.place(pin)}: the row uses {self.amounts[pin] / scales[pins[pin]]:g} of "
                f"{members.describe(int(pins[pin]))}, which has no capacity; give it one with "
                f"{option('capacities')}"
            )
        top = np.where(self.scales > 0, UNLIMITED_AMOUNT, UNLIMITED)
        self.capacities, self.minimums = (
            np.minimum(scaled(limits[noun], of_limits[noun], scales), top) for noun in limits
        )
        if stated.at_least_once is not None:
            self.minimums = np.maximum(self.minimums, stated.at_least_once)

    def _check_totals(self, usage: Usage, members: Members, stated: Stated) -> None:
        """The members of a fill are added up together."""
        totals = np.bincount(usage.pins, self.amounts, len(self.scales))
        groups = [
            np.arange(len(totals)) == v for v in np.flatnonzero(totals >= UNLIMITED_AMOUNT)[:1]
        ]
        for group in groups + [stated.fill] * (stated.fill is not None):
            if totals[group].sum() >= UNLIMITED_AMOUNT:
                pin = int(
                    np.argmax(np.cumsum(self.amounts * group[usage.pins]) >= UNLIMITED_AMOUNT)
                )
                vertex = int(usage.pins[pin])
                raise InputError(
                    f"{usage.place(pin)}: with this amount, those of {members.describe(vertex)} "
                    f"add up to {UNLIMITED_AMOUNT / max(self.scales[vertex], 1):.4g} or "
                    "more, which "
                    "cannot be counted exactly; use a larger unit, or fewer decimals"
                )


def quantified(
    plain: _core.Graph, usage: Usage, limits: Limits, budgets: list[Budget], choices: Choices
) -> tuple[_core.Graph, Members, Absent]:
    """`plain` has the edges of `usage`, and their weights or costs."""
    members = limits.members
    stated = Stated(fill=np.zeros(0, bool) if plain.has_costs else None)
    if members.names:
        limits.measured = usage.measured
        stated = limits.stated(choices, plain.has_costs)
    if budgets:
        usage, members, stated = _with_budgets(usage, members, stated, budgets)
    exact = _Exact(usage, members, stated)
    if plain.num_parts:
        starts = np.cumsum([0, *members.sizes()[:-1]])
        graph = _core.Graph.from_tuples(
            usage.pins.reshape(-1, len(starts)) - starts, members.sizes()
        )
    else:
        graph = _core.Graph.from_csr(usage.offsets, usage.pins, len(usage.measured))
    values = plain.weights_of(np.arange(plain.num_edges))
    (graph.set_costs if plain.has_costs else graph.set_weights)(values)
    graph.set_quantities(exact.amounts[exact.kept])
    graph.set_most(exact.capacities)
    graph.set_least(exact.minimums)
    graph.set_fill(np.zeros(graph.num_vertices, bool) if stated.fill is None else stated.fill)
    if (
        plain.has_costs
        and choices.rules is None
        and choices.fill is None
        and not choices.has_demands()
        and not graph.has_fill
        and len(values)
        and values.min() >= 0
    ):
        warn(
            "every member has quantities, so nothing asks for a row to be chosen; say what must be "
            f"served with {option('minimums')}, {option('cover')} or {option('fill')}"
        )
    return graph, replace(members, scales=exact.scales, fill_scale=exact.fill_scale), stated.absent
