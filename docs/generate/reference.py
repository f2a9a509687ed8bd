"""docs/reference.md, from the docstrings and the signatures."""

import dataclasses
import inspect
from collections.abc import Iterator
from typing import Any

import hypermatch as hm
from examples import OF_NAMES, OF_OPTIONS, OF_RULES, PURPOSES, SETUP
from hypermatch._base.options import OPTIONS
from signatures import Docstring, Parameter, parameters, result_type
from stub import BUILDERS

_SCOPE: dict[str, Any] = {}
_HEAD = """\
# Reference

This page lists every public name. It is written from the docstrings by `python docs/generate`. To
learn how the pieces fit together, read [Modelling](modelling.md) and [the Python guide](python.md)
first.

A few types have short names. A `Column` is a column's name or position. `Values` is a column, or
one number for each row. A `Limit` is a number, a dict or an array. `Whom` is True, or some columns
or labels. `Rows` are positions, or a boolean mask. `Exactness` is "auto" or "exact", and a `Method`
may also be [a heuristic](choosing.md). A `Callback` is a function that takes a
[`Progress`](#progress-1).

The examples start with:
"""
FUNCTIONS = [
    "solve",
    "ranked",
    "relax",
    "verify",
    "score",
    "assign",
    "linear_sum_assignment",
    "match_points",
    "exchanges",
    "read",
    "scale",
]


def _block(text: str) -> str:
    return f"```pycon\n{text.strip()}\n```"


def _run(example: str) -> str:
    return _block(f">>> {example}\n" + ("" if "+SKIP" in example else repr(eval(example, _SCOPE))))


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines
    )


def _named_table(header: list[str], rows: dict[str, tuple[str, ...]]) -> str:
    """Names whose cells are all equal share a row."""
    names = {cells: [f"`{x}`" for x in rows if rows[x] == cells] for cells in rows.values()}
    return _table(header, [[", ".join(some), *cells] for cells, some in names.items()])


def _default(parameter: Parameter) -> str:
    return "required" if parameter.default is None else f"`{parameter.default}`"


def _example(name: str, text: Docstring) -> str:
    return _block(text.example) if text.example else _run(OF_NAMES[name])


def _links(options: list[str]) -> str:
    return ", ".join(f"[`{name}`](#{name})" for name in options)


def _function(title: str, function: Any) -> Iterator[str]:
    text = Docstring.of(function)
    meanings, given = text.entries("Args"), parameters(function)
    shared = [
        p.name
        for p in given
        if p.name in OF_OPTIONS
        and p.name in meanings
        and (
            function is hm.solve
            or (p.name in OPTIONS and function is not hm.assign)
            or meanings[p.name] == "As in `solve`."
        )
    ]
    yield from (f"### `{title}`", text.text)
    yield _example(function.__name__, text)
    own = [p for p in given if p.name not in shared]
    if own and meanings:
        yield _named_table(
            ["Argument", "Type", "Default", "Meaning"],
            {p.name: (f"`{p.kind}`", _default(p), meanings[p.name]) for p in own},
        )
    elif own:
        yield (
            "Its arguments are "
            + ", ".join(
                f"`{p.name}: {p.kind}{f' = {p.default}' * (p.default is not None)}`" for p in own
            )
            + "."
        )
    if function is hm.solve:
        yield "Its keywords are these, by purpose. Each links to its meaning and an example."
        yield _table(["Purpose", "Keywords"], [[k, _links(x.split())] for k, x in PURPOSES.items()])
    elif shared:
        yield f"It {'also takes' if own else 'takes'} the options {_links(shared)}."
    yield " ".join(
        f"It returns `{result_type(function)}`. {text.sections.get('Returns', '')}".split()
    )
    for error, when in text.entries("Raises").items():
        yield f"It raises `{error}` in this case: {when}"


