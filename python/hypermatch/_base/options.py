"""The options that say how data is read as a hypergraph. Each is defined here, and only here.

A public function declares `**options: Unpack[InputOptions]`, and `spelled_out` expands that for
`help()`. Editors read `__init__.pyi`, which `python docs/generate` writes from the same
definitions.
"""

import functools
import inspect
import textwrap
import typing
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from types import SimpleNamespace
from typing import Annotated, Any, Literal, ParamSpec, Protocol, TypedDict, TypeVar

import numpy as np

from hypermatch._base.errors import InputError
from hypermatch._base.words import option

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


class ArrayOrSeries(Protocol):
    def __array__(self) -> Any: ...


Column = str | int | tuple[Any, ...]
"""A column's name or position; a tuple may be several columns together."""
Values = Column | Iterable[Any] | ArrayOrSeries | None
Limit = float | Literal["file"] | Mapping[Any, Any] | Sequence[float] | ArrayOrSeries | None
Whom = bool | Column | Iterable[Any] | None
Rows = Iterable[int] | ArrayOrSeries | None


@dataclass(frozen=True)
class Option:
    help: str
    default: Any = None
    check: Callable[[Any], bool] = lambda value: True
    must_be: str = ""


class SetOptions(TypedDict, total=False):
    """Those that apply to sets as well as to tables."""

    weights: Annotated[
        Values,
        Option(
            "What each row is worth; the total is made as large as possible. Give one "
            "number for each row, or the name or position of a column. For a sparse "
            'tensor that column is "value". For sets you can also give a dict by name, '
            "or the name of an edge attribute. A weight of `-inf` forbids its row.",
            check=lambda value: value is not True,
            must_be="numbers, or the column that holds them",
        ),
    ]
    costs: Annotated[
        Values,
        Option(
            "What each row costs; the total is made as small as possible. Give it as you "
            "would give `weights`, and instead of them. A cost of `inf` forbids its row.",
            check=lambda value: not isinstance(value, bool),
            must_be="numbers, or the column that holds them",
        ),
    ]
    fewest: Annotated[
        bool,
        Option(
            "Give every row a cost of 1, so that as few rows as possible are chosen.",
            default=False,
            check=lambda value: isinstance(value, bool | np.bool_),
            must_be="True or False",
        ),
    ]
    capacities: Annotated[
        Limit,
        Option(
            "How often each member may be used, which is once by default. One number, or "
            "`math.inf`, applies to all. For sets, give a dict from label to number, or "
            "an array if the members are its positions. For a table, give a dict from "
            "column to a number, to a dict by label, or to the name of the column that "
            "holds the limits. The key `...` stands for all others."
        ),
    ]
    minimums: Annotated[
        Limit,
        Option(
            "How often each member must be used, which is 0 by default. It takes the "
            "same values as `capacities`."
        ),
    ]
    cover: Annotated[
        Whom,
        Option(
            "The members that must be used up to their capacity, or at least once if "
            "that is infinite. True means all of them. You can also list columns of a "
            "table, or labels of sets, or give a dict from column to labels."
        ),
    ]
    fill: Annotated[
        Whom,
        Option(
            "Serves as many members as possible when not all can be served, and only "
            "then looks at the value. It takes the same values as `cover`. It is True by "
            "default if you give `costs` without `cover` or `minimums`. Members with "
            "quantities count only if you name them."
        ),
    ]
    quantities: Annotated[
        bool | Mapping[Any, Any] | None,
        Option(
            "How much of a member a row uses, where that is not 1. For a table, give a "
            "dict from a column of members to the column, or the array, of the amounts. "
            "True takes the amounts from the data: from the values of mappings, from "
            "repeated members, or from an incidence matrix. The capacities and minimums "
            "of such members are amounts too.",
            check=lambda value: value is None or isinstance(value, bool | np.bool_ | Mapping),
            must_be="True, or a dict from a column of members to their amounts",
        ),
    ]
    budgets: Annotated[
        Mapping[Any, float] | None,
        Option(
            "A dict from a column of numbers to the most that the chosen rows may add up to there. "
            'The column may also be the weights or costs, which for sets is "weight" or "cost".',
            check=lambda value: value is None or isinstance(value, Mapping),
            must_be="a dict from a column to its limit",
        ),
    ]
    copies: Annotated[
        float | Values | Mapping[Any, float],
        Option(
            "How often a row may be chosen, which is once by default. Give one number or "
            "`math.inf` for all, one for each row, the name of a column, or for sets a dict by "
            "name. Each copy has the row's weight or cost, and uses its members.",
            check=lambda value: not isinstance(value, bool | np.bool_),
            must_be="a number, one for each row, or the column that holds them",
        ),
    ]
    include: Annotated[
        Rows | Mapping[Any, Any],
        Option(
            "The rows that must be chosen, as positions or as a boolean mask. A dict from a column "
            "to labels asks for at least one such row."
        ),
    ]
    exclude: Annotated[
        Rows | Mapping[Any, Any],
        Option("The rows that must not be chosen, in the same forms as `include`."),
    ]


