"""Rewrites what HiGHS would pass over in an MPS or LP file, or refuses it."""

import re
import string
from collections.abc import Iterable, Iterator

from hypermatch._base.errors import InputError
from hypermatch._data.numerals import rounds_digits

_LONG_NUMBER = re.compile(r"(?<![\w.])\d{16,}(?![\w.])")
_HIDDEN = {ord(sign): 0xE000 + ord(sign) for sign in string.punctuation}


def check_digits(line: str, number: int) -> None:
    for word in _LONG_NUMBER.findall(line):
        if len(word) <= 20 and rounds_digits(word, float(word)):  # longer ones stand for infinity
            raise InputError(f"line {number}: the number {word} would be rounded; scale it down")


def mps_head(lines: Iterable[str], notes: list[str]) -> Iterator[str]:
    """The lines up to COLUMNS, with the sense and the objective's row in their plainest form."""
    section, stated, kept = "", dict[str, str](), []
    for line in lines:
        words = line.split()
        if found := re.match(r"(?i)\*\s*SENSE:\s*(max|min)", line):
            stated.setdefault("comment", found[1])
        if not words or line.startswith("*"):
            continue
        key = "OBJSENSE" if words[0].upper() == "OBJSEN" else words[0].upper()
        if not line[0].isspace() and (
            key in ("NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS")
            or section not in ("OBJSENSE", "OBJNAME")
            or section in stated
        ):
            section, words = key, words[1:]
        if section not in ("OBJSENSE", "OBJNAME"):
            kept.append(line)
        elif words:
            stated[section] = words[0]
        if section == "COLUMNS":
            break
    sense = stated.get("OBJSENSE", stated.get("comment", "MIN")).upper()[:3]
    if sense not in ("MAX", "MIN"):
        raise InputError(f"OBJSENSE must be MAX or MIN, not {stated['OBJSENSE']!r}")
    if sense == "MAX" and "OBJSENSE" not in stated:
        notes.append("maximised the objective, as the comment *SENSE:Maximize says")
    objective = [line for line in kept if line.split() == ["N", stated.get("OBJNAME")]]
    if "OBJNAME" in stated and not objective:
        raise InputError(f"OBJNAME names {stated['OBJNAME']!r}, which is no row of type N")
    for line in kept:
        if line.upper().split() == ["ROWS"]:
            yield from ["OBJSENSE\n    MAX\n"] * (sense == "MAX") + [line, *objective]
        elif line not in objective:
            yield line


def mps_body(blocks: Iterable[str]) -> Iterator[str]:
    """HiGHS would pass over a sense after the columns, and misread ranges before their sides."""
    seen = set[str]()
    for block in blocks:
        for section in map(str.upper, re.findall(r"(?im)^(OBJSEN|RANGES\s*$|RHS\s*$)", block)):
            if section == "OBJSEN" or (section.strip() == "RHS" and "RANGES" in seen):
                raise InputError("OBJSENSE must come before COLUMNS, and RHS before RANGES")
            seen.add(section.strip())
        yield block


def lp_text(text: str) -> str:
    """HiGHS takes no name such as x[1,2], so its signs become private characters for a while."""
    text = re.sub(r"(?<=\w)\[[^\s\[\]^*]*\]", lambda found: found[0].translate(_HIDDEN), text)
    return re.sub(r"(?im)^(\s*m(?:ax|in)imi)se\b", r"\1ze", text)


def lp_names(names: list[str]) -> list[str]:
    shown = {hidden: sign for sign, hidden in _HIDDEN.items()}
    return [name if name.isascii() else name.translate(shown) for name in names]
