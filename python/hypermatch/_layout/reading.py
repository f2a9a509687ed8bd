"""The caller's word on how a file is written; None leaves a matter to be worked out."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from hypermatch._base.options import FILE_OPTIONS, Choices


@dataclass(frozen=True)
class Reading:
    format: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    layout: bool | None = None
    skip: Collection[int] | None = None
    matrix: str | None = None
    """Whether the file is a matrix of "costs" or of "weights"."""
    choices: tuple[str, list[str]] | None = None
    """For a form with ranked choices: what is chosen, and the columns from the first choice on."""
    joins: Sequence[str] = ()
    """The paths of further sheets."""

    @classmethod
    def of(cls, given: Choices, **more: Any) -> "Reading":
        return cls(**more, **{name: getattr(given, name) for name in FILE_OPTIONS})

    def named_columns(self) -> list[str]:
        return [] if self.choices is None else self.choices[1]
