"""`score`: the report on a plan that was made elsewhere."""

import math
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hypermatch._api.read import as_built
from hypermatch._api.solve import origin_of
from hypermatch._base.options import Choices, FileOptions, Rows, spelled_out
from hypermatch._build.built import Built
from hypermatch._build.copies import as_chosen, counted_edges
from hypermatch._data.labels import Array
from hypermatch._report.breaches import report_on
from hypermatch._report.matching import Matching, total, with_limits

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spelled_out(FileOptions)
def score(rows: Any, chosen: Matching | Rows, **options: "Unpack[FileOptions]") -> Matching:
    """Work out the value, the `penalties` and the `broken` rules of any plan, valid or not.

    The result has no bound. Hard limits that the plan breaks come first in `broken`, and add
    nothing to the value.

    Args:
        rows: As `data` in `solve`.
        chosen: A result, a boolean mask, or the positions of the chosen rows, each once for each
            copy.
        **options

    >>> shifts = [("ann", 1), ("ann", 2), ("bob", 2)]
    >>> score(shifts, [0, 1], costs=[3, 3, 5], rules=[rules.Count(per=0, most=1, over=10)]).value
    16
    """
    start, built = time.perf_counter(), as_built(rows, Choices(**options))
    return replace(rescored(built, chosen, "chosen"), seconds=time.perf_counter() - start)


def rescored(built: Built, chosen: Any, name: str) -> Matching:
    edges, counts = counted_edges(built, chosen, name)
    return scored(as_chosen(built, edges, counts), edges)


def scored(built: Built, edges: Array) -> Matching:
    graph = built.graph
    origin = with_limits(origin_of(built, edges, graph.pins_of(edges)), graph)
    origin.report, penalties = report_on(built, edges)
    values = np.append(graph.weights_of(edges), penalties)
    value = total(values) if np.isfinite(values).all() else float(values.sum())
    bound = -math.inf if graph.has_costs else math.inf
    return Matching(
        indices=origin.positions.copy(),
        weight=value,
        upper_bound=max(value, bound),
        lower_bound=min(value, bound),
        bound=bound,
        filled=None,
        most_filled=None,
        is_optimal=False,
        method="score",
        seconds=0.0,
        stats={"stop_reason": "finished"},
        _origin=origin,
    )
