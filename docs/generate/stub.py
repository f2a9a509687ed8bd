"""The package's `__init__.pyi`, which shows editors every option as a real keyword argument."""

import inspect
import subprocess
import sys
import textwrap
from typing import Any

import hypermatch as hm
from signatures import parameters, result_type

BUILDERS = ["from_tuples", "from_sets", "from_csr", "from_incidence"]
_HEAD = """\
# Written by `python docs/generate`. Change the functions and `_base/options.py` instead.
#
# A type checker compares the values of a `**settings` dict with every parameter, and so refuses it.
# Each second overload accepts such a call, and no other, since nobody passes `_unpacked` by name.

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import IO, Any, Literal, overload

from hypermatch import generators as generators
from hypermatch import rules as rules
from hypermatch._api.hypergraph import Hypergraph as _Hypergraph
from hypermatch._base.options import Column, Limit, Rows, Values, Whom
from hypermatch._run.call import Callback
from hypermatch._run.methods import Exactness, Method
"""


def _overloads(name: str, function: Any, is_builder: bool = False) -> str:
    given, first = parameters(function), ["cls"] * is_builder
    first += [f"{p.name}: {p.kind}" for p in given if not p.is_keyword]
    keywords = [f"{p.name}: {p.kind} = {p.default}" for p in given if p.is_keyword]
    start, end = (
        "@overload\n" + "@classmethod\n" * is_builder + f"def {name}(",
        f") -> {result_type(function)}:",
    )
    text = textwrap.indent(f'''"""{inspect.cleandoc(function.__doc__)}\n"""''', "    ")
    return (
        f"{start}{', '.join([*first, '*', *keywords])}{end}\n{text}\n"
        f"{start}{', '.join(first)}, *, _unpacked: Any, **_options: Any{end} ...\n"
    )


def _home(name: str) -> str:
    """The private module that defines a public name."""
    lines = inspect.getsource(hm).replace("(\n", "").replace(",\n", ",").splitlines()
    return next(
        line.split()[1]
        for line in lines
        if line.startswith("from") and name in line.replace(",", " ").split()
    )


def stub() -> str:
    spelled = ["solve", "ranked", "relax", "verify", "score", "assign", "read"]
    others = [
        name for name in hm.__all__ if name not in (*spelled, "Hypergraph", "generators", "rules")
    ]
    text = _HEAD + "".join(f"from {_home(name)} import {name} as {name}\n" for name in others)
    text += f"\n__version__: str\n__all__ = {hm.__all__}\n\nclass Hypergraph(_Hypergraph):\n"
    text += textwrap.indent(
        f'''"""{inspect.cleandoc(hm.Hypergraph.__doc__ or "")}\n"""\n''', "    "
    )
    for name in BUILDERS:
        text += textwrap.indent(_overloads(name, getattr(hm.Hypergraph, name), True), "    ")
    text += "".join(_overloads(name, getattr(hm, name)) for name in spelled)
    for command in (["check", "--fix", "--select", "I", "-q"], ["format"]):
        arguments = [
            sys.executable,
            "-m",
            "ruff",
            *command,
            "--stdin-filename",
            "python/hypermatch/__init__.pyi",
        ]
        text = subprocess.run(
            arguments, input=text, capture_output=True, encoding="utf-8", check=True
        ).stdout
    return text