def _is_list(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str | bytes)


class InputOptions(SetOptions, total=False):
    rules: Annotated[
        Iterable[Any] | None,
        Option(
            "A list of rules from `hypermatch.rules`, which say what the chosen rows must or "
            "should look like. With rules, no column is a member unless `columns` names it, and "
            "there is no fill unless you ask for one. If you give neither weights nor costs, and a "
            "lower limit asks for rows, the rows are free and the penalties are made least.",
            check=lambda value: (
                value is None or (isinstance(value, Iterable) and not isinstance(value, str))
            ),
            must_be="a list of rules",
        ),
    ]
    columns: Annotated[
        Column | Iterable[Any] | None,
        Option(
            "The columns that hold members, by name or by position from 0. By default "
            "these are all columns that no other option uses. A tuple of columns is one "
            "combined member, such as a room on a day."
        ),
    ]
    split: Annotated[
        bool | Column | Iterable[Any] | None,
        Option(
            "The columns whose cells hold several members, as a list or as text with a "
            "separator. A dict from column to separator names the separator too. False "
            "says that there are none.",
            check=lambda value: value is not True,
            must_be="a list of columns, or a dict from column to separator",
        ),
    ]
    group: Annotated[
        Column | list[Any] | None,
        Option(
            "A column, or a tuple of columns. Rows with the same key there are chosen "
            "together. Their weight counts once, and so does each of their members.",
            check=lambda value: not isinstance(value, bool),
            must_be="a column",
        ),
    ]
    one_pool: Annotated[
        bool | Collection[Any] | None,
        Option(
            "True if equal labels in different columns are the same member, or a list of the "
            "columns in which they are. By default they are not, with a warning if it looks as "
            "though they should be.",
            check=lambda value: (
                value is None or isinstance(value, bool | np.bool_) or _is_list(value)
            ),
            must_be="True, False or a list of columns",
        ),
    ]
    values: Annotated[
        Mapping[Any, float | None] | None,
        Option(
            "A dict that gives the words in the column of weights or costs their numbers, as in "
            '`{"Yes": 2, "If need be": 1, "No": None}`. None forbids the row. Case does not '
            "matter, and a word that is not listed is refused.",
            check=lambda value: (
                value is None
                or (
                    isinstance(value, Mapping)
                    and all(x is None or (isinstance(x, Real) and x == x) for x in value.values())
                )
            ),
            must_be="a dict from a word to a number or None",
        ),
    ]
    missing: Annotated[
        Literal["error", "skip", "absent"],
        Option(
            'What a blank cell means. By default it is an error. With "absent" it is no '
            'member, and its row stays. With "skip" its row is left out.',
            default="error",
            check=lambda value: value in ("error", "skip", "absent"),
            must_be="'error', 'skip' or 'absent'",
        ),
    ]


