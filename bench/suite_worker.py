"""Runs one build of hypermatch for the suite: a request in JSON on each line, and its answer."""

import json
import math
import sys
import time
import warnings
from typing import Any

import numpy as np
import scipy.sparse

import hypermatch as hm
import instances
from suite_inputs import UNLIMITED, prices


def build(model: str, path: str, budget: float | None) -> hm.Hypergraph:
    if model.startswith("instance:"):
        return instances.load(model.removeprefix("instance:"))
    arrays = np.load(path)
    shape = (len(arrays["capacities"]), len(arrays["weights"]))
    matrix = scipy.sparse.csc_array((arrays["amounts"], arrays["pins"], arrays["offsets"]), shape)
    capacities = [math.inf if c == UNLIMITED else c for c in arrays["capacities"].tolist()]
    minimums = arrays["minimums"].tolist()
    if budget is not None:
        matrix = scipy.sparse.vstack([matrix, scipy.sparse.csc_array(prices(arrays)[None])], "csc")
        capacities, minimums = [*capacities, budget], [*minimums, 0]
    options: dict[str, Any] = {"capacities": capacities}
    if arrays["minimums"].any():
        options |= {"costs": 0 - arrays["weights"], "minimums": minimums}
    else:
        options |= {"weights": arrays["weights"]}
    if (matrix.data != 1).any():
        options["quantities"] = True
    return hm.Hypergraph.from_incidence(matrix, **options)


def answer(model: str, path: str, budget: float | None, options: dict[str, Any]) -> dict[str, Any]:
    try:
        graph = build(model, path, budget)
    except TypeError:  # a build that lacks an option
        return {"remark": "refused"}
    start = time.perf_counter()
    try:
        matching = hm.solve(graph, **options)
    except hm.Uncovered as error:
        return {"remark": "none", "seconds": time.perf_counter() - start, "stats": error.best.stats}
    return {
        "seconds": time.perf_counter() - start,
        "rows": matching.indices.tolist(),
        "bound": matching.bound if "costs" in repr(graph) else 0 - matching.bound,
        "proven": matching.is_optimal,
        "stats": matching.stats,
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", hm.InputWarning)
    for line in sys.stdin:
        print(json.dumps(answer(**json.loads(line))), flush=True)
