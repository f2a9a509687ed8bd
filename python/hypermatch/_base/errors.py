"""Errors, warnings, the checks of plain arguments, and how messages show values."""

import importlib
import math
import numbers
import os
import sys
import warnings
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from hypermatch import _core
from hypermatch._core import InputError as InputError

_PACKAGE = os.path.dirname(os.path.dirname(__file__))
InputError.__doc__ = "Bad input. The message names the cause and the place."


class InputWarning(UserWarning):
    """The input was accepted, but may not mean what was intended."""


def warn(message: str, category: type[Warning] = InputWarning) -> None:
    """Warn at the first caller outside the package."""
    level, frame = 2, sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def whole(value: object, name: str, least: int = 0, most: int = 2**31 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not least <= int(value) <= most:
        raise InputError(f"{name} must be between {least} and {most}, not {value}")
    return int(value)


def wholes(values: Any, name: str) -> list[int]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list of whole numbers, not {values!r}")
    return [whole(value, f"{name}[{i}]") for i, value in enumerate(values)]


def real(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{name} must be a number, not {value!r}")
    return float(value)


def thread_count(threads: int | None) -> int:
    """The engine's form of `threads=`, in which 0 is the default."""
    return 0 if threads is None else whole(threads, "threads", 1, _core.MAX_THREADS)


def listing(items: Iterable[object], most: int = 30) -> str:
    names = [repr(item) for item in items]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def nearest(text: str, known: Iterable[str]) -> str:
    """There must be one."""
    import difflib

    return difflib.get_close_matches(text, list(known), 1, 0)[0]


def show(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"


def relative_gap(value: float, bound: float) -> float:
    if value == bound:
        return 0.0
    return (
        abs(bound - value) / max(abs(bound), abs(value))
        if math.isfinite(bound - value)
        else math.inf
    )


def require(module: str, extra: str) -> Any:
    """Import an optional dependency, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise InputError(
            f"this needs {package}: install hypermatch with its extra [{extra}] ({error})"
        ) from None
