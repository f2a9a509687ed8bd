"""The error for minimums that were not met."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hypermatch import _core
from hypermatch._base.words import option, printable
from hypermatch._build.built import Built
from hypermatch._build.limits import Absent
from hypermatch._build.members import UNLIMITED, Members
from hypermatch._data.labels import Array
from hypermatch._report.matching import Matching
from hypermatch._run.call import Run

if TYPE_CHECKING:
    from hypermatch._report.infeasible.conflict import Subsystem


class Uncovered(ValueError):
    """No matching was found that meets `cover`, `minimums` and the hard rules.

    If it is proven that there is none, `needed` and `exhausted` name the cause. There would still
    be no solution if only the members in `needed` had minimums, and only those in `exhausted` had
    capacities. Of several separate causes, the smallest one that was found is named.

    Attributes:
        proven: True only if there is no solution.
        needed: The members whose minimums clash, in the form of `Matching.unmatched`; None
            without a proof.
        exhausted: The members whose capacities stand in their way, in the same form.
        rules: The hard rules that take part in the clash, as a dict from a rule's name to those of
            its groups that do. It is None without rules, and without a proof.
        short: Who lacks how much in `best`: `{label: amount}`, for a table in a dict by column.
        best: The matching that lacks the least in all. Of those it leaves the fewest members
            short, if it can those in `needed`, and then has the best value. It has no bound.
            After a proof it is worked out when it is first read, in the time that was left. With
            rules it breaks hard limits by the fewest units, and its `broken` says where.

    >>> try:
    ...     solve([("7A", "Pat"), ("7B", "Pat"), ("7C", "Sam")], cover=[0])
    ... except Uncovered as error:
    ...     error.needed, error.exhausted
    ({0: ['7A', '7B'], 1: []}, {0: [], 1: ['Pat']})
    """

    proven: bool
    needed: Any
    exhausted: Any
    rules: Any

    def __init__(
        self,
        message: str,
        proven: bool,
        short: dict[Any, Any],
        best: Matching,
        needed: Any = None,
        exhausted: Any = None,
        rules: Any = None,
    ) -> None:
        super().__init__(message)
        self.proven, self.needed, self.exhausted = proven, needed, exhausted
        self.rules = rules
        self._closest, self._first = (short, best), best
        self._improve: Callable[[], tuple[dict[Any, Any], Matching]] | None = None

    def _settled(self) -> tuple[dict[Any, Any], Matching]:
        if self._improve is not None:
            self._closest, self._improve = self._improve(), None
        return self._closest

    @property
    def short(self) -> dict[Any, Any]:
        return self._settled()[0]

    @short.setter
    def short(self, short: dict[Any, Any]) -> None:
        self._closest = short, self.best

    @property
    def best(self) -> Matching:
        return self._settled()[1]

    @best.setter
    def best(self, best: Matching) -> None:
        self._closest = self.short, best

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (
            str(self),
            self.proven,
            self.short,
            self.best,
            self.needed,
            self.exhausted,
            self.rules,
        )


def _lacking(matching: Matching, limits: _core.Graph) -> Array:
    origin = matching._origin
    return origin.members.in_units((limits.minimums().astype(np.int64) - origin.used()).clip(0))


def _closest(
    matching: Matching, limits: _core.Graph, absent: Absent
) -> tuple[dict[Any, Any], Matching]:
    members, lacking = matching._origin.members, _lacking(matching, limits)
    short = members.by_label(lacking, lacking > 0)
    for part, label, amount in absent:
        (short if members.is_pool else short[members.names[part]])[label] = amount
    return short, _without_bound(matching, limits)


def covering(
    attempt: Callable[[Run], tuple[Matching, _core.Outcome]],
    limits: _core.Graph,
    absent: Absent,
    run: Run,
    whole: Callable[[], Built] | None,
    repeatable: bool = True,
) -> Matching:
    """The result of `attempt` if it serves everyone, and else the error. `whole` gives all rows,
    unless the input is too large for memory."""
    run.closest = "unless proven" if repeatable else "always"
    matching, outcome = attempt(run)
    if outcome.uncovered is None and not absent:
        return matching
    members = matching._origin.members
    short, best = _closest(matching, limits, absent)
    fill = f"serve as many as possible with {option('fill')}"
    if not outcome.uncovered and not absent:
        lacking = _lacking(matching, limits)
        vertices = np.flatnonzero(lacking > 0).tolist()
        named = [f"{members.describe(v)} lacks {lacking[v]}" for v in vertices[:3]]
        named += [f"and {len(vertices) - 3:,} more fall short"] * (len(vertices) > 3)
        raise Uncovered(
            "no way was found to serve everyone, but it is not proven that there is none: in the "
            f"closest matching, {', '.join(named)}; search longer with "
            f"{option('time_limit')}, or {fill}",
            False,
            short,
            best,
        )
    from hypermatch._report.infeasible import words

    needed: list[list[Any]] = [[] for _ in members.names]
    exhausted: list[list[Any]] = [[] for _ in members.names]
    blamed: list[int] = []
    if absent:
        part, label, _ = absent[0]
        needed[part].append(label)
        why, ways = f"{members.describe_label(part, label)} is in no row", ["add rows for it"]
        if len(absent) == 2:
            why += ", and neither is one more"
        elif len(absent) > 2:
            why += f", and neither are {len(absent) - 1:,} more"
    else:
        cause, why, ways = _cause_of(members, limits, outcome, run, whole)
        blamed = cause.needed.tolist()
        needed, exhausted = (
            words.labels_by_part(members, x) for x in (cause.needed, cause.exhausted)
        )
    error = Uncovered(
        f"not everyone can be served: {why}; {', or '.join([*ways, fill])}",
        True,
        short,
        best,
        members.by_part(needed),
        members.by_part(exhausted),
    )

    if repeatable and outcome.uncovered and outcome.stop_reason in ("finished", "optimal"):
        later = run.restarted(share=1)

        def improve() -> tuple[dict[Any, Any], Matching]:
            with later.restarted() as again:
                again.closest, again.blamed = "always", blamed
                return _closest(attempt(again)[0], limits, absent)

        error._improve = improve
    raise error


def keeping_rules(plan: Matching, outcome: _core.Outcome, built: Built, run: Run) -> Matching:
    """The plan if it keeps the hard rules, and else the error."""
    if outcome.uncovered is None and not built.absent:
        return plan
    from hypermatch._report.infeasible import words
    from hypermatch._report.infeasible.clash import Clash, find_clash

    short, best = _closest(plan, built.graph, built.absent)
    assert built.rules is not None
    assert best._origin.report is not None
    dearest = printable(next(best._origin.report.breaches()).text)
    if not outcome.uncovered and not built.absent:
        raise Uncovered(
            "no plan was found that keeps the hard rules, but it is not proven that there is none; "
            f"search longer with {option('time_limit')}, or give a rule a penalty, so that it may "
            f"be broken. The closest plan breaks {dearest}",
            False,
            short,
            best,
        )
    members = built.members
    clash = Clash() if built.absent else find_clash(built, built.rules, outcome, run)
    needed, exhausted = (words.labels_by_part(members, x) for x in (clash.needed, clash.exhausted))
    for part, label, _ in built.absent[:1]:
        needed[part].append(label)
        clash.parts.append(f"the minimum of {members.describe_label(part, label)}")
    raise Uncovered(
        f"no plan keeps {'all of these' if len(clash.parts) > 1 else 'this'}:{clash}\nLoosen a "
        f"limit, or give it a penalty, so that it may be broken. The closest plan breaks {dearest}",
        True,
        short,
        best,
        members.by_part(needed),
        members.by_part(exhausted),
        clash.rules,
    )


def _cause_of(
    members: Members,
    limits: _core.Graph,
    outcome: _core.Outcome,
    run: Run,
    whole: Callable[[], Built] | None,
) -> tuple["Subsystem", str, list[str]]:
    from hypermatch._report.infeasible import words
    from hypermatch._report.infeasible.conflict import Conflict, Subsystem, work_of
    from hypermatch._report.infeasible.search import SubsystemSearch

    conflict, guessed = None, False
    parts = members.split(np.arange(limits.num_vertices))
    least, most = limits.minimums().astype(np.int64), limits.capacities().astype(np.int64)
    parts = parts if limits.num_parts and not limits.has_quantities else []
    columns = [
        Subsystem(needy[least[needy] > 0], other)
        for needy, other in itertools.permutations(parts, 2)
        if least[needy].sum() > most[other].sum()
    ]
    cause = min(
        columns, key=len, default=Subsystem(np.flatnonzero(least), np.flatnonzero(most < UNLIMITED))
    )
    if whole is not None:
        built = whole()
        conflict, guessed = (
            Conflict(built.graph, built.include, built.exclude),
            built.guessed_columns,
        )
        cause = SubsystemSearch(conflict, run, work_of(outcome)).find(columns, outcome.edges)
    return (
        cause,
        words.explain(cause, conflict, members),
        words.advice(cause, members, most, guessed),
    )


def _without_bound(matching: Matching, graph: _core.Graph) -> Matching:
    bound = -math.inf if graph.has_costs else math.inf
    return replace(
        matching,
        bound=bound,
        lower_bound=min(bound, matching.value),
        upper_bound=max(bound, matching.value),
        is_optimal=False,
        filled=None,
        most_filled=None,
    )
