"""HiGHS as the engine's prover.

It runs in a child process. That can be ended at any instant, which HiGHS's own time limit and
interrupts do not promise, and it keeps clear of the other copy of HiGHS that OR-Tools loads.
"""

import contextlib
import os
import pickle
import sys
import warnings
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from queue import SimpleQueue
    from subprocess import Popen

Finding = tuple[int, list[int], float]

_LAUNCH = (
    "import sys; script = sys.argv[1]; sys.path[:] = sys.argv[2:]; import runpy; "
    "runpy.run_path(script, run_name='__main__')"
)


class HighsProver:
    def __init__(self) -> None:
        self._child: Popen[bytes] | None = None
        self._news: SimpleQueue[Finding | str] | None = None

    def begin(self, tasks: list[Any], brief: bool) -> None:
        import queue
        import subprocess
        import threading

        self.cancel()
        self._news = queue.SimpleQueue()
        script = os.path.join(os.path.dirname(__file__), "_highs_worker.py")
        try:
            if not sys.executable or getattr(sys, "frozen", False):
                raise OSError("there is no Python interpreter to start")
            self._child = subprocess.Popen(
                [sys.executable, "-c", _LAUNCH, script, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the parent, which then ends the child
            )
            threading.Thread(
                target=_converse, args=(self._child, (tasks, brief), self._news), daemon=True
            ).start()
        except (OSError, RuntimeError) as error:
            self._news.put(str(error))

    def collect(self, seconds: float) -> tuple[bool, list[Finding]]:
        """Whether more is to come, and the findings so far."""
        import queue

        assert self._news is not None
        findings: list[Finding] = []
        while True:
            try:
                item = self._news.get(timeout=0 if findings else seconds)
            except queue.Empty:
                return True, findings
            if isinstance(item, str):
                if item:
                    warnings.warn(
                        f"HiGHS failed, so the result may lack a proof: {item}",
                        RuntimeWarning,
                        stacklevel=1,
                    )
                return False, findings
            findings.append(item)

    def cancel(self) -> None:
        if self._child is not None:
            self._child.kill()
            self._child.wait()  # or the caller's own `os.wait` might get this child
            self._child = None


def _converse(child: "Popen[bytes]", request: object, news: "SimpleQueue[Finding | str]") -> None:
    """Passes on the child's findings, and last a text: empty, or else what went wrong."""
    with contextlib.suppress(OSError), child:
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            pickle.dump(request, child.stdin)
            child.stdin.flush()
            while not isinstance(item := pickle.load(child.stdout), str):
                news.put(item)
        except (OSError, EOFError, pickle.UnpicklingError, MemoryError):
            item = "its process ended early"
        news.put(item)
