"""Numbers and durations as people write them."""

import re
from decimal import Decimal
from typing import Any

import numpy as np

from hypermatch._data.weights import is_rounded

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_BLANKS = ("", "na", "n/a", "#n/a", "nan", "null", "none")
_DURATION = re.compile(
    r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII
)
_MINUTES = re.compile(r"(\d{1,9}):([0-5]\d)[.,](\d{1,9})", re.ASCII)
_DECORATION = str.maketrans("\u2212", "-", " \xa0\u202f'\u2019$€£¥")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{other}]\d*)?")
    for mark, other in (",.", ".,")
}


def plain_number(text: str, decimal: str) -> str | None:
    """Without a currency sign and grouped thousands. A time such as 1:04.5 is in seconds."""
    if ":" in text and (time := _MINUTES.fullmatch(text)):
        return f"{60 * int(time[1]) + int(time[2])}.{time[3]}"
    text = text.translate(_DECORATION)
    if text.endswith("%"):
        share = plain_number(text[:-1], decimal) if text.count("%") == 1 else None
        return None if share is None or "e" in share.lower() else f"{share}e-2"
    grouping = "," if decimal == "." else "."
    if grouping in text:
        if not _GROUPED[grouping].fullmatch(text):
            return None
        text = text.replace(grouping, "")
    text = text.replace(",", ".")
    return text if _PLAIN.fullmatch(text) else None


def parse_number(text: str, decimal: str) -> float | None:
    plain = plain_number(text, decimal)
    return None if plain is None else float(plain)


def parse_value(text: str, decimal: str) -> float | None:
    """An empty cell is missing, and an infinity may forbid its row."""
    if text.lstrip("+-").lower() in ("inf", "infinity"):
        return float(text) if text[:2].strip("+-") else None
    number = np.nan if text.lower() in _BLANKS else parse_number(text, decimal)
    return None if number in (np.inf, -np.inf) else number


def rounds_digits(text: str, number: float) -> bool:
    """Whether `text` spells out a whole number that `number` is not. 1e30 claims no such digits."""
    return (
        abs(number) >= 2**53 and text.lstrip("+-").isdigit() and is_rounded(Decimal(text), number)
    )


def as_written(text: str) -> Any:
    """The number that prints as `text`, None for a blank, and else `text`."""
    if len(text) < 25 and _PLAIN.fullmatch(text):
        number = int(text) if text.lstrip("+-").isdigit() else float(text)
        return number if str(number) == text else text
    return text or None


def looks_numeric(text: str) -> bool:
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def is_blank(text: str) -> bool:
    """Among numbers."""
    return text.lower() in _BLANKS


def is_value(text: str) -> bool:
    """Whether the cell is a number, an infinity or a duration."""
    return (
        looks_numeric(text)
        or text.lstrip("+-").lower() in ("inf", "infinity")
        or bool(_DURATION.fullmatch(text))
    )


def is_text(text: str) -> bool:
    """As opposed to a blank, a value, or a formula that would give one."""
    return not (is_blank(text) or is_value(text) or text.startswith("="))


def parse_duration(text: str) -> tuple[int, float | None] | None:
    """The first two fields in the second one's unit, and the third field if there is one."""
    found = _DURATION.fullmatch(text)
    if found is None:
        return None
    days, hours, minutes, seconds = found.groups()
    return (24 * int(days or 0) + int(hours)) * 60 + int(
        minutes
    ), None if seconds is None else float(seconds)
