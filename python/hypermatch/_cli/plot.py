"""The picture of `solve --plot`."""

from hypermatch._errors import require, show
from hypermatch._matching import Matching
from hypermatch._run import Progress
from hypermatch._writers.atomic import atomic
from hypermatch._writers.rows import output_format


def check(path: str) -> str:
    require("matplotlib", "plot")
    return output_format(path, ("png", "svg", "pdf"))


def draw(path: str, history: list[Progress], matching: Matching, name: str) -> None:
    points = [*history, Progress(matching.seconds, matching.weight, matching.upper_bound)]
    seconds = [point.seconds for point in points]
    values = [point.weight for point in points]
    bounds = [point.upper_bound for point in points]
    figure = require("matplotlib.figure", "plot").Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    axes.step(
        seconds, bounds, "C3.-", where="post", label=f"upper bound: {show(matching.upper_bound)}"
    )
    axes.step(seconds, values, "C0.-", where="post", label=f"best value: {show(matching.weight)}")
    axes.fill_between(seconds, values, bounds, step="post", color="0.92")
    axes.set_title(f"{name}: {matching._verdict()}", parse_math=False)
    axes.set(
        xlabel="seconds",
        ylabel="total weight",
        xscale="log" if seconds[-1] > 30 * seconds[0] else "linear",
    )
    axes.legend(loc="lower right")
    with atomic(path) as stream:
        figure.savefig(stream, format=check(path), dpi=130)
