"""The pictures in the docs."""

from pathlib import Path
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure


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
