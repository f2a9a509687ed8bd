"""HiGHS as the engine's prover."""

import time
from typing import TYPE_CHECKING, Any

from hypermatch._base.errors import warn

if TYPE_CHECKING:
    from hypermatch._highs.child import Child

Finding = tuple[int, list[int], float]

_BRIEF_SECONDS = 30.0
"""A brief task takes about a second, so one that takes this long is going round in circles."""


class HighsProver:
    def __init__(self) -> None:
        self._child: Child | None = None
        self._brief = False
        self._last_news = 0.0
        self._failure = ""
        self._limit = ""

    def begin(self, tasks: list[Any], brief: bool) -> None:
        from hypermatch._highs.child import Child

        self.cancel()
        self._child = None if self._failure else Child("prove_all", (tasks, brief))
        self._brief, self._last_news = brief, time.monotonic()

    def collect(self, seconds: float) -> tuple[bool, list[Finding]]:
        """Whether more is to come, and the findings so far."""
        from hypermatch._highs.child import ChildError

        if self._child is None:
            return False, []
        try:
            items = self._child.receive(seconds)
            if items:
                self._last_news = time.monotonic()
            elif self._brief and time.monotonic() - self._last_news > _BRIEF_SECONDS:
                raise ChildError(f"it found nothing in {_BRIEF_SECONDS:g} s")
        except ChildError as error:
            self._failure = str(error)
            return False, []
        self._limit = next((item for item in items if isinstance(item, str)), self._limit)
        return not self._child.finished, [item for item in items if not isinstance(item, str)]

    def cancel(self) -> None:
        if self._child is not None:
            self._child.end()

    def explain(self, refuted: bool) -> dict[str, str]:
        """For the statistics of a result without a proof. It warns if one may have been lost."""
        failure = "a matching beat its bound, which was discarded" if refuted else self._failure
        if failure:
            warn(f"HiGHS failed, so the result may lack a proof: {failure}", RuntimeWarning)
            return {"no_proof": f"HiGHS failed: {failure}"}
        return {"no_proof": self._limit} if self._limit else {}
