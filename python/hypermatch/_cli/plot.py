"""The picture of `solve --plot`."""

import numpy as np

from hypermatch._base.errors import require, show
from hypermatch._report.matching import Matching
from hypermatch._run.call import Progress
from hypermatch._writers.atomic import atomic
from hypermatch._writers.rows import output_format


def check(path: str) -> str:
    require("matplotlib", "plot")
    return output_format(path, ("png", "svg", "pdf"))


def draw(path: str, history: list[Progress], matching: Matching, name: str) -> None:
    last = Progress(matching.seconds, matching.value, matching.upper_bound, matching.bound)
    seconds, values, bounds = np.array(
        [(p.seconds, p.value, p.bound) for p in [*history, last]], float
    ).T
    values, bounds = (np.where(np.isfinite(x), x, np.nan) for x in (values, bounds))
    costs = bool((bounds < values).any())
    figure = require("matplotlib.figure", "plot").Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    axes.step(seconds, bounds, "C3.-", where="post", label=f"bound: {show(matching.bound)}")
    axes.step(seconds, values, "C0.-", where="post", label=f"best value: {show(matching.value)}")
    axes.fill_between(seconds, values, bounds, step="post", color="0.92")
    axes.set_title(f"{name}: {matching._verdict()}", parse_math=False)
    axes.set(
        xlabel="seconds",
        ylabel="total cost" if costs else "total value",
        xscale="log" if seconds[-1] > 30 * seconds[0] else "linear",
    )
    # The first values and bounds are often so far off that they would flatten all the rest.
    both = np.concatenate([values, bounds])
    distances = np.abs(both[np.isfinite(both)] - matching.value)
    reach = 2 * max(float(np.median(distances)), np.nan_to_num(abs(bounds[-1] - matching.value)))
    near = both[np.abs(both - matching.value) <= reach]
    if np.ptp(near) > 0:
        axes.set_ylim(near.min() - 0.1 * np.ptp(near), near.max() + 0.1 * np.ptp(near))
    axes.ticklabel_format(axis="y", useOffset=False)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    with atomic(path) as stream:
        figure.savefig(stream, format=check(path), dpi=130)
