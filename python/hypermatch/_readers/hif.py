"""The Hypergraph Interchange Format. Directions play no part."""

import json
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from hypermatch._base.errors import InputError, listing
from hypermatch._base.options import Choices
from hypermatch._data.adapters import sets_of
from hypermatch._data.labels import objects
from hypermatch._data.sources import Sets
from hypermatch._data.weights import as_floats, check_finite
from hypermatch._layout.reading import Reading
from hypermatch._readers.file import File

MOST_DEPTH = 200

Path = tuple[str | int, ...]
Rule = tuple[Callable[[Any], bool], str]

_ID: Rule = (
    lambda x: type(x) in (str, int) or (type(x) is float and x.is_integer()),
    "text or a whole number",
)
_NUMBER: Rule = (lambda x: type(x) in (int, float), "a number")
_OBJECT: Rule = (lambda x: isinstance(x, dict), "an object")
_LIST: Rule = (lambda x: isinstance(x, list), "a list")
_TOP = {
    "network-type": (
        lambda x: x in ("undirected", "directed", "asc"),
        "undirected, directed or asc",
    ),
    "metadata": _OBJECT,
    "incidences": _LIST,
    "nodes": _LIST,
    "edges": _LIST,
}
_COMMON = {"weight": _NUMBER, "attrs": _OBJECT}
_ITEMS: dict[str, tuple[dict[str, Rule], tuple[str, ...]]] = {
    "incidences": (
        {
            "edge": _ID,
            "node": _ID,
            "direction": (lambda x: x in ("head", "tail"), "head or tail"),
            **_COMMON,
        },
        ("edge", "node"),
    ),
    "nodes": ({"node": _ID, **_COMMON}, ("node",)),
    "edges": ({"edge": _ID, **_COMMON}, ("edge",)),
}
# An unclosed string matches to the end, which keeps the scan linear.
_TOKEN = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[][{},]', re.DOTALL)


def _line_of(text: str, path: Path) -> int:
    """Where the value at `path` is written, in text that is valid JSON."""
    here: list[str | int | None] = []
    position = 0
    for token in _TOKEN.finditer(text):
        mark = token[0]
        if tuple(here) == path:
            return text.count("\n", 0, token.start() if mark == "{" else position) + 1
        if mark in "{[":
            here.append(None if mark == "{" else 0)
        elif mark in "}]":
            here.pop()
        elif mark == ",":
            here[-1] = here[-1] + 1 if isinstance(here[-1], int) else None
        elif here and here[-1] is None:
            here[-1] = json.loads(mark)
        position = token.end()
    return 1


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeat that says the same loses nothing."""
    result = dict(pairs)
    if len(result) < len(pairs):
        for key, value in pairs:
            if value != result[key]:
                raise ValueError(f"an object has the key {key!r} twice, with different values")
    return result


def parse_json(text: str) -> Any:
    depth = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in "{[") - (token[0] in "}]")
        if depth > MOST_DEPTH:
            line = text.count("\n", 0, token.start()) + 1
            raise InputError(f"line {line}: the JSON is nested more than {MOST_DEPTH} deep")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: bad JSON: {error.msg}") from None
    except ValueError as error:
        raise InputError(f"bad JSON: {error}") from None


def _check(
    text: str, path: Path, item: Any, rules: dict[str, Rule], required: tuple[str, ...]
) -> None:
    def refusal(problem: str, *key: str) -> InputError:
        where = f"{path[0]}[{path[1]}]" if path else "the HIF document"
        return InputError(f"line {_line_of(text, (*path, *key))}: {where} {problem}")

    if not isinstance(item, dict):
        raise refusal("must be an object")
    for key, value in item.items():
        if key not in rules:
            raise refusal(f"has the unknown field {key!r}; allowed are {listing(rules)}", key)
        if not rules[key][0](value):
            raise refusal(f"has {key} {repr(value)[:40]}, which must be {rules[key][1]}", key)
    for key in required:
        if key not in item:
            raise refusal(f"lacks the field {key!r}")


def read_hif(file: File, reading: Reading, choices: Choices) -> Sets:
    with file.text() as stream:
        text = stream.read()
    return hif_sets(text, parse_json(text))


def is_hif(document: Any) -> bool:
    return isinstance(document, dict) and (not document or not document.keys().isdisjoint(_TOP))


def hif_sets(text: str, document: Any) -> Sets:
    _check(text, (), document, _TOP, ("incidences",))
    for section, (rules, required) in _ITEMS.items():
        for position, item in enumerate(document.get(section, [])):
            _check(text, (section, position), item, rules, required)

    def weights_in(section: str, key: str) -> dict[Any, Any]:
        found = (
            (item[key], item.get("weight", item.get("attrs", {}).get("weight")))
            for item in document.get(section, [])
        )
        return {name: weight for name, weight in found if weight is not None}

    edges: dict[Any, list[Any]] = {item["edge"]: [] for item in document.get("edges", [])}
    counts: dict[Any, list[Any]] = {}
    for item in document["incidences"]:
        edges.setdefault(item["edge"], []).append(item["node"])
        counts.setdefault(item["edge"], []).append(min(max(item.get("weight", 1), -1e300), 1e300))
    quantities = np.array([count for name in edges for count in counts.get(name, ())], float)
    names, weights = list(edges), None
    if given := weights_in("edges", "edge"):

        def place(position: int) -> str:
            return f"edge {names[position]!r}"

        weights = as_floats(objects([given.get(name, 1) for name in names]), place)
        check_finite(weights, place)
    return sets_of(
        list(edges.values()),
        names=names,
        quantities=quantities if (quantities != 1).any() else None,
        weights=weights,
        vertex_weights=weights_in("nodes", "node") or None,
    )
