"""`hypermatch solve`."""

import argparse
import contextlib
import json
import math
import os
import signal
import threading
from collections.abc import Iterator
from typing import Any

from hypermatch._cli import plot
from hypermatch._cli.inputs import interpretation, load, say_notes
from hypermatch._errors import InputError
from hypermatch._matching import Matching
from hypermatch._run import Progress, Run
from hypermatch._solve import is_distributed, solve_built
from hypermatch._writers.atomic import check_destination
from hypermatch._writers.rows import output_format, write_rows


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


def _summary(matching: Matching) -> dict[str, Any]:
    fields = ["size", "weight", "value", "bound", "lower_bound", "upper_bound", "gap", "is_optimal"]
    fields += ["filled", "most_filled", "method", "seconds", "stats"]
    values = {name: getattr(matching, name) for name in fields}
    return {name: None if x in (math.inf, -math.inf) else x for name, x in values.items()} | {
        "num_edges": matching._origin.num_edges,
        "num_vertices": sum(matching._origin.members.sizes()),
        "indices": matching.indices.tolist(),
    }


def _check_outputs(options: argparse.Namespace) -> None:
    if options.output is not None:
        check_destination(options.output, options.file)
        output_format(options.output)
    elif options.guard_formulas:
        raise InputError("--guard-formulas applies to the file written with -o")
    if options.plot is not None:
        check_destination(options.plot, options.file)
        plot.check(options.plot)


def run(options: argparse.Namespace) -> int:
    _check_outputs(options)
    history: list[Progress] = []
    large = options.memory is not None or is_distributed(options.file)
    built = None if large else load(options)
    with (
        _catching_interrupt() as pressed,
        Run(
            options.time_limit, options.seed, options.threads, history.append, True, pressed.is_set
        ) as call,
    ):
        if built is None:
            from hypermatch._large.solve import solve_large

            matching = solve_large(
                options.file, *interpretation(options), options.memory, options.method, None, call
            )
        else:
            matching = solve_built(built, options.method, None, call)
    origin = matching._origin
    if large:
        say_notes(origin.source.notes)
    summary = _summary(matching)
    try:
        if options.output is not None:
            write_rows(
                options.output,
                origin.source.records(origin.positions),
                options.guard_formulas,
                summary,
            )
    finally:
        print(json.dumps(summary) if options.json else matching)
    if options.plot is not None:
        plot.draw(options.plot, history, matching, os.path.basename(options.file))
    return 130 if pressed.is_set() else 0
