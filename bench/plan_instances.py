"""Generated problems with rules. Each is a table with a column `cost`, and its rules as data."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

Stated = tuple[Any, list[tuple[str, dict[str, Any]]]]


def every(**columns: Any) -> Any:
    return pd.DataFrame(itertools.product(*columns.values()), columns=list(columns))


def rule(kind: str, **options: Any) -> tuple[str, dict[str, Any]]:
    return kind, options


def ward(nurses: int = 20, days: int = 28, seed: int = 1) -> Stated:
    """Three shifts, with about as many duties as the contracts allow."""
    rng = np.random.default_rng(seed)
    table = every(nurse=range(nurses), day=range(days), shift=range(3))
    table = table[rng.random(len(table)) > 0.1].reset_index(drop=True)
    table["cost"] = rng.choice([0, 0, 0, 0, 1, 2, 3], len(table))
    table["hours"] = np.where(table["shift"] == 2, 10, 8)
    table["week"], table["weekday"] = np.divmod(table["day"], 7)
    needed = {
        (day, shift): int(rng.poisson(nurses * share * 4) / 4)
        for day in range(days)
        for shift, share in enumerate([0.28, 0.22, 0.12])
    }
    return table, [
        rule("Count", per=["nurse", "day"], most=1),
        rule("Total", column="hours", per="nurse", least=4.6 * days // 1, most=5.2 * days // 1),
        rule("Runs", along="day", per="nurse", least=2, most=5, open_ends=True),
        rule("Gaps", along="day", per="nurse", least=2),
        rule("Distinct", column="week", per="nurse", where={"weekday": [5, 6]}, most=days // 14),
        rule(
            "Succession", column="shift", along="day", per="nurse", forbid=[(1, 0), (2, 0), (2, 1)]
        ),
        rule("Count", per=["day", "shift"], exactly=needed, under=100, over=1),
    ]


def help_desk(agents: int = 24, seed: int = 1) -> Stated:
    """A row is an agent on a channel for one hour. A day's hours come in blocks."""
    rng = np.random.default_rng(seed)
    table = every(agent=range(agents), day=range(5), hour=range(12), channel=range(2))
    table = table[(table["channel"] == 0) | (table["agent"] % 3 > 0)].reset_index(drop=True)
    liking = rng.integers(12, size=agents)
    table["cost"] = abs(table["hour"] - liking[table["agent"]]) // 4
    table["senior"] = table["agent"] % 4 == 0
    calls = {
        (day, hour, channel): int(agents * (0.1 + 0.18 * np.sin(hour / 3.7)) + rng.integers(2))
        for day, hour, channel in itertools.product(range(5), range(12), range(2))
    }
    return table, [
        rule("Count", per=["agent", "day", "hour"], most=1),
        rule("Count", per=["agent", "day"], most=8),
        rule("Count", per="agent", least=20, most=32),
        rule("Runs", along="hour", per=["agent", "day"], least=2, most=4),
        rule("Gaps", along="hour", per=["agent", "day"], most=1, over=3),
        rule("Distinct", column="channel", per=["agent", "day"], most=1, over=2),
        rule("Count", per=["day", "hour"], where={"senior": [True]}, least=1, under=15),
        rule("Count", per=["day", "hour", "channel"], exactly=calls, under=20, over=1),
    ]


def congress(talks: int = 120, seed: int = 1) -> Stated:
    """A row is a talk in a room at a time. A session has four times, and keeps to few topics."""
    rng = np.random.default_rng(seed)
    table = every(talk=range(talks), room=range(6), time=range(4 * (talks // 22 + 1)))
    audience, seats = rng.integers(10, 120, talks), np.array([150, 100, 80, 60, 60, 40])
    table["session"] = table["time"] // 4
    table["topic"] = rng.integers(talks // 8, size=talks)[table["talk"]]
    table["speaker"] = rng.integers(talks * 2 // 3, size=talks)[table["talk"]]
    table["cost"] = (audience[table["talk"]] - seats[table["room"]]).clip(0) // 10
    rivals = {
        (a, b): 4 for a, b in np.sort(rng.integers(talks, size=(3 * talks, 2))).tolist() if a < b
    }
    return table, [
        rule("Count", per="talk", exactly=1),
        rule("Count", per=["room", "time"], most=1),
        rule("Count", per=["speaker", "time"], most=1),
        rule("Distinct", column="topic", per=["room", "session"], most=1, over=10),
        rule("Opening", per=["room", "session"], cost=15, least=3),
        rule("Together", column="talk", per="time", costs=rivals),
    ]


def school(forms: int = 10, seed: int = 1) -> Stated:
    """A row is a form's subject in one of 35 periods. Forms have no free period between lessons."""
    rng = np.random.default_rng(seed)
    lessons = np.array([5, 5, 4, 3, 3, 2, 2, 2, 2])
    table = every(form=range(forms), subject=range(9), day=range(5), period=range(7))
    table["lessons"] = lessons[table["subject"]]
    table["teacher"] = table["subject"] * forms + table["form"] // (20 // table["lessons"])
    away = rng.random((9 * forms, 5, 7)) < 0.1
    table = table[~away[table["teacher"], table["day"], table["period"]]].reset_index(drop=True)
    table["cost"] = ((table["subject"] < 2) & (table["period"] > 4)).astype(int)
    return table, [
        rule("Count", per=["form", "subject"], exactly="lessons"),
        rule("Count", per=["form", "day", "period"], most=1),
        rule("Count", per=["teacher", "day", "period"], most=1),
        rule("Gaps", along="period", per=["form", "day"], most=0),
        rule("Count", per=["form", "subject", "day"], most=1, over=5),
        rule("Gaps", along="period", per=["teacher", "day"], most=0, over=2),
        rule("Distinct", column="day", per="teacher", most=4, over=6),
    ]


GENERATED: dict[str, Callable[[], Stated]] = {
    "ward": functools.partial(ward, 32, 35, 7),
    "help desk": functools.partial(help_desk, 36, 7),
    "congress": functools.partial(congress, 160, 7),
    "school": functools.partial(school, 14, 7),
}
