"""A problem with rules, whose plans the tests' scorer checks without the engine."""

import functools
import importlib
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import hypermatch as hm
import public
from common import ROOT
from plan_formats import READERS
from plan_instances import GENERATED, Stated


@dataclass
class Problem:
    name: str
    kind: str
    best: float
    load: Callable[[], Stated]

    @functools.cached_property
    def stated(self) -> Stated:
        return self.load()

    @property
    def rules(self) -> list[Any]:
        return [getattr(hm.rules, kind)(**options) for kind, options in self.stated[1]]

    @functools.cached_property
    def scorers(self) -> list[Any]:
        sys.path.append(str(ROOT / "tests"))
        scorer = importlib.import_module("rules.scorer").Scorer
        table, rules = self.stated
        rows = table.assign(id=range(len(table))).to_dict("records")
        return [
            scorer(rows, kind, x | {"per": [x["per"]]} if isinstance(x.get("per"), str) else x)
            for kind, x in rules
        ]

    def checked_cost(self, rows: Iterable[int]) -> float:
        chosen = set(map(int, rows))
        hard, cost, _ = map(sum, zip(*(x.score(chosen) for x in self.scorers), strict=True))
        if hard:
            raise AssertionError(f"{self.name}: the plan breaks hard rules by {hard}")
        return math.fsum([cost, *self.stated[0]["cost"].iloc[sorted(chosen)]])


def problems(listing: Path = public.LIST, only: str = "") -> Iterator[Problem]:
    """Those of a list whose files are at hand, and then the generated ones."""

    def read(row: dict[str, str]) -> Stated:
        return READERS[row["kind"]](public.text_of(public.folder() / row["file"]))

    for row in public.listed(listing):
        name = re.sub(r"(\.txt|\.ctt|\.col)?(\.gz)?$", "", Path(row["file"]).name, count=1)
        is_wanted = row["kind"] in READERS and re.search(only, f"{name} {row['kind']}")
        if is_wanted and (public.folder() / row["file"]).exists():
            yield Problem(name, row["kind"], float(row["best"]), functools.partial(read, row))
    for name, generate in GENERATED.items():
        if re.search(only, f"{name} generated"):
            yield Problem(name, "generated", math.nan, generate)
