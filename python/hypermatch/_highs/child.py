"""The child process, seen from the parent. It may print, stall, die or never start."""

import contextlib
import io
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from typing import IO, Any

_LAUNCH = (
    "import sys; script, greeting, *path = sys.argv[1:]; sys.path[:] = path; import runpy; "
    "runpy.run_path(script, {'GREETING': greeting}, '__main__')"
)
_PATIENCE = 5.0
"""The seconds of silence that end a child. One that computes says so twice a second."""


class ChildError(Exception):
    """The child will say no more; the message says why."""


class Child:
    """Runs one function of `worker`, and passes on what that sends."""

    def __init__(self, job: str, arguments: Sequence[object], quiet_seconds: float = 0) -> None:
        """`quiet_seconds` allows for calls during which HiGHS lets no other thread speak."""
        self._quiet_seconds = quiet_seconds
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._process: subprocess.Popen[bytes] | None = None
        self._silence, self._checked = 0.0, time.monotonic()
        self.finished = False
        try:
            self._start(job, arguments)
        except (OSError, RuntimeError, ValueError) as error:
            self._messages.put(("error", f"it could not be started: {error}"))

    def _start(self, job: str, arguments: Sequence[object]) -> None:
        if not sys.executable or getattr(sys, "frozen", False):
            raise OSError("there is no Python interpreter")
        script = os.path.join(os.path.dirname(__file__), "worker.py")
        greeting = os.urandom(16).hex()
        # Files of the current folder must not stand in for the libraries.
        path = sorted(map(str, sys.path), key=lambda entry: os.path.abspath(entry) == os.getcwd())
        # Writing to a pipe would block, or raise SIGPIPE, if the child did not read.
        with _scratch_file() as request:
            pickle.dump((job, arguments), request)
            request.seek(0)
            self._process = subprocess.Popen(
                [sys.executable, "-c", _LAUNCH, script, greeting, *path],
                stdin=request,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                # Ctrl-C is for the parent, which then ends the child: on POSIX, and on Windows.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        threading.Thread(
            target=self._listen, args=(self._process.stdout, greeting.encode()), daemon=True
        ).start()

    def _listen(self, stream: io.BufferedReader, greeting: bytes) -> None:
        """What start-up hooks print comes before the greeting."""
        try:
            with stream:
                while (line := stream.readline(1 << 16)) and line.strip() != greeting:
                    pass
                while True:
                    self._messages.put(pickle.load(stream))
        except Exception:
            self._messages.put(("error", "its process ended early"))

    def receive(self, seconds: float) -> list[Any]:
        """What has been sent, waiting up to `seconds` if that is nothing."""
        items: list[Any] = []
        while not self.finished:
            try:
                kind, content = self._messages.get(timeout=0 if items else seconds)
            except queue.Empty:
                self._note_silence()
                break
            self._silence, self._checked = 0.0, time.monotonic()
            if kind == "error" and not items:
                raise ChildError(content)
            if kind == "error":
                self._messages.put((kind, content))
                break
            self.finished = kind == "done"
            items += [content] * (kind == "item")
        return items

    def _note_silence(self) -> None:
        # A long interval may mean that this process was the one suspended.
        before, self._checked = self._checked, time.monotonic()
        self._silence += min(self._checked - before, 1.0)
        if self._silence > _PATIENCE + self._quiet_seconds:
            self._messages.put(("error", f"its process was silent for {self._silence:.0f} s"))

    def end(self) -> None:
        if self._process is None:
            return
        if hasattr(os, "killpg"):  # `sys.executable` may be a wrapper with a child of its own
            with contextlib.suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()  # or the caller's own `os.wait` might get this child
        self._process = None


def _scratch_file() -> IO[bytes]:
    """In memory where possible, as a container may have no writable folder."""
    with contextlib.suppress(AttributeError, OSError):
        return open(os.memfd_create("hypermatch"), "w+b")
    return tempfile.TemporaryFile()
