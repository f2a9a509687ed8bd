"""What editors and type checkers see, without running any code."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import jedi
import pytest

import hypermatch as hm
from support import ROOT

BUILDERS = [f"Hypergraph.from_{name}" for name in ("tuples", "sets", "csr", "incidence")]
USES = """
import hypermatch as hm
import numpy as np
rows = [("Ida", "Sat", 3)]
m = hm.solve(rows, weights=2, capacities={0: 2}, callback=print, exclude=np.zeros(1, bool))
print(m.unmatched[0], m.unmatched.items(), hm.linear_sum_assignment([[1]])[0].tolist())
settings = dict(columns=[0, (0, 1)], capacities={0: 2})
hm.solve(hm.Hypergraph.from_tuples(rows, **settings), method=hm.Greedy())
hm.solve(rows, cost=2)  # wrong
hm.solve(rows, missing="drop")  # wrong
hm.ranked(rows, method="greedy")  # wrong
hm.solve(rows, cover=0.5)  # wrong
hm.Hypergraph.from_sets([{1}], capacities="many")  # wrong
print(m.valeu)  # wrong
"""


def test_the_reference_and_the_stub_are_up_to_date():
    subprocess.run([sys.executable, ROOT / "docs" / "generate", "--check"], check=True)


@pytest.mark.parametrize(
    "name", ["solve", "ranked", "relax", "verify", "assign", "read", *BUILDERS]
)
def test_jedi_completes_every_option(name, monkeypatch):
    # Jedi cannot follow the import hook of an editable install.
    standard = [finder for finder in sys.meta_path if "importlib" in finder.__module__]
    monkeypatch.setattr(sys, "meta_path", standard)
    project = jedi.Project(Path(hm.__file__).parent.parent)
    code = f"import hypermatch as hm\nhm.{name}("
    script = jedi.Script(code, environment=jedi.InterpreterEnvironment(), project=project)
    options = inspect.signature(eval(f"hm.{name}")).parameters
    assert {f"{option}=" for option in options} <= {found.name for found in script.complete()}


@pytest.mark.slow
def test_mypy_accepts_the_right_uses_and_no_others(tmp_path):
    (tmp_path / "uses.py").write_text(USES)
    assert (Path(hm.__file__).parent / "__init__.pyi").exists()
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "uses.py"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    refused = {int(line) for line in re.findall(r"uses.py:(\d+): error", printed)}
    assert refused == {n for n, line in enumerate(USES.split("\n"), 1) if "# wrong" in line}, (
        printed
    )
