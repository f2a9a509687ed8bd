"""`match_points`: groups of nearby points, one from each arm."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, listing, real, warn, whole
from hypermatch._build.built import NO_EDGES
from hypermatch._build.members import Members
from hypermatch._data.covariates import read_arms, whitened
from hypermatch._data.sources import ArrayTable
from hypermatch._report.matching import make_matching
from hypermatch._report.searched import MatchedPoints, balance_of
from hypermatch._report.summary import Origin
from hypermatch._run.call import Callback, Run


def match_points(
    arms: Iterable[Any] | Mapping[Any, Any],
    metric: Literal["euclidean", "sqeuclidean", "mahalanobis"] = "euclidean",
    caliper: float | None = None,
    ratio: int | tuple[int, int] | None = None,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    callback: Callback | None = None,
    progress: bool = False,
) -> MatchedPoints:
    """Make as many groups with one point from each arm as can be, and then the closest.

    A group costs the sum of the distances between its points. The groups are never listed, and yet
    the bound holds for all of them. With two arms the result is exact.

    Args:
        arms: Two or more arrays or data frames, with a row for each subject and a column for each
            covariate. A dict gives the arms names.
        metric: "euclidean", its square "sqeuclidean", or "mahalanobis". The last suits covariates
            in different units, and uses their covariance within the arms.
        caliper: No two points of a group are further apart than this, in the same metric.
        ratio: With two arms, how many of the second each of the first gets: a number, or the least
            and the most. `rows` then has each pair. A warning says if some get too few.
        time_limit, seed, threads, callback, progress: As in `solve`.

    >>> match_points([[[0, 0], [5, 5]], [[4, 5], [0, 1], [9, 9]]]).rows.tolist()
    [[0, 1], [1, 0]]
    """
    if metric not in ("euclidean", "sqeuclidean", "mahalanobis"):
        raise InputError(
            f"metric must be 'euclidean', 'sqeuclidean' or 'mahalanobis', not {metric!r}"
        )
    reach = math.inf if caliper is None else real(caliper, "caliper")
    if not reach >= 0:
        raise InputError(f"caliper must be 0 or more, not {caliper!r}")
    with Run(time_limit, seed, threads, callback, progress) as run:
        given, notes = read_arms(arms), []
        points, sizes = given.points, list(map(len, given.points))
        least, most = _ratio(ratio, len(sizes))
        if metric == "mahalanobis" and all(sizes):
            points, dependent = whitened(given)
            if dependent:
                notes.append(
                    f"the covariance is singular, as the covariates {listing(dependent)} are "
                    "constant within the arms or follow from one another; the distance leaves out "
                    "the directions in which no arm varies"
                )
        limits = _core.Graph.from_tuples(NO_EDGES, sizes)
        limits.set_capacities(np.repeat([most] + [1] * (len(sizes) - 1), sizes))
        limits.set_fill(np.ones(sum(sizes), bool))
        is_squared, places = metric == "sqeuclidean", max(sizes[1], 1)
        outcome = _core.match_points(
            points, is_squared, reach, min(least, places), min(most, places), run
        )
        groups = outcome.pins.astype(np.int64).reshape(-1, len(sizes))
        order = np.lexsort(groups.T[::-1])
        groups = groups[order]
        if short := int((np.bincount(groups[:, 0], minlength=sizes[0]) < least).sum()):
            notes.append(
                f"{short:,} of the {sizes[0]:,} in the first arm have fewer partners than the "
                f"{least} that ratio asks for"
            )
        for note in notes:
            warn(note)
        origin = Origin(
            Members(given.names, given.labels),
            ArrayTable(names=None, width=len(sizes), array=groups, notes=notes),
            np.arange(len(groups)),
            (groups + np.cumsum([0, *sizes[:-1]])).ravel(),
            math.prod(sizes),
        )
        matching = make_matching(outcome, origin.positions.copy(), origin, "auto", run, limits)
        return MatchedPoints(
            **vars(matching), distances=outcome.weights[order], balance=balance_of(given, groups)
        )


def _ratio(ratio: Any, arms: int) -> tuple[int, int]:
    if ratio is None:
        return 0, 1
    if arms != 2:
        raise InputError(f"ratio is for two arms, but there are {arms}")
    ends = ratio if isinstance(ratio, tuple | list) else (ratio, ratio)
    if len(ends) != 2:
        raise InputError(f"ratio is a whole number, or the least and the most, not {ratio!r}")
    most = whole(ends[1], "ratio", 1)
    return whole(ends[0], "the least of ratio", 0, most), most
