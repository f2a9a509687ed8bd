"""The options that say how data is read as a hypergraph. Each is defined here, and only here.

A public function declares `**options: Unpack[InputOptions]`, which editors and type checkers
expand, and `spelled_out` expands it for `help()`.
"""

import functools
import inspect
import textwrap
import typing
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Annotated, Any, Literal, ParamSpec, TypedDict, TypeVar

import numpy as np

from hypermatch._errors import InputError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Option:
    help: str
    default: Any = None
    check: Callable[[Any], bool] = lambda value: True
    must_be: str = ""


class SetOptions(TypedDict, total=False):
    """Those that apply to sets as well as to tables."""

    weights: Annotated[
        Any,
        Option(
            "One number a row. For a table also a column's name or position, a tensor's being "
            '"value"; for sets also a dict by name, or the name of an edge attribute.',
            check=lambda value: value is not True,
            must_be="numbers, or the column that holds them",
        ),
    ]
    costs: Annotated[
        Any,
        Option(
            "Like `weights`, and instead of them: the total is minimised. `inf` forbids a row, as "
            "`-inf` does among weights.",
            check=lambda value: not isinstance(value, bool),
            must_be="numbers, or the column that holds them",
        ),
    ]
    capacities: Annotated[
        Any,
        Option(
            "How often a member may be used: an integer. For a table also a dict from column to "
            "an integer or to `{label: integer}`; for sets `{label: integer}`, or an array if the "
            "members are its positions."
        ),
    ]
    minimums: Annotated[
        Any, Option("The least use of a member, in the forms of `capacities`; by default 0.")
    ]
    cover: Annotated[
        Any,
        Option(
            "The members that must be used to their capacity: True for all, or a list of a "
            "table's columns or of the sets' labels."
        ),
    ]
    fill: Annotated[
        Any,
        Option(
            "In the forms of `cover`, as a wish: first use as many of these members' places as "
            "possible, and only then look at the value. By default True if `costs` come with "
            "neither `cover` nor `minimums`."
        ),
    ]
    include: Annotated[Iterable[int] | None, Option("The positions of rows that must be chosen.")]
    exclude: Annotated[Iterable[int] | None, Option("The positions of rows that must not be.")]


class InputOptions(SetOptions, total=False):
    columns: Annotated[
        Iterable[Any] | None,
        Option("Names or 0-based positions of the parts; by default all but the weights."),
    ]
    one_pool: Annotated[
        bool | None,
        Option(
            "True if equal labels in different columns are the same member. By default they are "
            "not, with a warning if it looks as though they should be.",
            check=lambda value: value is None or isinstance(value, bool | np.bool_),
            must_be="True or False",
        ),
    ]
    missing: Annotated[
        Literal["error", "skip"],
        Option(
            '"skip" leaves out rows with a missing cell, instead of refusing them.',
            default="error",
            check=lambda value: value in ("error", "skip"),
            must_be="'error' or 'skip'",
        ),
    ]


_DEFINITIONS = {name: typing.get_args(hint) for name, hint in InputOptions.__annotations__.items()}
OPTIONS: dict[str, Option] = {name: option for name, (_, option) in _DEFINITIONS.items()}


def spelled_out(
    group: type,
) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """Puts `group`'s options in a function's signature, and at `**options` in its docstring."""

    def decorate(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
        own = inspect.signature(function)
        parameters = [p for p in own.parameters.values() if p.kind is not p.VAR_KEYWORD]
        entries = []
        for name in group.__annotations__:
            kind, option = _DEFINITIONS[name]
            keyword = inspect.Parameter.KEYWORD_ONLY
            parameters.append(
                inspect.Parameter(name, keyword, default=option.default, annotation=kind)
            )
            entries.append(_entry(name))
        known = {parameter.name for parameter in parameters}

        @functools.wraps(function)
        def checked(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
            for name in kwargs.keys() - known:
                raise TypeError(
                    f"{function.__qualname__}() got an unexpected keyword argument {name!r}"
                )
            return function(*args, **kwargs)

        checked.__dict__["__signature__"] = own.replace(parameters=parameters)
        text = inspect.cleandoc(function.__doc__ or "")
        checked.__doc__ = text.replace("    **options", "\n".join(entries))
        return checked

    return decorate


@functools.cache
def _entry(name: str) -> str:
    text = f"{name}: {OPTIONS[name].help}"
    return textwrap.fill(text, 92, initial_indent=" " * 4, subsequent_indent=" " * 8)


def is_on(option: Any) -> bool:
    """For an option that is True, False, or a list."""
    return option is not None and (not isinstance(option, bool | np.bool_) or bool(option))


class Choices(SimpleNamespace):
    """The checked value of every option in one call, and the threads to build with."""

    threads: int

    def __init__(self, threads: int = 0, **given: Any) -> None:
        for name, value in given.items():
            if not OPTIONS[name].check(value):
                raise InputError(f"{name} must be {OPTIONS[name].must_be}, not {value!r}")
        defaults = {name: option.default for name, option in OPTIONS.items()}
        super().__init__(threads=threads, **defaults | given)
        if self.costs is not None and self.weights is not None and self.weights is not False:
            raise InputError("give weights, which are maximised, or costs, but not both")

    def but(self, **changes: Any) -> "Choices":
        return Choices(**vars(self) | changes)

    def given(self) -> list[str]:
        """The options that do not have their defaults."""
        values = ((name, getattr(self, name), option.default) for name, option in OPTIONS.items())
        return [
            name
            for name, value, default in values
            if (value is not None if default is None else value != default)
        ]

    @property
    def values(self) -> Any:
        """The weights or the costs, as given."""
        return self.weights if self.costs is None else self.costs

    @property
    def noun(self) -> str:
        return "weight" if self.costs is None else "cost"

    def weight_key(self) -> Any:
        """The column that `weights` or `costs` names, or None."""
        named = isinstance(self.values, str | int | np.integer) and self.values is not False
        return self.values if named else None

    def has_weight_vector(self) -> bool:
        """Whether `weights` or `costs` holds the numbers themselves."""
        return self.values is not None and self.values is not False and self.weight_key() is None

    def has_demands(self) -> bool:
        return self.minimums is not None or is_on(self.cover)

    def resolved_fill(self) -> Any:
        default = self.costs is not None and not self.has_demands()
        return default if self.fill is None else self.fill

    def column_keys(self) -> list[Any] | None:
        if self.columns is None:
            return None
        single = isinstance(self.columns, str) or not isinstance(self.columns, Iterable)
        return [self.columns] if single else list(self.columns)
