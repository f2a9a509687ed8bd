"""`hypermatch solve`."""

import argparse
import contextlib
import os
import signal
import threading
from collections.abc import Iterator

from hypermatch._api.ranked import Ranking
from hypermatch._api.solve import is_distributed, solve_built
from hypermatch._base.errors import InputError
from hypermatch._cli import output, plot
from hypermatch._cli.inputs import interpretation, load, say_notes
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
    history: list[Progress] = []
    built = None if large else load(options)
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
    output.report(options, found)
    if options.plot is not None:
        plot.draw(options.plot, history, found[0], os.path.basename(options.file))
    return 130 if pressed.is_set() else 0
