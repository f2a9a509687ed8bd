"""The pictures in the docs."""

from collections.abc import Sequence
from pathlib import Path
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure

Curves = dict[str, dict[str, list[list[float]]]]
"""By input and solver: for each time limit the value of each seed, with 0 for no answer."""


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    rows = (count + 1) // 2
    figure = Figure(figsize=(9, 3.3 * rows + 0.5), layout="constrained")
    return figure, [figure.add_subplot(rows, 2, i + 1) for i in range(count)]


def _save(figure: Figure, path: Path) -> None:
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.savefig(path, dpi=100)


def draw_qualities(panels: dict[str, dict[int, dict[str, float]]], path: Path) -> None:
    """From the quality by title, k and method."""
    figure, all_axes = _panels(len(panels))
    for axes, (title, points) in zip(all_axes, panels.items(), strict=True):
        for method in next(iter(points.values())):
            line = [qualities[method] for qualities in points.values()]
            axes.plot(
                list(map(str, points)), line, "ko-" if method == "auto" else ".--", label=method
            )
        axes.set(title=title, xlabel="k", ylabel="size / n")
    _save(figure, path)


def draw_curves(curves: Curves, seconds: Sequence[float], path: Path) -> None:
    """The shortfall from the best value seen, on a scale that is logarithmic beyond 0.1%."""
    figure, all_axes = _panels(len(curves))
    for axes, (name, solvers) in zip(all_axes, curves.items(), strict=True):
        best = max(value for runs in solvers.values() for values in runs for value in values)
        for number, (solver, runs) in enumerate(solvers.items()):
            gaps = {
                limit: [100 * (1 - value / best) for value in values if value]
                for limit, values in zip(seconds, runs, strict=True)
                if any(values)
            }
            colour, limits = f"C{number - 1}" if number else "k", list(gaps)
            axes.plot(limits, list(map(median, gaps.values())), "o-", color=colour, label=solver)
            lows, highs = list(map(min, gaps.values())), list(map(max, gaps.values()))
            axes.vlines(limits, lows, highs, color=colour)
        axes.set_yscale("symlog", linthresh=0.1, linscale=0.5)
        axes.set(title=name, xscale="log", xlabel="time limit (s)", ylim=(100, -0.03))
        axes.set_ylabel("below the best value seen")
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.xaxis.set_major_formatter("{x:g}")
    _save(figure, path)


def draw_excess(panels: dict[str, dict[str, dict[float, list[float]]]], path: Path) -> None:
    """From each seed's excess in percent, by title, solver and time. Infinity is no valid plan."""
    figure, all_axes = _panels(len(panels))
    for axes, (title, solvers) in zip(all_axes, panels.items(), strict=True):
        for (solver, points), colour in zip(solvers.items(), ("k", "C1"), strict=False):
            shown = {at: [min(x, 1e5) for x in excess] for at, excess in points.items()}
            axes.plot(
                list(shown), list(map(median, shown.values())), "o-", color=colour, label=solver
            )
            axes.vlines(
                list(shown),
                list(map(min, shown.values())),
                list(map(max, shown.values())),
                color=colour,
            )
        axes.set_yscale("symlog", linthresh=1, linscale=0.7)
        axes.set(title=title, xscale="log", xlabel="seconds", ylim=(-0.1, 2e5))
        axes.set_yticks([0, 1, 10, 100, 1e3, 1e5], ["0%", "1%", "10%", "100%", "1,000%", "no plan"])
        axes.set_xticks(list(shown), [f"{at:g}" for at in shown])
        axes.minorticks_off()
        axes.set_ylabel("median excess over the best known")
        axes.grid(alpha=0.3)
    _save(figure, path)
