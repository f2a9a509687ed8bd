"""The answer to "what if these rows were chosen, or not chosen?"."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from hypermatch._base.errors import show
from hypermatch._base.words import count, printable

if TYPE_CHECKING:
    from hypermatch._report.matching import Matching

MOST_SHOWN = 8


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WhatIf:
    """What a condition would change. `Matching.what_if` returns one, and it prints as sentences.

    Attributes:
        plan: The best plan that was found under the condition, and of equal ones the nearest. It is
            None if none was found.
        extra: How much worse its value is: the cost that is added, or the weight that is lost. It
            is negative if the plan is better, and infinite without a plan.
        added, removed: The rows that come and go, in the form of `Matching.rows`.
        penalties: By how much the penalty of each rule rises, for those that change.
        proven: Whether it is proven that no such plan is better, or that there is none.
        cause: Why there is no plan, or None.
    """

    plan: "Matching | None"
    extra: float
    added: Any
    removed: Any
    penalties: dict[str, float]
    proven: bool
    cause: str | None
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text

    __repr__ = __str__


def refusal(condition: str, cause: str, proven: bool) -> str:
    start = "There is no plan" if proven else "No plan was found"
    return printable(f"{start} {condition}: {cause}")


def sentences(
    condition: str,
    old: "Matching",
    new: "Matching",
    extra: float,
    penalties: dict[str, float],
    moves: dict[str, tuple[int, list[str]]],
) -> str:
    """`moves` has the number of rows that are added and removed, and the first of each in words."""
    start = f"{condition[0].upper()}{condition[1:]}"
    if not any(number for number, _ in moves.values()):
        return printable(f"{start}, nothing changes, as the plan already meets that.")
    change = f"{show(abs(extra))} {'worse' if extra > 0 else 'better'}"
    value = f"{show(new.value)} instead of {show(old.value)}, which is {change}"
    sure = "No such plan is better." if new.is_optimal else "A longer search may do better."
    lines = [f"{start}, the value is {value if extra else f'still {show(new.value)}'}. {sure}"]
    if new.filled != old.filled and new.filled is not None and old.filled is not None:
        lines.append(f"It fills {show(new.filled)} places instead of {show(old.filled)}.")
    for verb, (number, shown) in moves.items():
        more = f"; and {number - len(shown):,} more" * (number > len(shown))
        lines += [f"It {verb} {count(number, 'row')}: {'; '.join(shown)}{more}."] * (number > 0)
    for name, rise in sorted(penalties.items(), key=lambda item: -item[1]):
        lines.append(
            f"The penalty for {name} {'rises' if rise > 0 else 'falls'} by {show(abs(rise))}."
        )
    return printable("\n".join(lines))
