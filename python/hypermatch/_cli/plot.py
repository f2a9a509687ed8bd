"""The pictures of `--plot`."""

import itertools

import numpy as np

from hypermatch._base.errors import InputError, require, show
from hypermatch._cli.grid import Grid
from hypermatch._report.matching import Matching
from hypermatch._run.call import Progress
from hypermatch._writers.atomic import atomic
from hypermatch._writers.rows import output_format

_MOST_CELLS = 20_000
_COLOURS = ["#fff2b3", "#c7e9c0", "#c6dbef", "#e5d4ed", "#fdd9b5", "#d0efe9", "#fbd5e5", "#e0e0e0"]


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


def draw_grid(path: str, grid: Grid, plan: Matching) -> None:
    """Like cells have one colour. Those of broken rules have a red frame, and are explained."""
    cells, marks = grid.cells(plan), grid.marks(plan)
    if len(cells) * len(cells[0]) > _MOST_CELLS:
        raise InputError(f"a picture holds {_MOST_CELLS:,} cells; write a larger grid with -o")
    texts = [["".join(filter(str.isprintable, cell))[:30] for cell in row] for row in cells]
    widths = np.array([0.1 + 0.062 * max(map(len, column)) for column in zip(*texts, strict=True)])
    widths[1:] = widths[1:].max(initial=0)
    lefts, line = np.append(0, np.cumsum(widths)), 0.26
    notes = ["".join(filter(str.isprintable, x.text))[:150] for x in plan.broken[:6]]
    notes += [f"and {len(plan.broken) - 6:,} more"] * (len(plan.broken) > 6)
    size = max(lefts[-1], 6) + 0.2, line * (len(cells) + 1.7 + 0.7 * len(notes))
    figure = require("matplotlib.figure", "plot").Figure(figsize=size)
    axes, box = figure.add_axes((0, 0, 1, 1)), require("matplotlib.patches", "plot").Rectangle
    axes.set(xlim=(-0.1, size[0] - 0.1), ylim=(size[1] - 1.2 * line, -1.2 * line))
    axes.set_axis_off()
    kinds = sorted({cell for row in cells[1:] for cell in row[1:] if cell})
    colours = dict(zip(kinds, itertools.cycle(_COLOURS)))
    style = {"va": "center", "parse_math": False, "fontsize": 8}
    for i, j in np.ndindex(len(cells), len(widths)):
        is_header, corner = i == 0 or j == 0, (lefts[j], i * line)
        colour = "white" if is_header else colours.get(cells[i][j], "white")
        axes.add_patch(box(corner, widths[j], line, facecolor=colour, edgecolor="0.85", lw=0.5))
        if (i, j) in marks:
            axes.add_patch(box(corner, widths[j], line, fill=False, edgecolor="#c00000", zorder=3))
        middle, weight = (lefts[j] + widths[j] / 2, (i + 0.5) * line), "bold" if is_header else None
        axes.text(*middle, texts[i][j], ha="center", weight=weight, **style)
    verdict = f", {plan._verdict()}" if np.isfinite(plan.bound) else ""
    title = f"{grid.down.name} by {grid.across.name}: value {show(plan.value)}{verdict}"
    axes.text(0, -0.6 * line, title, **style | {"fontsize": 10})
    for k, note in enumerate(notes):
        axes.text(0, (len(cells) + 0.6 + 0.7 * k) * line, note, color="#c00000", **style)
    with atomic(path) as stream:
        figure.savefig(stream, format=check(path), dpi=min(130, 30_000 / max(size)))
