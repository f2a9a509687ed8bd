"""What the package's source says of each public function: its parameters and their meanings."""

import ast
import inspect
import re
import textwrap
from dataclasses import dataclass
from typing import Any

from hypermatch._base import options


@dataclass
class Parameter:
    name: str
    kind: str
    """The annotation, as it is written."""
    default: str | None
    is_keyword: bool


def definition(item: Any) -> Any:
    return ast.parse(textwrap.dedent(inspect.getsource(inspect.unwrap(item)))).body[0]


def fields(kind: Any) -> dict[str, ast.AnnAssign]:
    body = definition(kind).body
    return {ast.unparse(line.target): line for line in body if isinstance(line, ast.AnnAssign)}


def _option_types() -> dict[str, str]:
    groups = (options.SetOptions, options.InputOptions, options.FileOptions)
    hints: dict[str, Any] = {
        name: line.annotation for group in groups for name, line in fields(group).items()
    }
    return {name: ast.unparse(hint.slice.elts[0]) for name, hint in hints.items()}


OPTION_TYPES = _option_types()


def parameters(function: Any) -> list[Parameter]:
    given = definition(function).args
    kinds = {
        a.arg: ast.unparse(a.annotation) for a in given.args + given.kwonlyargs if a.annotation
    }
    return [
        Parameter(
            name,
            kinds.get(name) or OPTION_TYPES[name],
            None if p.default is p.empty else repr(p.default),
            p.kind is p.KEYWORD_ONLY,
        )
        for name, p in inspect.signature(function).parameters.items()
        if name != "self"
    ]


def result_type(function: Any) -> str:
    return ast.unparse(definition(function).returns).strip("'")


@dataclass
class Docstring:
    text: str
    sections: dict[str, str]
    example: str

    @classmethod
    def of(cls, item: Any) -> "Docstring":
        whole, mark, example = inspect.cleandoc(item.__doc__).partition(">>> ")
        text, *rest = re.split(r"(?m)^(Args|Attributes|Returns|Raises):\n", whole)
        bodies = (textwrap.dedent(body).strip() for body in rest[1::2])
        return cls(text.strip(), dict(zip(rest[::2], bodies, strict=True)), mark + example)

    def entries(self, section: str) -> dict[str, str]:
        """By name. An entry may be for several names."""
        found = re.findall(r"(?m)^([\w, ]+): (.*(?:\n .*)*)", self.sections.get(section, ""))
        return {name: " ".join(text.split()) for names, text in found for name in names.split(", ")}
