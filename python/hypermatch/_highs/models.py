"""MPS and LP files, as plain arrays."""

import os
from typing import Any

from hypermatch._base.errors import InputError
from hypermatch._highs.child import Child, ChildError

_SLOWEST_BYTES_A_SECOND = 1e5
Model = dict[str, Any]
"""The fields of `worker.read_model`."""


def run(job: str, path: str, model: Model | None = None) -> tuple[Model, list[str]]:
    """The model in the file at `path`, beside which HiGHS may write, and HiGHS's complaints."""
    log = f"{path}.log"
    size = 40 * (len(model["index"]) + len(model["columns"])) if model else os.path.getsize(path)
    child = Child(job, (path, log, *[model] * bool(model)), size / _SLOWEST_BYTES_A_SECOND)
    models = []
    try:
        while not child.finished:
            models += child.receive(0.05)
    except ChildError as error:
        raise InputError(f"HiGHS failed on this model: {error}") from None
    finally:
        child.end()
    complaints = []
    if os.path.exists(log):
        with open(log, errors="replace") as lines:
            serious = (line for line in lines if line.startswith(("ERROR", "WARNING")))
            complaints = [
                line.partition(":")[2].strip().replace(path, "the file") for line in serious
            ]
    if not models:
        raise InputError(
            f"HiGHS cannot take this model: {'; '.join(complaints[:3]) or 'it gives no reason'}"
        )
    return models[0], complaints
