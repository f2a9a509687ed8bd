"""The arms of a study as arrays with the same columns, and their Mahalanobis scaling."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, listing
from hypermatch._data.adapters import as_table
from hypermatch._data.frames import frame_table, is_instance
from hypermatch._data.labels import Array, objects
from hypermatch._data.sources import Table

_MOST_ARMS = 32
_LARGEST = 1e20


@dataclass
class Arms:
    names: list[Any]
    covariates: list[Any]
    points: list[Array]
    labels: list[Array]
    """A pandas index, or else the positions."""


def _table(arm: Any) -> Table:
    """A vector is one covariate."""
    if is_instance(arm, "pandas", "Series") or is_instance(arm, "polars", "Series"):
        arm = arm.to_frame()
    elif isinstance(arm, np.ndarray) and arm.ndim == 1 and arm.dtype.names is None:
        arm = arm[:, None]
    elif isinstance(arm, list | tuple) and arm and not isinstance(arm[0], Iterable):
        arm = [[x] for x in arm]
    return as_table(arm)


def _points(table: Table, model: Table) -> Array:
    """Where both have names, the columns are taken in the model's order."""
    order = list(range(table.width))
    if not len(table) and not table.width:
        return np.zeros((0, model.width))
    if table.names is not None and model.names is not None:
        if lacking := [name for name in model.names if name not in table.names]:
            raise InputError(f"it lacks columns that another arm has: {listing(lacking)}")
        if extra := [name for name in table.names if name not in model.names]:
            raise InputError(f"it has columns that another arm lacks: {listing(extra)}")
        order = list(map(table.names.index, model.names))
    if table.width != model.width:
        raise InputError(f"it has {table.width} columns, but another arm has {model.width}")
    if not table.width:
        raise InputError("it has no covariates")
    points = np.column_stack([table.numbers(j, "covariate") for j in order])
    for row, j in np.argwhere(~(np.abs(points) <= _LARGEST))[:1].tolist():
        fault = (
            "missing; fill it in, or leave out that row"
            if np.isnan(points[row, j])
            else f"{points[row, j]}; it must be finite, and at most {_LARGEST:g} in magnitude"
        )
        raise InputError(f"{table.place(order[j])(row)}: the covariate is {fault}")
    return points


def read_arms(given: Any) -> Arms:
    if isinstance(given, str) or not isinstance(given, Iterable) or frame_table(given) is not None:
        raise InputError("arms must be a list with one array or data frame for each arm")
    by_name = dict(given) if isinstance(given, Mapping) else dict(enumerate(given))
    if not 2 <= len(by_name) <= _MOST_ARMS:
        raise InputError(f"give from 2 to {_MOST_ARMS} arms, not {len(by_name):,}")
    tables, points, name = [], [], None
    try:
        for name in by_name:
            tables.append(_table(by_name[name]))
        model = max(tables, key=lambda table: (table.names is not None, table.width > 0))
        for name, table in zip(by_name, tables, strict=True):  # noqa: B007
            points.append(_points(table, model))
    except InputError as error:
        raise InputError(f"arms[{name!r}]: {error}") from None
    labels = [
        objects(arm.index.tolist())
        if is_instance(arm, "pandas", "DataFrame", "Series")
        else np.arange(len(own))
        for arm, own in zip(by_name.values(), points, strict=True)
    ]
    return Arms(list(by_name), list(model.names or range(model.width)), points, labels)


def whitened(arms: Arms) -> tuple[list[Array], list[Any]]:
    """Points whose Euclidean distances are the Mahalanobis distances, by the covariance within the
    arms. If that is singular, also the covariates that are the cause."""
    # Taking off a member first leaves a constant column exactly 0.
    shifted = [points - points[0] for points in arms.points]
    within = np.vstack([points - points.mean(axis=0) for points in shifted])
    covariance = within.T @ within / max(len(within) - len(shifted), 1)
    spread = np.sqrt(np.diag(covariance))
    spread[spread == 0] = np.inf
    values, vectors = np.linalg.eigh(covariance / np.outer(spread, spread))
    is_null = values <= 1e-12 * values.max()
    axes = vectors / np.sqrt(np.where(is_null, np.inf, values)) / spread[:, None]
    involved = np.flatnonzero((np.abs(vectors[:, is_null]) > 1e-6).any(axis=1)).tolist()
    scaled = [(points - arms.points[0][0]) @ axes for points in arms.points]
    return scaled, [arms.covariates[j] for j in involved]
