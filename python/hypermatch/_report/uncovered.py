"""The error for minimums that were not met."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._build.limits import Absent
from hypermatch._report.matching import Matching
from hypermatch._base.words import option


class Uncovered(ValueError):
    """No matching was found that meets `cover` and `minimums`.

    Attributes:
        proven: True only if there is none.
        short: Who lacks how much in `best`: `{label: count}`, for a table in a dict by column.
        best: The matching that came closest. It has no bound.
    """

    def __init__(self, message: str, proven: bool, short: dict[Any, Any], best: Matching) -> None:
        super().__init__(message)
        self.proven, self.short, self.best = proven, short, best

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.proven, self.short, self.best)


def check_covered(
    matching: Matching, graph: _core.Graph, absent: Absent, uncovered: bool | None
) -> Matching:
    """`uncovered` is the engine's word, which knows nothing of the members in no row."""
    if uncovered is None and not absent:
        return matching
    members, minimums = matching._origin.members, graph.minimums().astype(np.int64)
    lacking = minimums - np.bincount(matching._origin.pins, minlength=len(minimums))
    short = members.by_label(lacking, lacking > 0)
    named = []
    for part, label, count in absent:
        (short if members.is_pool else short[members.names[part]])[label] = count
        named.append(f"{members.describe_label(part, label)} is in no row")
    vertices = np.flatnonzero(lacking > 0)
    named += [f"{members.describe(v)} lacks {lacking[v]}" for v in vertices[:3].tolist()]
    others = len(absent) + len(vertices) - len(named[:3])
    proven = bool(uncovered or absent)
    longer = f"search longer with {option('time_limit')}, or "
    message = (
        f"{'not everyone can be served' if proven else 'no way was found to serve everyone'}: "
        f"in the closest matching, {', '.join(named[:3])}"
        f"{f', and {others:,} more fall short' * (others > 0)}; "
        f"{longer * (not proven)}serve as many as can be with {option('fill')} instead"
    )
    bound = -math.inf if graph.has_costs else math.inf
    best = replace(
        matching,
        bound=bound,
        lower_bound=min(bound, matching.value),
        upper_bound=max(bound, matching.value),
        is_optimal=False,
        filled=None,
        most_filled=None,
    )
    raise Uncovered(message, proven, short, best)
