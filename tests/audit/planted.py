"""Shows that the witness check works: each planted fault must be caught, by the name of its step.

It builds a copy of the project in which the variable FAULT switches one of the faults on.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent.parent
SWITCH = """
#include <cstdlib>
#include <string_view>
inline bool fault(std::string_view name) {
  static const std::string_view planted = std::getenv("FAULT");
  return name == planted;
}
"""
# The step that must be named, and for each file the right code and the faulty code.
FAULTS = {
    # A negative price at a vertex without a minimum, which this search takes for a loss.
    "exhaustive search": {
        "state/certificate.hpp": (
            "(prices[v] < 0 && graph.minimum(v) == 0)",
            "(!FAULT && prices[v] < 0 && graph.minimum(v) == 0)",
        ),
    },
    "dominated edge": {
        "reduce/domination.hpp": (
            "graph.weight(f) > graph.weight(e)) return;",
            "graph.weight(f) > graph.weight(e) * (FAULT ? 1.2 : 1)) return;",
        ),
    },
    "fixing in a node": {
        "prove/branch_and_bound.hpp": (
            "bound + reduced_costs_[j] < target",
            "bound + (FAULT ? 3 : 1) * reduced_costs_[j] < target",
        ),
    },
    "sifting pass": {
        "sift/sieve.hpp": ("total += left;", "total += FAULT ? 0 : left;"),
    },
}
MIXTURES = """
import contextlib
from audit.mixtures import mixture
from audit.soak import cross_check
for seed in range(300):
    with contextlib.suppress(AssertionError):  # a wrong result, from a run that had no good witness
        cross_check(mixture(seed, 2000), seed)
"""
# Heavy rows beside light ones lead the simplex method to negative prices.
HEAVY_AND_LIGHT = """
import os, numpy as np, hypermatch as hm
from audit.soak import Run
for draw in range(10):
    rng = np.random.default_rng(draw)
    sets = [set(rng.choice(90, 5, replace=False).tolist()) for _ in range(1400)]
    sets += [{90 + j // 3, 90 + int(rng.integers(150)), int(rng.integers(90))} for j in range(450)]
    weights = np.r_[rng.integers(900, 1100, 1400), rng.integers(1, 30, 450)]
    Run.witness = None
    for ways in ("-exhaustive,-highs", "beliefs,sweeps,simplex,pushing,exhaustive"):
        os.environ["HYPERMATCH_WAYS"] = ways
        Run.witness = hm.solve(sets, weights=weights, threads=1)
"""


def build(folder):
    for name in ("cpp", "python"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.so"))
    for name in ("CMakeLists.txt", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    engine = folder / "cpp" / "include" / "hypermatch"
    with open(engine / "core" / "attributes.hpp", "a") as header:
        header.write(SWITCH)
    for step, edits in FAULTS.items():
        for name, (right, faulty) in edits.items():
            text = (engine / "solver" / name).read_text()
            assert text.count(right) == 1, f"{name} has changed"
            faulty = faulty.replace("FAULT", f'fault("{step}")')
            (engine / "solver" / name).write_text(text.replace(right, faulty))
    flags = ["-Ccmake.define.HYPERMATCH_AUDIT=ON", "-Ccmake.define.CMAKE_CXX_FLAGS_RELEASE=-O1"]
    install = ["pip", "install", "-q", "--no-deps", "--target", folder / "built", folder]
    subprocess.run([sys.executable, "-m", *install, *flags], check=True)


def main():
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        build(Path(folder))
        for step in FAULTS:
            code = HEAVY_AND_LIGHT if step == "exhaustive search" else MIXTURES
            path = os.pathsep.join([f"{folder}/built", str(ROOT / "tests")])
            run = subprocess.run(
                [sys.executable, "-c", code],
                env=os.environ | {"FAULT": step, "PYTHONPATH": path},
                capture_output=True,
                text=True,
                check=False,
            )
            said = (run.stderr.splitlines() or ["nothing was found"])[-1]
            missed += f"'{step}'" not in said
            print(f"a fault in {step}: {said}", flush=True)
    sys.exit(missed > 0)


if __name__ == "__main__":
    main()
