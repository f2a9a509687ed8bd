"""Whatever the HiGHS process does, `solve` returns and the caller survives."""

import os
import sys
from unittest import mock

import pytest

import hypermatch as hm
from hypermatch._highs import child
from support import NEEDS_HIGHS, python

pytestmark = pytest.mark.slow

ROWS = hm.generators.random(400, 3, 4)


def solve_without_a_proof(reason):
    with (
        mock.patch.dict(os.environ, HYPERMATCH_WAYS="highs"),
        pytest.warns(RuntimeWarning, match=f"HiGHS failed.*{reason}"),
    ):
        matching = hm.solve(ROWS, method="exact", threads=1)
    hm.verify(ROWS, matching)
    assert not matching.is_optimal
    assert reason in matching.stats["no_proof"]


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("exec sleep 60", "silent"),
        ("sleep 60", "silent"),
        ("exec yes", "silent"),
        ("echo hello; exit 3", "ended early"),
    ],
)
def test_an_executable_that_is_no_python(script, reason, write, monkeypatch):
    path = write("host", f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    monkeypatch.setattr("sys.executable", str(path))
    monkeypatch.setattr(child, "_PATIENCE", 0.5)
    solve_without_a_proof(reason)


@pytest.mark.parametrize(
    ("module", "reason"),
    [
        ("import time; time.sleep(60)", "silent"),
        ("import os, signal; os.kill(os.getpid(), signal.SIGSTOP)", "silent"),
        ("import os; os.abort()", "ended early"),
        ("raise ImportError('broken')", "broken"),
    ],
)
def test_a_library_that_stalls_or_dies(module, reason, write, monkeypatch):
    monkeypatch.setattr("sys.path", [str(write("highspy.py", module).parent), *sys.path])
    monkeypatch.setattr(child, "_PATIENCE", 1.0 if reason == "silent" else 30)
    solve_without_a_proof(reason)


def test_no_interpreter(monkeypatch):
    monkeypatch.setattr("sys.executable", "/nowhere/python")
    solve_without_a_proof("could not be started")


def test_a_banner_and_a_numpy_in_the_current_folder(write, tmp_path):
    (tmp_path / "site").mkdir()
    write("site/sitecustomize.py", "print('Loading', end='')")
    write("numpy.py", "raise SystemExit")
    code = f"""
import os, hypermatch as hm
os.chdir({str(tmp_path)!r})
os.environ.update(PYTHONPATH={str(tmp_path / "site")!r}, PYTHONUNBUFFERED="1")
assert {NEEDS_HIGHS}
"""
    result = python(code)
    assert (result.returncode, result.stderr) == (0, "")


def test_sigpipe_does_not_end_the_caller():
    code = """
import signal, sys, hypermatch as hm
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
sys.executable = "/bin/true"
print(hm.solve(hm.generators.random(3000, 3, 5), method="exact", threads=1).size > 0)
"""
    assert python(code).stdout == "True\n"


@pytest.mark.parametrize(
    "options", ["threads=1", "threads=2", "method='exact'", "callback=lambda p: time.sleep(9)"]
)
def test_a_program_may_exit_while_a_thread_solves(options):
    code = f"""
import threading, time, hypermatch as hm
class Slow:
    def __del__(self, sleep=time.sleep): sleep(0.2)
slow = Slow()
rows = hm.generators.random(3000, 3, 5)
threading.Thread(target=lambda: hm.solve(rows, time_limit=20, {options}), daemon=True).start()
time.sleep(0.6)
"""
    result = python(code)
    assert (result.returncode, result.stderr) == (0, "")
