"""MPS and LP files, through HiGHS."""

import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._build.built import Built
from hypermatch._data.sources import Sets
from hypermatch._highs import models
from hypermatch._writers.atomic import atomic


def _names(labels: Sequence[Any], prefix: str) -> list[str]:
    """Both formats limit a name's characters, and LP has keywords; the number keeps them apart."""
    return [
        f"{prefix}{i}_{re.sub(r'[^0-9A-Za-z]+', '_', str(label))[:60]}".rstrip("_")
        for i, label in enumerate(labels)
    ]


def write_model(path: str, kind: str, built: Built, notes: list[str]) -> None:
    graph, members = built.graph, built.members
    if graph.has_fill:
        raise InputError(
            f".{kind} has one objective, so it cannot hold a fill; state what must be served with "
            "--cover or --minimum, or give --no-fill"
        )
    offsets, pins, weights, capacities = graph.arrays()
    minimums, capacities = (
        members.in_units(x).astype(float) for x in (graph.minimums(), capacities)
    )
    allowed = np.isfinite(weights)
    lower, upper = (
        np.zeros(len(weights)),
        np.where(allowed, 1.0 if built.copies is None else built.copies, 0),
    )
    lower[built.include], upper[built.exclude] = 1, 0
    labels = [
        label if members.is_pool else f"{name}_{label}"
        for name, part in zip(members.names, members.labels, strict=True)
        for label in part.tolist()
    ]
    needs = [count for _, _, count in built.absent]
    named = built.source.names if isinstance(built.source, Sets) else None
    model: models.Model = {
        "col_cost": np.where(allowed, 0 - weights if graph.has_costs else weights, 0),
        "col_lower": lower,
        "col_upper": upper,
        "row_lower": np.append(np.where(minimums > 0, minimums, -np.inf), needs),
        "row_upper": np.append(capacities, needs),
        "start": offsets.astype(np.int32),
        "index": pins.astype(np.int32),
        "value": graph.amounts() / (1 if members.scales is None else members.scales.clip(1)[pins]),
        "columns": _names(named or [""] * len(weights), "x"),
        "rows": _names(labels + [label for _, label, _ in built.absent], "m"),
        "maximize": not graph.has_costs,
    }
    with tempfile.TemporaryDirectory() as folder:
        scratch = os.path.join(folder, f"model.{kind}")
        written, _ = models.run("write_model", scratch, model)
        if not all(
            np.isin(written[name], model[name]).all()
            for name in ("value", "row_lower", "row_upper")
        ):
            raise InputError(f"HiGHS would round the amounts in writing .{kind}; use a larger unit")
        with open(scratch, "rb") as text, atomic(path) as stream:
            shutil.copyfileobj(text, stream)
    notes.append("column xN is edge N, and the rows are the members")
    if not np.array_equal(np.sort(written["col_cost"]), np.sort(model["col_cost"])):
        notes.append("HiGHS rounded some values to the digits that it writes")