class FileOptions(InputOptions, total=False):
    """With those that say how a file is written. Each is worked out unless it is given."""

    format: Annotated[
        str | None,
        Option(
            "The format of a file, if it cannot be told from its name and content: "
            '"table", "xlsx", "parquet", "npy", "json", "tns", "mtx", "hgr", "hif", '
            '"sets", "orlib", "scp", "rail", "cats", "dimacs", "mps" or "lp".'
        ),
    ]
    header: Annotated[
        bool | None,
        Option(
            "Whether a file's first row names the columns.",
            check=lambda value: value is None or isinstance(value, bool),
            must_be="True or False",
        ),
    ]
    delimiter: Annotated[
        str | None,
        Option(
            'What separates the cells of a file; " " means any run of blanks.',
            check=lambda x: x is None or (isinstance(x, str) and len(x) == 1 and x not in '"\r\n'),
            must_be="one character, and no quote or line end",
        ),
    ]
    decimal: Annotated[
        Literal[".", ","] | None,
        Option(
            "The decimal mark in a file's numbers.",
            check=lambda value: value in (None, ".", ","),
            must_be="'.' or ','",
        ),
    ]
    encoding: Annotated[str | None, Option('The encoding of a text file, such as "cp1250".')]
    sheet: Annotated[str | None, Option("The name of the sheet to read from a workbook.")]
    layout: Annotated[
        bool | None,
        Option(
            "False takes every line after the header as data, even one that looks like units, a "
            "total or a footnote.",
            check=lambda value: value is None or isinstance(value, bool),
            must_be="True or False",
        ),
    ]
    skip: Annotated[
        Collection[int] | None,
        Option(
            "The lines of a file, or the rows of a sheet, to leave out. They count from 1.",
            check=lambda value: (
                value is None
                or (
                    _is_list(value)
                    and all(isinstance(x, Integral) and 0 < int(x) < 2**62 for x in value)
                )
            ),
            must_be="a list of line numbers, counted from 1",
        ),
    ]


FILE_OPTIONS = [
    name for name in FileOptions.__annotations__ if name not in InputOptions.__annotations__
]
_DEFINITIONS = {name: typing.get_args(hint) for name, hint in FileOptions.__annotations__.items()}
OPTIONS: dict[str, Option] = {name: entry for name, (_, entry) in _DEFINITIONS.items()}