def _options() -> Iterator[str]:
    meanings = Docstring.of(hm.solve).entries("Args")
    order = " ".join(PURPOSES.values()).split()
    for p in sorted(parameters(hm.solve)[1:], key=lambda p: order.index(p.name)):
        yield from (
            f"### `{p.name}`",
            f"The type is `{p.kind}`, and the default is {_default(p)}.",
            meanings[p.name],
            _run(OF_OPTIONS[p.name]),
        )


def _type_name(hint: Any) -> str:
    text = hint.__name__ if type(hint) is type else str(hint)
    return (
        "numpy array" * text.startswith(("numpy", "NDArray"))
        or "list of numpy arrays" * ("numpy" in text or "NDArray" in text)
        or text.replace("typing.", "").replace("collections.abc.", "").replace("hypermatch.", "")
    )


def _class(name: str) -> Iterator[str]:
    kind = getattr(hm, name)
    text = Docstring.of(kind)
    yield from (f"### `{name}`", text.text, _example(name, text))
    meanings, hints = text.entries("Attributes"), dict(getattr(kind, "__annotations__", {}))
    for attribute, member in vars(kind).items():
        if isinstance(member, property) and attribute[0] != "_":
            hints[attribute] = inspect.get_annotations(member.fget)["return"]  # type: ignore[arg-type]
            meanings.setdefault(attribute, " ".join((member.__doc__ or "").split()))
    if meanings:
        yield _named_table(
            ["Attribute", "Type", "Meaning"],
            {x: (f"`{_type_name(hints[x])}`", meaning) for x, meaning in meanings.items()},
        )
        assert all(meanings.get(x) for x in hints if x[0] != "_"), name
    elif dataclasses.is_dataclass(kind) and hints:
        yield _table(
            ["Setting", "Type", "Default"],
            [
                [f"`{f.name}`", f"`{_type_name(f.type)}`", f"`{f.default!r}`"]
                for f in dataclasses.fields(kind)
            ],
        )


def _rules() -> Iterator[str]:
    yield from ("## The rules", inspect.cleandoc(hm.rules.__doc__ or ""))
    examples = {rule.partition("(")[0]: rule for rule in OF_RULES}
    for name in ["Rule", *examples]:
        text = Docstring.of(getattr(hm.rules, name))
        yield from (f"### `rules.{name}`", text.text)
        if name != "Rule":
            stated = f'rule = rules.{examples[name][:-1]}, name="it")'
            exec(stated, _SCOPE)
            scored = _run("score(work, range(5), rules=[rule]).broken[0].text")
            yield scored.replace(">>> ", f">>> {stated}\n>>> ", 1)
        meanings = text.entries("Attributes")
        yield _named_table(["Argument", "Meaning"], {k: (x,) for k, x in meanings.items()})


def _sections() -> Iterator[str]:
    exec(SETUP, _SCOPE)
    yield from (
        _HEAD.strip(),
        _block("".join(f">>> {line}\n" for line in SETUP.splitlines())),
        "## Functions",
    )
    for name in FUNCTIONS:
        yield from _function(name, getattr(hm, name))
    for name in BUILDERS:
        yield from _function(f"Hypergraph.{name}", getattr(hm.Hypergraph, name))
    yield "## Options"
    yield from _options()
    yield from _rules()
    yield from _function("rules.read", hm.rules.read)
    yield "## Results, errors and settings"
    first = [
        "Matching",
        "MatchedPoints",
        "Exchanges",
        "WhatIf",
        "Breach",
        "Uncovered",
        "Hypergraph",
        "Relaxation",
        "Progress",
        "Scaling",
        "InputError",
        "InputWarning",
    ]
    for name in first + [
        x for x in hm.__all__ if x not in (*first, *FUNCTIONS, "generators", "rules")
    ]:
        yield from _class(name)
        if name == "Matching":
            yield from _function("Matching.what_if", hm.Matching.what_if)
    yield from ("## Generators", inspect.cleandoc(hm.generators.__doc__ or ""))
    for name in hm.generators.__all__:
        yield from _function(f"generators.{name}", getattr(hm.generators, name))


def reference() -> str:
    return "\n\n".join(_sections()) + "\n"
