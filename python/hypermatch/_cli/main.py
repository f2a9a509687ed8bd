"""The entry point: results go to standard output, and all else to standard error."""

import argparse
import contextvars
import os
import sys
import warnings
from collections.abc import Sequence

from hypermatch._base.errors import InputError, InputWarning
from hypermatch._base.words import IN_COMMAND
from hypermatch._cli.arguments import parser
from hypermatch._cli.inputs import say
from hypermatch._report.uncovered import Uncovered


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status of docs/command-line.md."""
    options = parser().parse_args(arguments)
    return contextvars.copy_context().run(_run, options)


def _run(options: argparse.Namespace) -> int:
    IN_COMMAND.set(True)
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: say("warning", message)
        try:
            status: int = options.run(options)
            sys.stdout.flush()
        except InputError as error:
            say("error", error)
            return 2
        except Uncovered as error:
            say("error", error)
            return 130 if error._first.stats["stop_reason"] == "interrupted" else 3
        except MemoryError:
            say("error", "out of memory; a large table or tensor can be streamed with --memory")
            return 1
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except OSError as error:
            say("error", error.strerror or error)
            return 1
        except KeyboardInterrupt:
            say("error", "interrupted")
            return 130
    return status
