"""The package as a guest in a process: imports, forks, threads, signals and memory limits."""

import gzip
import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import hypermatch as hm
from support import NEEDS_HIGHS, python

pytestmark = pytest.mark.slow

START = "import os, sys, hypermatch as hm\n"
CAP = """
import resource
def cap(extra):
    used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + extra, -1))
"""


def test_arrays_need_only_numpy():
    code = "hm.solve(hm.generators.random(9, 3, 1)); print(heavy & set(sys.modules))"
    code = "heavy = {'scipy', 'pandas', 'narwhals', 'highspy', 'pyarrow'}\n" + code
    assert python(START + code).stdout == "set()\n"


def test_solve_fork_solve():
    code = f"""
rows = hm.generators.random(5000, 3, 5)
size = hm.solve(rows, threads=2).size
assert {NEEDS_HIGHS}
if os.fork() == 0:
    import signal; signal.alarm(60)
    os._exit(not (hm.solve(rows, threads=2).size == size and {NEEDS_HIGHS}))
print(os.wait()[1], hm.solve(rows, threads=2).size == size)
"""
    assert python(START + code).stdout == "0 True\n"


@pytest.mark.parametrize(
    "call",
    [NEEDS_HIGHS, "hm.solve(hm.generators.random(300, 3, 5), method='exact', time_limit=1)"],
    ids=["finished", "cut short"],
)
def test_no_child_process_outlives_a_call(call):
    result = python(START + f"assert {call}; os.waitpid(-1, os.WNOHANG)")
    assert "ChildProcessError" in result.stderr


@pytest.mark.parametrize("order", ["{0}; {1}", "{1}; {0}"])
def test_beside_ortools(order):
    result = python(
        START + order.format("from ortools.sat.python import cp_model", f"assert {NEEDS_HIGHS}")
    )
    assert result.returncode == 0, result.stderr


def test_python_threads_solve_at_once():
    graph = hm.Hypergraph.from_tuples(hm.generators.random(3000, 3, 5))
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: hm.solve(graph).indices.tobytes(), range(4))) == {
            hm.solve(graph).indices.tobytes()
        }


def test_the_default_thread_count_follows_the_environment():
    assert python(START + "print(hm._core.default_threads())", OMP_NUM_THREADS="3").stdout == "3\n"


@pytest.mark.parametrize(
    "method", ["'exact', threads=1", "'exact'", "hm.KarpSipserScaling(literal=True)"]
)
def test_ctrl_c_ends_a_run_that_would_not_end(method):
    code = f"""
import signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
rows = hm.generators.random(50_000 if 'Karp' in {method!r} else 1000, 3, 5)
threading.Timer(1.5, os.kill, (os.getpid(), 2)).start()
try:
    hm.solve(rows, method={method})
except KeyboardInterrupt:
    print('heard')
"""
    assert python(START + code).stdout == "heard\n"


def test_ctrl_c_makes_the_command_write_its_best(command, tmp_path):
    command("generate", "random", "-n", "2000", "-o", tmp_path / "a.tns")
    announce = (
        "from hypermatch._run.call import Run; report = Run.report\n"
        "Run.report = lambda *a: (print(file=sys.stderr, flush=True), report(*a))[1]\n"
        "from hypermatch._cli.main import main; sys.exit(main())"
    )
    arguments = [
        "solve",
        tmp_path / "a.tns",
        "--method",
        "exact",
        "--json",
        "-o",
        tmp_path / "out.csv",
    ]
    with subprocess.Popen(
        [sys.executable, "-c", START + announce, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as child:
        child.stderr.readline()
        child.send_signal(signal.SIGINT)
        answer = json.loads(child.communicate(timeout=60)[0])
    assert (child.returncode, answer["stats"]["stop_reason"]) == (130, "interrupted")
    assert (
        f"{answer['size']:,} rows"
        in command("verify", tmp_path / "a.tns", tmp_path / "out.csv").out
    )


@pytest.mark.parametrize("method", ["auto", "karp-sipser-scaling", "local-search"])
def test_running_out_of_memory_is_an_error(method):
    code = f"""
graph = hm.Hypergraph.from_tuples(hm.generators.random(200_000, 3, 5))
failures = 0
for megabytes in (1, 4, 9, 12, 16, 24, 32, 48):
    if os.fork() == 0:
        cap(megabytes << 20)
        try:
            hm.solve(graph, method='{method}', threads=2, time_limit=0.5)
        except MemoryError:
            os._exit(42)
        os._exit(0)
    status = os.waitstatus_to_exitcode(os.wait()[1])
    assert status in (0, 42), (megabytes, status)
    failures += status == 42
assert failures > 0
"""
    result = python(START + CAP + code)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("name", ["a.tns.gz", "a.csv.gz", "a.hif.gz"])
def test_a_gzip_bomb_is_refused_under_a_memory_cap(write, name):
    path = write(name, gzip.compress(b"1 1 1\n" * (1 << 20)) * 400)
    code = "from hypermatch._cli.main import main; cap(600 << 20); sys.exit(main())"
    result = python(START + CAP + code, "solve", path)
    assert result.returncode == 2
    assert "unpack" in result.stderr
