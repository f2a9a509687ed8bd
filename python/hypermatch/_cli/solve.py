"""`hypermatch solve` and `hypermatch score`."""

import argparse
import contextlib
import math
import os
import signal
import threading
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from hypermatch._api.ranked import Ranking
from hypermatch._api.score import rescored
from hypermatch._api.solve import is_distributed, solve_built
from hypermatch._base.errors import InputError, listing, warn
from hypermatch._build.built import Built
from hypermatch._build.conditions import keeping
from hypermatch._cli import output, plot
from hypermatch._cli.earlier_plan import read_plan
from hypermatch._cli.grid import Grid
from hypermatch._cli.inputs import interpretation, load, say_notes
from hypermatch._cli.solution import read_solution
from hypermatch._data.sources import ListTable
from hypermatch._report.uncovered import Uncovered
from hypermatch._run.call import Progress, Run
from hypermatch._side_files.limits import with_limit_files


@contextlib.contextmanager
def _catching_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, so that the best so far is written; a second one aborts."""
    pressed = threading.Event()

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, before)


def run(options: argparse.Namespace) -> int:
    output.check_outputs(options)
    reading, choices = interpretation(options)
    large = options.memory is not None or is_distributed(options.file, choices)
    if options.best is not None and (large or options.best < 1):
        raise InputError("--best takes 1 or more, and needs its input in memory")
    if large and (options.keep or options.grid):
        raise InputError("--keep and --grid need the input in memory")
    if options.best is not None and options.grid:
        raise InputError("--grid shows one plan, so it does not go with --best")
    if options.change_penalty is not None and options.keep is None:
        raise InputError("--change-penalty needs an earlier plan; give it with --keep")
    history: list[Progress] = []
    built = None if large else load(options)
    view = None if built is None else output.View.of(options, built)
    if built is not None and options.keep is not None:
        earlier, lost = read_plan(options.keep, built, view.grid if view else None)
        for entry in lost[:1]:
            more = f" and {len(lost) - 1:,} more" * (len(lost) > 1)
            warn(f"{options.keep}: the input has no row for {entry}{more}, so that cannot be kept")
        built = keeping(built, earlier, options.change_penalty)
    with (
        _catching_interrupt() as pressed,
        Run(
            options.time_limit, options.seed, options.threads, history.append, True, pressed.is_set
        ) as call,
    ):
        try:
            if built is None:
                from hypermatch._large.solve import solve_large

                nothing = ListTable(names=None, width=0, rows=[])
                choices = with_limit_files(choices, nothing)
                found = [
                    solve_large(
                        options.file, reading, choices, options.memory, options.method, None, call
                    )
                ]
                say_notes([*found[0].notes, *nothing.notes])
            elif options.best is None:
                found = [solve_built(built, options.method, None, call)]
            else:
                found = []
                for matching in Ranking(built, options.method, call).results():
                    found.append(matching)
                    if len(found) == options.best or pressed.is_set():
                        break
        except Uncovered as error:
            output.report_failure(options, error)
            raise
    output.report(options, found, view)
    if options.plot is not None and (view is None or view.grid is None):
        plot.draw(options.plot, history, found[0], os.path.basename(options.file))
    return 130 if pressed.is_set() else 0


def _chosen_rows(path: str, built: Built, grid: Grid | None) -> Any:
    entries, lost = read_plan(path, built, grid)
    for entry in lost[:1]:
        raise InputError(f"{path}: {entry} is not a row of the input")
    for rows in (rows for rows in entries if len(rows) > 1):
        if len(set(map(str, zip(*built.source.records(rows)[1], strict=True)))) > 1:
            raise InputError(
                f"{path} does not say which of the rows {listing(rows.tolist(), 3)} it "
                "means; give it all the columns that tell them apart"
            )
    times = Counter(tuple(rows.tolist()) for rows in entries)
    return np.array(
        [rows[min(i, len(rows) - 1)] for rows, n in times.items() for i in range(n)], int
    )


def score(options: argparse.Namespace) -> int:
    output.check_outputs(options)
    built = load(options)
    view = output.View.of(options, built)
    if options.plot is not None and (view is None or view.grid is None):
        raise InputError("score draws a grid, so --plot needs --grid")
    if built.copies is None:
        chosen = _chosen_rows(options.plan, built, view.grid if view else None)
    else:
        chosen = read_solution(options.plan, built.source)
    plan = rescored(built, chosen, options.plan)
    output.report(options, [plan], view)
    return 3 if any(breach.penalty == math.inf for breach in plan.broken) else 0
