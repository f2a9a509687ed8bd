"""The live line of `progress=True`."""

import contextlib
import math
import sys
import threading
from collections.abc import Iterator
from typing import Any

from hypermatch._base.errors import relative_gap, show


def _is_watched() -> bool:
    return sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)


class StatusLine:
    """One line on standard error that is written over, if someone can be watching."""

    def __init__(self, text: str = "") -> None:
        self._bar: Any = None
        if _is_watched():
            from tqdm import tqdm

            form = "{elapsed_s:6.1f} s  {desc}"
            self._bar = tqdm(
                desc=text, bar_format=form, leave=False, delay=0.1, miniters=0, ncols=0, nrows=0
            )

    def update(self, best: tuple[float, float] | None = None) -> None:
        if self._bar is None:
            return
        if best is not None:
            weight, bound = best
            gap = 100 * relative_gap(weight, bound)
            text = f"value {show(weight)}  bound {show(bound)}  gap {gap:.3g}%"
            self._bar.desc = (
                f"no valid plan yet  bound {show(bound)}" if math.isinf(weight) else text
            )
        self._bar.update(0)

    def clear(self) -> None:
        if self._bar is not None:
            self._bar.close()


@contextlib.contextmanager
def while_reading() -> Iterator[None]:
    """Another thread keeps the line going, as no reader stops to report."""
    if not _is_watched():
        yield
        return
    done = threading.Event()

    def tick() -> None:
        if not done.wait(0.5):
            line = StatusLine("reading")
            while not done.wait(0.2):
                line.update()
            line.clear()

    thread = threading.Thread(target=tick, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
