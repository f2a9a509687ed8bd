"""One call of the solver: its clock, its listeners and its prover. The engine reads these."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from hypermatch._base.errors import InputError, real, thread_count, whole
from hypermatch._base.status_line import StatusLine
from hypermatch._highs.prover import HighsProver


@dataclass(frozen=True)
class Progress:
    """What a callback gets whenever the value or the bound has improved.

    Attributes:
        seconds: The time since the call began.
        value, weight: The best total so far. Until the minimums have been met, it is infinitely
            bad.
        bound: No matching weighs more, or costs less.
        upper_bound: The larger of the value and the bound.
    """

    seconds: float
    weight: float
    upper_bound: float
    bound: float = math.nan

    def __post_init__(self) -> None:
        if math.isnan(self.bound):
            object.__setattr__(self, "bound", self.upper_bound)

    def __setstate__(self, state: dict[str, float]) -> None:
        vars(self).update({"bound": state["upper_bound"]} | state)

    @property
    def value(self) -> float:
        return self.weight


Callback = Callable[[Progress], object]


class Run:
    witness: object = None
    """In an audit build, tests put a matching here, of an input with one edge for each row."""
    closest: Literal["always", "unless proven", "never"] = "always"
    """When time goes into the closest matching, if the minimums are not met."""
    blamed: Sequence[int] = ()
    """The vertices that the closest matching leaves short rather than others."""
    most_work = math.inf
    """Ends a search without a clock. A unit takes about a nanosecond."""

    def __init__(
        self,
        time_limit: float | None,
        seed: int,
        threads: int | None,
        callback: Callback | None = None,
        progress: bool = False,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        if time_limit is not None and not real(time_limit, "time_limit") >= 0:
            raise InputError(f"time_limit must be 0 or more seconds, not {time_limit!r}")
        if callback is not None and not callable(callback):
            raise InputError(f"callback must be a function, not {callback!r}")
        self.seed = whole(seed, "seed", most=2**64 - 1)
        self.threads = thread_count(threads)
        self.prover = HighsProver()
        self._limit = None if time_limit is None or math.isinf(time_limit) else float(time_limit)
        self._callback = callback
        self._stop = stop
        self._line = StatusLine() if progress else None
        self._start = time.perf_counter()

    def restarted(self, share: float | None = None, quiet: bool = False) -> "Run":
        """The same with a new clock and prover; or, unheard, with a `share` of the time left."""
        run = Run.__new__(Run)
        vars(run).update(vars(self))
        run.prover, run._start = HighsProver(), time.perf_counter()
        if share is not None and (left := self.time_left()) is not None:
            run._limit = share * left
        if quiet or share is not None:
            run._callback = run._line = None
        return run

    def restart_clock(self) -> None:
        self._start = time.perf_counter()

    def aside(self, work: float, seconds: float | None) -> "Run":
        """For a question on the side, to which only the answer matters."""
        run = self.restarted(quiet=True)
        run._limit, run.most_work, run.closest, run.witness = seconds, work, "never", None
        return run

    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    def time_left(self) -> float | None:
        return None if self._limit is None else max(self._limit - self.elapsed(), 0.0)

    def report(self, value: float, upper_bound: float, bound: float) -> bool:
        if self._line:
            self._line.update((value, bound))
        return self._callback is not None and bool(
            self._callback(Progress(self.elapsed(), value, upper_bound, bound))
        )

    def interrupt(self) -> bool:
        if self._line:
            self._line.update()
        return self._stop is not None and self._stop()

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *error: object) -> None:
        self.prover.cancel()
        if self._line:
            self._line.clear()
