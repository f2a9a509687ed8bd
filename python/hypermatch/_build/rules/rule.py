"""What all rules have in common."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from hypermatch._base.options import ArrayOrSeries, Column

if TYPE_CHECKING:
    from hypermatch._build.rules.scope import Scope

Fields = dict[str, Any]
"""The members of a rule in the engine, by their names there."""


class ByGroup(Protocol):
    """A dict or a pandas Series."""

    def items(self) -> Any: ...


Setting = float | str | ByGroup | None
Filter = Mapping[Any, Any] | str | Sequence[bool] | ArrayOrSeries


def _written(value: Any) -> str:
    if isinstance(value, Mapping | list | tuple | set):
        if len(value) <= 4 and len(text := repr(value)) <= 60:
            return text
        return "{...}" if isinstance(value, Mapping | set) else "[...]"
    is_table = getattr(value, "shape", ()) != () or hasattr(value, "indices")
    return "..." if is_table else repr(value)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Rule:
    """The keywords that every rule takes.

    Attributes:
        per: The column, or the columns, whose labels make the groups. Without it there is one
            group. A cell that holds a list puts its row in each of those groups.
        where: Only these rows count. Give a dict from a column to a label or a list of labels, the
            name of a column of booleans, or a mask.
        least, most, exactly: The limits. Each is a number, the name of a column that is constant in
            each group, or a dict or Series from a group to a number. A group that the dict leaves
            out has no limit, unless the key `...` gives one to all others. A group to which it
            gives a lower limit counts even if it has no rows.
        under, over, penalty: What each unit costs that is short, in excess, or either, in the same
            forms as a limit. A side without a penalty is hard, so it is never broken.
        squared: Whether the units are squared, which spreads a shortfall evenly.
        priority: Higher priorities are settled first. The penalties of priority 0 are added to the
            costs or taken from the weights, and negative priorities break ties.
        name: What reports call the rule. By default that is the rule as it was written.
    """

    per: Column | Sequence[Column] | None = None
    where: Filter | None = None
    least: Setting = None
    most: Setting = None
    exactly: Setting = None
    under: Setting = None
    over: Setting = None
    penalty: Setting = None
    squared: bool = False
    priority: int = 0
    name: str | None = None

    _says: ClassVar[str]
    """A breach in words; see `_report/breaches.py`."""
    _least: ClassVar[float] = -float("inf")
    _most: ClassVar[float] = float("inf")
    """The limits of a group that is given none."""
    _is_signed: ClassVar[bool] = False
    """Whether the number that is limited may be negative."""
    _asks_for_rows: ClassVar[bool] = False
    """Whether a lower limit can be met only by choosing rows."""

    def _fields(self, scope: "Scope") -> Fields:
        """Those that are this rule's own."""
        raise NotImplementedError

    if not TYPE_CHECKING:  # or an editor would accept any keyword

        def __new__(cls, *_, **keywords):
            rule = super().__new__(cls)
            vars(rule)["_keywords"] = list(keywords)
            return rule

    def __repr__(self) -> str:
        fields = {field.name: field for field in dataclasses.fields(self)}
        words = [_written(getattr(self, name)) for name, f in fields.items() if not f.kw_only]
        for name in vars(self)["_keywords"]:
            if fields[name].kw_only and (value := getattr(self, name)) is not fields[name].default:
                words.append(f"{name}={_written(value)}")
        return f"{type(self).__name__}({', '.join(words)})"

    def _per(self) -> list[Any]:
        if self.per is None:
            return []
        return list(self.per) if isinstance(self.per, list | tuple) else [self.per]

    def _named_columns(self) -> list[tuple[str, Any]]:
        """Each keyword that names a column, with that column."""
        found: list[tuple[str, Any]] = [("per", key) for key in self._per()]
        for name, value in vars(self).items():
            if name in ("where", "when", "then") and isinstance(value, Mapping):
                found += [(name, key) for key in value]
            elif isinstance(value, str) and name not in ("name", "per"):
                found.append((name, value))
        return found
