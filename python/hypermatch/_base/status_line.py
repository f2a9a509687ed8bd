"""The live line of `progress=True`."""

import contextlib
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator

from hypermatch._base.errors import relative_gap, show


class StatusLine:
    """One line on standard error that is written over, if someone can be watching."""

    def __init__(self) -> None:
        self._live = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self._text = ""
        self._width = 0
        self._next = 0.1

    def update(self, seconds: float, best: tuple[float, float] | None = None) -> None:
        if best is not None:
            weight, bound = best
            gap = 100 * relative_gap(weight, bound)
            self._text = f"value {show(weight)}  bound {show(bound)}  gap {gap:.3g}%"
            if math.isinf(weight):
                self._text = f"not everyone served yet  bound {show(bound)}"
        if self._live and seconds >= self._next:
            self._next = seconds + 0.1
            line = f"{seconds:6.1f} s  {self._text}"
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = len(line)

    @contextlib.contextmanager
    def while_reading(self, share_read: Callable[[], float | None]) -> Iterator[None]:
        """Another thread keeps the line going, as no reader stops to report."""
        done, start = threading.Event(), time.perf_counter()

        def tick() -> None:
            while not done.wait(0.5):
                share = share_read()
                self._text = "reading" + (f", {share:.0%}" if share and share < 1 else "")
                self.update(time.perf_counter() - start)

        thread = threading.Thread(target=tick, daemon=True)
        if self._live:
            thread.start()
        try:
            yield
        finally:
            done.set()
            if self._live:
                thread.join()
            self.clear()

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
