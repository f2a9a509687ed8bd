"""The engine without Python: the installed CMake package, and the benchmark binary."""

import json
import subprocess
import sys

import pytest

from support import ROOT

pytestmark = pytest.mark.slow


def cmake(*arguments):
    subprocess.run([sys.executable, "-m", "cmake", *map(str, arguments)], check=True)


def test_an_outside_project_finds_the_installed_engine(tmp_path):
    cmake("-S", ROOT, "-B", tmp_path / "engine", "-DHYPERMATCH_BENCH=OFF")
    cmake("--install", tmp_path / "engine", "--prefix", tmp_path / "prefix")
    page = (ROOT / "docs" / "cpp.md").read_text()
    (tmp_path / "CMakeLists.txt").write_text(page.split("```cmake\n")[1].split("```")[0])
    # One program of both examples builds in half the time.
    first, second = (block.split("```")[0] for block in page.split("```cpp\n")[1:])
    second = second.replace("int main() {", "int main() { first();")
    (tmp_path / "main.cpp").write_text(first.replace("int main()", "void first()") + second)
    cmake("-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}")
    assert "CMAKE_BUILD_TYPE:STRING=Release" in (tmp_path / "build" / "CMakeCache.txt").read_text()
    cmake(tmp_path / "build", "-DCMAKE_BUILD_TYPE=None")  # which compiles much faster
    cmake("--build", tmp_path / "build")
    assert (
        subprocess.check_output(tmp_path / "build" / "example", text=True)
        == "2 edges, weight 7, bound 7\n4\n"
    )


def test_the_benchmark_binary(tmp_path, write):
    cmake("-S", ROOT, "-B", tmp_path, "-DCMAKE_BUILD_TYPE=None")
    cmake("--build", tmp_path)
    binary = tmp_path / "hypermatch-bench"
    results = json.loads(subprocess.check_output([binary, "t-rf", "--n", "50", "--json"]))
    assert len(results) == 7
    assert {r["method"]: r["quality"] for r in results}["karp-sipser"] == 1
    table = subprocess.check_output(
        [binary, write("a.tns", "1 1 1\n1 2 1\n2 1 1\n"), "--method", "auto"], text=True
    )
    assert table.splitlines()[-1].split()[:2] == ["auto", "2"]
    assert subprocess.run([binary, "t-rf", "--n", "x"], capture_output=True).returncode == 2
