"""Names an option in the caller's words: as an argument in Python, and as a flag in the command."""

import re
import shlex
from contextvars import ContextVar
from typing import Any

IN_COMMAND = ContextVar("in_command", default=False)
_FLAGS = {"capacities": "capacity", "minimums": "minimum", "budgets": "budget"}


def option(name: str, value: Any = None) -> str:
    """Without a value, only the name."""
    if not IN_COMMAND.get():
        return f"{name}={'' if value is None else repr(value)}"
    flag = "pool" if name == "one_pool" and isinstance(value, list) else _FLAGS.get(name, name)
    flag = "quantity" if name == "quantities" and not isinstance(value, bool) else flag
    flag = flag.replace("_", "-")
    if value is None or isinstance(value, bool):
        return f"--{'no-' * (value is False)}{flag}"
    if isinstance(value, dict):
        value = [f"{key}={'' if x is None else format(x, 'g')}" for key, x in value.items()]
    return as_flag(flag, listed(value) if isinstance(value, list) else typed(value))


def as_flag(flag: str, text: str) -> str:
    """Ready to be pasted into a shell."""
    return f"--{flag}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}"


def typed(name: Any) -> str:
    """A combined column is typed with + between its names."""
    return "+".join(map(str, name)) if isinstance(name, tuple) else str(name)


def listed(names: list[Any]) -> str:
    texts = map(typed, names)
    return ",".join('"' + t.replace('"', '""') + '"' if "," in t or '"' in t else t for t in texts)


def quoted(name: Any) -> str:
    return repr(typed(name) if isinstance(name, tuple) else name)


def printable(text: str) -> str:
    """Control characters from a file must not reach the terminal."""
    return re.sub(
        r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", lambda m: repr(m[0])[1:-1], text
    )


def either(argument: str, flag: str) -> str:
    """For what the two do in different ways."""
    return flag if IN_COMMAND.get() else argument


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def column_name(name: Any) -> str:
    return f"column {name}" if isinstance(name, int) else typed(name)
