"""The live line of `progress=True`."""

import math
import sys

from hypermatch._errors import relative_gap, show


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

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
