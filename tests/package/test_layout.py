"""Imports and includes run one way, and options are spelled out."""

import inspect
import re

import pytest

import hypermatch as hm
from support import ROOT

PYTHON_LAYERS = """
    _core _base generators _highs _data _build _layout _readers _side_files rules _writers _run
    _report _large _api __init__ _cli __main__
""".split()  # noqa: SIM905
STEPS = ["state", "reduce", "price", "construct", "improve", "prove", "subsolvers", "loop", "sift"]
RULES = ["lowering", "tracking", "rules", "plans", "moves", "lines", "planning"]
ENGINE_LAYERS = [
    "core",
    "io",
    "generators",
    "pairs",
    "heuristics",
    *STEPS,
    "solver",
    "sources",
    *RULES,
    "api",
]
ENGINE = ROOT / "cpp" / "include" / "hypermatch"


def test_imports_run_one_way():
    package = ROOT / "python" / "hypermatch"
    public = {"__init__", "__main__", "generators", "rules"}
    assert {path.stem for path in package.glob("*.py")} == public
    for path in package.rglob("*.py"):
        own = PYTHON_LAYERS.index(path.relative_to(package).parts[0].removesuffix(".py"))
        text = path.read_text()
        used = re.findall(r"from hypermatch\.(\w+)", text)
        for names in re.findall(r"from hypermatch import (.*)", text):
            used += names.split(", ")
        assert [name for name in used if PYTHON_LAYERS.index(name) > own] == [], path


def engine_layer(path):
    return ENGINE_LAYERS.index(["api", *path.split("/")][-2])


def test_includes_run_one_way():
    for path in ENGINE.rglob("*.hpp"):
        own = engine_layer(path.relative_to(ENGINE).as_posix())
        used = re.findall(r'#include "hypermatch/(.*)"', path.read_text())
        assert [name for name in used if engine_layer(name) > own] == [], path
    assert len(list((ENGINE / "solver").glob("*.hpp"))) <= 10


@pytest.mark.parametrize("function", [hm.solve, hm.verify, hm.read, hm.Hypergraph.from_tuples])
def test_help_shows_each_option(function):
    parameters = inspect.signature(function).parameters
    for name, default in {"columns": None, "weights": None, "missing": "error"}.items():
        assert parameters[name].kind is inspect.Parameter.KEYWORD_ONLY
        assert parameters[name].default == default
        assert f"\n    {name}: " in function.__doc__
    assert "options" not in parameters


def test_an_unknown_option_is_a_type_error():
    with pytest.raises(TypeError, match="unexpected keyword argument 'weight'"):
        hm.solve([{1}], weight=[1])
    with pytest.raises(TypeError, match="'columns'"):
        hm.Hypergraph.from_sets([{1}], columns=[0])
