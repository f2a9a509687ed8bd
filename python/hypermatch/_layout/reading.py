"""The caller's word on how a file is written; None leaves a matter to be worked out."""

from dataclasses import dataclass

from hypermatch._base.errors import InputError
from hypermatch._base.options import FILE_OPTIONS, Choices


@dataclass(frozen=True)
class Reading:
    format: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    matrix: str | None = None
    """Whether the file is a matrix of "costs" or of "weights"."""

    @classmethod
    def of(cls, choices: Choices, matrix: str | None = None) -> "Reading":
        return cls(matrix=matrix, **{name: getattr(choices, name) for name in FILE_OPTIONS})

    def __post_init__(self) -> None:
        if self.header is not None and not isinstance(self.header, bool):
            raise InputError(f"header must be True or False, not {self.header!r}")
        mark = self.delimiter
        if mark is not None and (not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n'):
            raise InputError(
                f"the delimiter must be one character, and no quote or line end, not {mark!r}"
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
