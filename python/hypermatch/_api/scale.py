"""Sinkhorn-Knopp scaling of a table's adjacency tensor."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hypermatch import _core
from hypermatch._api.read import as_built
from hypermatch._base.errors import thread_count, whole
from hypermatch._base.options import Choices


@dataclass(frozen=True, eq=False, kw_only=True)
class Scaling:
    """A scaled tensor.

    Attributes:
        values: Each edge's entry: the product of its vertices' factors, in single precision, but
            at least 1e-18.
        labels: The vertices of each part.
        log_factors: The natural logarithms of their factors, which may themselves overflow.
    """

    values: NDArray[np.float64]
    labels: list[NDArray[Any]]
    log_factors: list[NDArray[np.float64]]


def scale(data: Any, *, sweeps: int = 20, threads: int | None = None) -> Scaling:
    """Scale a table so that the entries at each vertex of part i add up to about n_max / n_i.

    Each sweep takes linear time, and leaves the last part exact.

    Args:
        data: A table, as in `solve`.
        sweeps: How often all parts are scaled in turn.
        threads: As in `solve`.

    >>> scale([(0, 0), (0, 1), (1, 0), (1, 1)]).values.tolist()
    [0.5, 0.5, 0.5, 0.5]
    """
    count = thread_count(threads)
    built = as_built(data, Choices(threads=count))
    built.refuse_rules("scale")
    built.refuse_copies("scale")
    values, log_factors = _core.scale(built.graph, whole(sweeps, "sweeps"), count)
    return Scaling(
        values=values,
        labels=[labels.copy() for labels in built.members.labels],
        log_factors=built.members.split(log_factors),
    )