def spelled_out(
    group: type,
) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """Puts `group`'s options in a function's signature, and at `**options` in its docstring."""

    def decorate(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
        own = inspect.signature(function)
        parameters = [p for p in own.parameters.values() if p.kind is not p.VAR_KEYWORD]
        entries = []
        for name in group.__annotations__:
            kind, entry = _DEFINITIONS[name]
            keyword = inspect.Parameter.KEYWORD_ONLY
            parameters.append(
                inspect.Parameter(name, keyword, default=entry.default, annotation=kind)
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


def is_on(given: Any) -> bool:
    """For an option that is True, False, or a list."""
    return given is not None and (not isinstance(given, bool | np.bool_) or bool(given))


def is_column_key(given: Any) -> bool:
    if isinstance(given, tuple):  # of a frame with several levels of names
        return any(isinstance(level, str) for level in given)
    return isinstance(given, str | int | np.integer) and not isinstance(given, bool)


class Choices(SimpleNamespace):
    """The checked value of every option in one call, and the threads to build with."""

    threads: int
    forbid: tuple[str, ...]
    """The weights or costs, as they are written, whose rows are never chosen."""

    def __init__(self, threads: int = 0, forbid: tuple[str, ...] = (), **given: Any) -> None:
        for name, value in given.items():
            if not OPTIONS[name].check(value):
                raise InputError(f"{name} must be {OPTIONS[name].must_be}, not {value!r}")
        defaults = {name: entry.default for name, entry in OPTIONS.items()}
        super().__init__(threads=threads, forbid=forbid, **defaults | given)
        if self.costs is not None and self.weights is not None and self.weights is not False:
            raise InputError("give weights, which are maximised, or costs, but not both")
        if self.fewest and self.objective is not None and self.objective is not False:
            other = option("weights" if self.costs is None else "costs")
            raise InputError(f"{option('fewest')} gives every row a cost of 1; leave out {other}")
        for name, value in given.items():
            if isinstance(value, Iterator) and name != "rules":  # it is read more than once
                setattr(self, name, list(value))
        if given.get("rules") is not None:
            self.rules: Any = list(given["rules"])
            self.columns: Any = self.column_keys() or []

    def but(self, **changes: Any) -> "Choices":
        return Choices(**vars(self) | changes)

    def given(self) -> list[str]:
        """The options that do not have their defaults."""
        values = ((name, getattr(self, name), entry.default) for name, entry in OPTIONS.items())
        return [
            name
            for name, value, default in values
            if (value is not None if default is None else value != default)
        ]

    @property
    def objective(self) -> Any:
        """The weights or the costs, as given."""
        return self.weights if self.costs is None else self.costs

    @property
    def minimises(self) -> bool:
        return self.costs is not None or bool(self.fewest)

    @property
    def noun(self) -> str:
        return "cost" if self.minimises else "weight"

    def weight_key(self) -> Any:
        """The column that `weights` or `costs` names, or None."""
        return self.objective if is_column_key(self.objective) else None

    def has_weight_vector(self) -> bool:
        """Whether `weights` or `costs` holds the numbers themselves."""
        return (
            self.objective is not None and self.objective is not False and self.weight_key() is None
        )

    def words(self) -> dict[str, float | None]:
        """The cells that stand for a weight or cost, in lower case. None forbids."""
        given = {str(word).strip().lower(): x for word, x in (self.values or {}).items()}
        return dict.fromkeys(word.lower() for word in self.forbid) | given

    def has_demands(self) -> bool:
        return self.minimums is not None or is_on(self.cover)

    def resolved_fill(self) -> Any:
        default = self.minimises and not self.has_demands() and self.rules is None
        return default if self.fill is None else self.fill

    def column_keys(self) -> list[Any] | None:
        return None if self.columns is None else _keys(self.columns)

    def separators(self) -> list[tuple[Any, str | None]]:
        """The columns to split, each with its separator if that was given."""
        if isinstance(self.split, Mapping):
            return list(self.split.items())
        return [(key, None) for key in _keys(self.split)] if is_on(self.split) else []

    def pooled_keys(self) -> list[Any]:
        return list(self.one_pool) if _is_list(self.one_pool) else []

    def is_one_pool(self) -> bool:
        return isinstance(self.one_pool, bool | np.bool_) and bool(self.one_pool)

    def limit_keys(self) -> list[str]:
        """The columns that hold capacities or minimums."""
        by_column = [x for x in (self.capacities, self.minimums) if isinstance(x, Mapping)]
        return [key for given in by_column for key in given.values() if isinstance(key, str)]

    def rule_keys(self) -> list[Any]:
        """The columns that rules name."""
        return [key for r in self.rules or () for _, key in getattr(r, "_named_columns", list)()]

    def amounts_in_data(self) -> bool:
        return not isinstance(self.quantities, Mapping) and bool(self.quantities)

    def has_amounts(self) -> bool:
        return bool(self.quantities) or bool(self.budgets)

    def amount_keys(self) -> list[Any]:
        """The columns that hold quantities or copies, or that have a budget."""
        given = self.quantities.values() if isinstance(self.quantities, Mapping) else ()
        return [
            *filter(is_column_key, given),
            *(self.budgets or ()),
            *[self.copies] * isinstance(self.copies, str),
        ]

    def reshaping(self) -> list[str]:
        """The options given that make an edge anything but a row with one member a column."""
        used = {
            option("rules"): self.rules is not None,
            option("split"): self.separators(),
            option("group"): self.group is not None,
            option("one_pool", self.pooled_keys() or None): self.is_one_pool()
            or self.pooled_keys(),
            option("missing", "absent"): self.missing == "absent",
            "limits from a column": self.limit_keys(),
            option("quantities"): self.quantities,
            option("budgets"): self.budgets,
            option("copies"): self.copies is not None,
        }
        return [name for name, given in used.items() if given]


def _keys(given: Any) -> list[Any]:
    return [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
