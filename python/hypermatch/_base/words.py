"""Names an option in the caller's words: as an argument in Python, and as a flag in the command."""

from contextvars import ContextVar
from typing import Any

IN_COMMAND = ContextVar("in_command", default=False)
_FLAGS = {"capacities": "capacity", "minimums": "minimum"}


def option(name: str, value: Any = None) -> str:
    """Without a value, only the name."""
    if not IN_COMMAND.get():
        return f"{name}={'' if value is None else repr(value)}"
    flag = "pool" if name == "one_pool" and isinstance(value, list) else _FLAGS.get(name, name)
    flag = flag.replace("_", "-")
    if value is None or isinstance(value, bool):
        return f"--{'no-' * (value is False)}{flag}"
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return f"--{flag} {text!r}" if " " in text else f"--{flag} {text}"


def either(argument: str, flag: str) -> str:
    """For what the two do in different ways."""
    return flag if IN_COMMAND.get() else argument


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
