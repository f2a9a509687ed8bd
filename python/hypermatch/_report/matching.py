"""The public result."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hypermatch import _core
from hypermatch._base.errors import InputError, relative_gap, show
from hypermatch._base.options import Rows
from hypermatch._base.words import option
from hypermatch._data.labels import Array
from hypermatch._report import stored
from hypermatch._report.breaches import Breach, RuleReport
from hypermatch._report.summary import Origin
from hypermatch._report.what_if import WhatIf
from hypermatch._run.call import Run


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Matching:
    """The chosen rows, and how far from the best they can be. The solving functions return one.

    Attributes:
        indices: The sorted positions of the chosen rows in the input.
        value, weight: Their total weight or cost, with the penalties of priority 0. It is an
            `int` if all of these are whole numbers.
        bound: No matching weighs more than this, or costs less. With a fill, that holds for the
            matchings that are at least as full as this one, and with priorities above 0 for those
            that are at least as good at each of them.
        lower_bound, upper_bound: The optimum lies between these two. One of them is the value, and
            the other is the bound.
        filled, most_filled: With a fill, how many places are used, and how many could be at most.
            Without one, both are None.
        is_optimal: Whether it is proven that no matching is better, at any priority.
        method: The name of the method that ran.
        seconds: The time that the call took.
        stats: Counts, the time of each phase, and under `stop_reason` why the run ended.
    """

    indices: NDArray[np.int64]
    weight: float
    upper_bound: float
    lower_bound: float
    bound: float
    filled: float | None
    most_filled: float | None
    is_optimal: bool
    method: str
    seconds: float
    stats: dict[str, Any]
    _origin: Origin = field(repr=False)

    if not TYPE_CHECKING:  # or an editor would accept any attribute

        def __getattr__(self, name):
            """A result of a quick call works out where its rows came from only when asked."""
            if name != "_origin" or "_trace" not in self.__dict__:
                raise AttributeError(
                    f"'Matching' object has no attribute {name!r}", name=name, obj=self
                )
            return self.__dict__.setdefault("_origin", self.__dict__["_trace"]())

    @property
    def value(self) -> float:
        return self.weight

    @property
    def size(self) -> int:
        """The number of chosen rows."""
        return len(self.indices)

    @property
    def copies(self) -> NDArray[np.int64]:
        """For each of `indices`, how often that row is chosen."""
        counts = self._origin.copies
        return np.ones(self.size, np.int64) if counts is None else counts.copy()

    @property
    def gap(self) -> float:
        """The bounds' difference over the larger magnitude, or 0 for a proven optimum."""
        return 0.0 if self.is_optimal else relative_gap(self.value, self.bound)

    @property
    def rows(self) -> Any:
        """The chosen rows with all their columns, in the type in which they were given."""
        return self._origin.source.take(self._origin.positions)

    @property
    def unmatched(self) -> Any:
        """The members in no chosen row: a list for each column, or one list for sets."""
        members = self._origin.members
        free = np.ones(sum(members.sizes()), bool)
        free[self._origin.pins] = False
        lists: list[list[Any]] = [
            labels[mask].tolist()
            for labels, mask in zip(members.labels, members.split(free), strict=True)
        ]
        return members.by_part(lists)

    @property
    def loads(self) -> dict[Any, Any]:
        """`{label: {"used": ..., "minimum": ..., "capacity": ...}}`, for a table by column."""
        return self._origin.members.by_part(self._origin.loads())

    @property
    def penalties(self) -> dict[str, float]:
        """What each rule cost in all, by its name. A hard limit adds nothing."""
        return {} if self._origin.report is None else dict(self._origin.report.penalties)

    @property
    def broken(self) -> list[Breach]:
        """Each place where a rule is broken, the dearest first."""
        return [] if self._origin.report is None else list(self._origin.report.broken)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in reading the input, each with the option that changes it."""
        return tuple(self._origin.source.notes)

    def what_if(
        self,
        *,
        include: Rows | Mapping[Any, Any] = None,
        exclude: Rows | Mapping[Any, Any] = None,
        time_limit: float | None = None,
        seed: int = 0,
        threads: int | None = None,
    ) -> WhatIf:
        """Find what it would cost to choose some rows, or not to, and what else would move.

        The result keeps no copy of the input, so do not change that in the meantime.

        Args:
            include: Positions, all of which must be chosen. A dict from a column to a label or a
                list of labels asks for at least one such row.
            exclude: The rows that must not be chosen, in the same forms.
            time_limit, seed, threads: As in `solve`.

        >>> m = solve([("ann", "mon"), ("ann", "tue"), ("bob", "mon")], weights=[3, 2, 2])
        >>> m.what_if(include={0: "ann", 1: "mon"}).extra
        1
        """
        if self._origin.what_if is None:
            raise InputError(
                "this result has lost its input, as it was pickled, streamed or solved with Dask; "
                "give its rows to score() or solve(initial=), and ask that result"
                if type(self) is Matching
                else "what_if needs a problem whose rows are listed"
            )
        answer: WhatIf = self._origin.what_if(self, include, exclude, time_limit, seed, threads)
        return answer

    def _explained(self) -> dict[str, str]:
        facts = self._facts() | self._origin.explanation()
        if not self.is_optimal and math.isfinite(self.bound) and self.method in ("auto", "exact"):
            limit = {"finished": "a", "time_limit": "a longer"}.get(self.stats["stop_reason"])
            facts |= (
                {"next": f"{limit} time limit ({option('time_limit')}) may narrow the gap"}
                if limit
                else {}
            )
        return facts

    def _verdict(self) -> str:
        if self.is_optimal:
            return "proven optimal"
        report = self._origin.report
        has_priorities = report is not None and any(report.wishes.values())
        among = " among those as full" * (self.filled != self.most_filled)
        return f"gap {100 * self.gap:.3g}%{among}" + " at priority 0" * has_priorities

    def _facts(self) -> dict[str, str]:
        stopped = {
            "time_limit": ", stopped at the time limit",
            "callback": ", stopped by the callback",
            "interrupted": ", interrupted",
        }
        places = f"{self.filled or 0:,} places"
        places += (
            ", the most possible"
            if self.filled == self.most_filled
            else f" of at most {self.most_filled:,}"
        )
        return {
            "chosen": self._origin.chosen(),
            **({} if self.filled is None else {"filled": places}),
            "value": show(self.weight),
            **(
                {"bound": f"{show(self.bound)} ({self._verdict()})"}
                if math.isfinite(self.bound)
                else {}
            ),
            "time": f"{self.seconds:.3f} s "
            f"({self.method}{stopped.get(self.stats['stop_reason'], '')})",
        }

    def __str__(self) -> str:
        return "\n".join(
            f"{'' if number else name:<7}{line}"
            for name, fact in self._explained().items()
            for number, line in enumerate(fact.split("\n"))
        )

    def __repr__(self) -> str:
        facts = self._facts()
        bound = f", bound {facts['bound']}" if "bound" in facts else ""
        return f"<Matching: {facts['chosen']}, value {facts['value']}{bound}>"

    def _repr_html_(self) -> str:
        from html import escape

        def line(tag: str, cells: Any) -> str:
            return (
                "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"
            )

        shown = self._origin.positions[:10]
        names, columns = self._origin.records(count=len(shown))
        rows = "".join(line("td", cells) for cells in zip(*columns, strict=True))
        more = f"<p>and {self.size - len(shown):,} more in <code>.rows</code></p>" * (
            self.size > len(shown)
        )
        facts = "".join(line("td", fact) for fact in self._explained().items())
        facts = facts.replace("\n", "<br>")
        return (
            f"<table>{facts}</table><table>{line('th', names) if names else ''}{rows}</table>{more}"
        )

    def __getstate__(self) -> dict[str, Any]:
        origin = self._origin
        return stored.pack_labels(origin.members, origin.source) | {
            "result": {name: value for name, value in vars(self).items() if name[0] != "_"},
            "positions": origin.positions,
            "pins": origin.pins,
            "num_edges": origin.num_edges,
            "report": None if origin.report is None else origin.report.stored(),
            "limits": {
                name: getattr(origin, name)
                for name in ("capacities", "minimums", "groups", "is_table", "amounts", "copies")
            },
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        origin = Origin(
            *stored.unpack_labels(state),
            state["positions"],
            state["pins"],
            state["num_edges"],
            **state.get("limits", {}),
        )
        if state.get("report") is not None:  # formats 1 to 3 knew no rules
            origin.report = RuleReport.from_stored(state["report"])
        vars(self).update(stored.unpack_result(state), _origin=origin)


def total(weights: Array) -> float:
    """The exact sum of whole weights, and the correctly rounded sum of others."""
    if (weights != np.floor(weights)).any():
        return math.fsum(weights.tolist())
    return int(weights.sum()) if np.abs(weights).sum() < 2**53 else sum(map(int, weights.tolist()))


def proven_matching(
    indices: Array,
    value: float,
    bound: float,
    filled: float | None,
    method: str,
    seconds: float,
    trace: Callable[[], Origin],
    **stats: float,
) -> Matching:
    """For calls so quick that building the result in the usual way would take longer than they
    do."""
    matching = object.__new__(Matching)
    matching.__dict__.update(
        indices=indices,
        weight=value,
        upper_bound=bound if bound > value else value,
        lower_bound=bound if bound < value else value,
        bound=bound,
        filled=filled,
        most_filled=filled,
        is_optimal=True,
        method=method,
        seconds=seconds,
        stats=stats | {"stop_reason": "optimal"},
        _trace=trace,
    )
    return matching


def with_limits(origin: Origin, limits: _core.Graph) -> Origin:
    origin.capacities = limits.capacities() if limits.has_capacities else 1
    origin.minimums = limits.minimums() if limits.has_minimums else 0
    origin.is_table = limits.num_parts > 0
    return origin


def make_matching(
    outcome: _core.Outcome,
    indices: Array,
    origin: Origin,
    method: str,
    run: Run,
    limits: _core.Graph,
) -> Matching:
    """Puts the engine's outcome in Python's terms."""
    origin, has_fill = with_limits(origin, limits), limits.has_fill
    weight, bound = total(outcome.weights), outcome.bound
    if isinstance(weight, int) and bound.is_integer():
        bound = int(bound)
    stats: dict[str, Any] = {}
    for name, x in outcome.stats.items():
        if name.startswith("ways/"):
            _, subsolver, measure = name.split("/")
            stats.setdefault("ways", {}).setdefault(subsolver, {})[measure] = x
        else:
            stats[name] = x if name.endswith("_seconds") else int(x)
    stats["stop_reason"] = outcome.stop_reason
    if not outcome.is_optimal and not outcome.uncovered:
        stats |= run.prover.explain("discarded_bounds" in stats)
    return Matching(
        indices=indices,
        weight=weight,
        upper_bound=max(weight, bound),
        lower_bound=min(weight, bound),
        bound=bound,
        filled=origin.members.fill_in_units(outcome.filled) if has_fill else None,
        most_filled=origin.members.fill_in_units(outcome.most_filled) if has_fill else None,
        is_optimal=outcome.is_optimal,
        method=method,
        seconds=run.elapsed(),
        stats=stats,
        _origin=origin,
    )
