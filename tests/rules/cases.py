"""Seeded problems with rules, of which the small ones are solved by brute force."""

import itertools
import math
import random
import warnings
from collections import Counter
from dataclasses import dataclass, field

import pytest

import hypermatch as hm
from rules.scorer import Scorer, exact

KINDS = [name for name in hm.rules.__all__ if name not in ("Rule", "read")]


def is_number(scorer, name):
    return isinstance(scorer.options.get(name), int | float)


@dataclass
class Case:
    table: list
    rules: list
    """Each is the name of its class, and its keywords."""
    options: dict = field(default_factory=dict)
    """Its members, if it has any, are the labels of "who"."""
    planted: list | None = None

    def __post_init__(self):
        self.scorers = [Scorer(self.table, *rule) for rule in self.rules]
        self.priorities = sorted({0, *(x.get("priority", 0) for _, x in self.rules)}, reverse=True)
        asks = "minimums" in self.options or any(
            (least or 0) > 0
            for scorer in self.scorers
            if scorer.kind in ("Count", "Total", "Distinct")
            for least in [limits[0] for limits in scorer.limits.values()]
            or [scorer.options.get(x) for x in ("least", "exactly") if is_number(scorer, x)]
        )
        self.sign = -1 if "weights" in self.options or not (asks or "costs" in self.options) else 1
        column = self.options.get("weights", self.options.get("costs"))
        self.costs = [
            self.sign * (exact(row[column]) if column else int(not asks)) for row in self.table
        ]

    def arguments(self):
        named = (
            getattr(hm.rules, kind)(**options, name=f"r{i}")
            for i, (kind, options) in enumerate(self.rules)
        )
        return self.options | {"rules": list(named)}

    def call(self, function, *arguments, **more):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", hm.InputWarning)
            return function(self.table, *arguments, **self.arguments(), **more)

    def solve(self, **more):
        return self.call(hm.solve, **more)

    def is_allowed(self, chosen):
        options, loads = self.options, Counter(self.table[i]["who"] for i in chosen)
        keys = {self.table[i]["key"] for i in chosen}
        return (
            set(options.get("include", ())) <= set(chosen)
            and not set(options.get("exclude", ())) & set(chosen)
            and max(loads.values(), default=0) <= options.get("capacities", math.inf)
            and ("group" not in options or len(chosen) == sum(r["key"] in keys for r in self.table))
        )

    def rank(self, chosen):
        """The hard units, minus the fill, and the cost at each priority: less is better."""
        chosen, totals = set(chosen), dict.fromkeys(self.priorities, 0)
        counted = chosen
        if "group" in self.options:
            counted = {self.table[i]["key"]: i for i in chosen}.values()
        totals[0] += sum(self.costs[i] for i in counted)
        loads, least = (
            Counter(self.table[i]["who"] for i in chosen),
            self.options.get("minimums", 0),
        )
        hard = sum(max(least - loads[who], 0) for who in {row["who"] for row in self.table})
        for scorer in self.scorers:
            units, cost, _ = scorer.score(chosen)
            hard += units
            totals[scorer.options.get("priority", 0)] += cost
        return (hard, -len(chosen) * ("fill" in self.options), *totals.values())

    def all_plans(self):
        rows = range(len(self.table))
        choices = (c for size in range(len(rows) + 1) for c in itertools.combinations(rows, size))
        return sorted((self.rank(c), list(c)) for c in choices if self.is_allowed(c))

    def check_report(self, plan):
        chosen = plan.indices.tolist()
        rank, scores = self.rank(chosen), [s.score(set(chosen)) for s in self.scorers]
        assert plan.value == pytest.approx(float(self.sign * rank[2 + self.priorities.index(0)]))
        assert list(plan.penalties.values()) == pytest.approx([float(s[1]) for s in scores])
        counts = Counter(breach.rule for breach in plan.broken)
        assert [counts[f"r{i}"] for i in range(len(scores))] == [s[2] for s in scores]
        penalties = [breach.penalty for breach in plan.broken]
        assert penalties == sorted(penalties, reverse=True)
        return rank

    def check(self, plan, other):
        """The plan is valid and truly reported, and its claims hold against another valid one."""
        own, theirs = self.check_report(plan), self.rank(other)
        assert own[0] == theirs[0] == 0
        assert self.is_allowed(plan.indices.tolist())
        assert -theirs[1] <= (plan.most_filled or 0)
        level = 2 + self.priorities.index(0)
        if all(a <= b for a, b in zip(theirs[:level], own[:level], strict=True)):
            assert self.sign * plan.bound <= theirs[level]
        assert not plan.is_optimal or own <= theirs


def random_rule(rng, kind, table, size):
    """`size` is about how many rows of a group are chosen."""
    labels = sorted({row["what"] for row in table})
    pairs = list(itertools.product(labels, repeat=2))
    distinct = list(itertools.combinations(labels, 2))

    def some(items):
        return rng.sample(items, rng.randint(min(1, len(items)), min(len(items), 2 + size)))

    def wanted():
        column = rng.choice(["what", "who", "day"])
        return {column: some(sorted({row[column] for row in table}))}

    def prices():
        return {pair: rng.choice([-3, 1, 2, 5, 0.1]) for pair in some(distinct)}

    window = {"along": "day", "window": rng.randint(1, 5)} if rng.random() < 0.4 else {}
    what, day = {"column": "what"}, {"along": "day"}
    options = {
        "Count": lambda: window,
        "Total": lambda: {"column": rng.choice(["hours", "signed", "large"])} | window,
        "Distinct": lambda: {"column": rng.choice(["what", "day"])},
        "Runs": lambda: day | {"open_ends": rng.random() < 0.5},
        "Gaps": lambda: day | {"longest": rng.random() < 0.5},
        "Succession": lambda: what | day | {"forbid": some(pairs), "within": rng.randint(1, 3)},
        "Order": lambda: what | day | {"pairs": some(pairs)},
        "Opening": dict,
        "Requires": lambda: {"when": wanted(), "then": wanted()},
        "Together": lambda: (
            what
            | {"forbid": some(distinct) * (rng.random() < 0.6)}
            | {rng.choice(["costs", "weights"]): prices()}
        ),
        "Meetings": lambda: what,
        "Changes": lambda: (
            {"previous": some(list(range(len(table))))}
            | ({"on": ["who", "day"]} if rng.random() < 0.4 else {})
        ),
    }[kind]()
    per = rng.choice([[], ["who"], ["who"], ["day"], ["tags"], ["who", "day"], ["tags", "what"]])
    options = options | ({"per": per} if per else {})
    options |= {"where": wanted()} if rng.random() < 0.25 else {}
    groups = [key[0] if len(per) == 1 else key for key in Scorer(table, "Count", options).groups]
    groups += ["nobody"] * (per == ["who"])

    def setting(values, column=None):
        form = rng.random() if per and kind != "Meetings" else 1
        if form < 0.25:
            return {key: rng.choice(values) for key in groups if rng.random() < 0.8}
        return column if form < 0.4 and column and "who" in per else rng.choice(values)

    unit = 100 if options.get("column") == "large" else 1
    lows = [unit * x for x in [0, 1, 1, 2, 1.5] + [-1] * (kind in ("Total", "Order"))]
    highs = [unit * x for x in (2, 2, 3, 2.5, 1 + size)]
    sides = rng.choice([["least"], ["most"], ["least", "most"], ["exactly"]])
    if kind in ("Succession", "Requires", "Together", "Changes"):
        sides = rng.choice([[], [], ["most"], ["exactly"]])
    for side in sides:
        tight = side == "most" and sides == ["most"]
        values = [0, 1, 1, *highs] if tight else highs if side == "most" else lows
        values = [x for x in values if x >= 1] if kind == "Order" and tight else values
        options[side] = setting(values, "quota" if unit == 1 else None)
    if kind in ("Succession", "Requires", "Together", "Changes") and "exactly" in options:
        options["exactly"] = 1
    for name in rng.choice([[], ["penalty"], ["penalty"], ["under"], ["over"], ["under", "over"]]):
        options[name] = setting([1, 2, 7, 0.3, 0], "quota")
    options |= {"cost": setting([4, 1, -2, 0.7], "quota")} if kind == "Opening" else {}
    options |= {"squared": True} if rng.random() < 0.3 else {}
    options |= {"priority": rng.choice([-1, 1, 2])} if rng.random() < 0.3 else {}
    return kind, options


def random_case(seed, medium=False):
    """A medium case has a planted plan, and only those hard rules that this keeps."""
    rng = random.Random(seed)
    people, days = (rng.randint(3, 8), rng.randint(7, 21)) if medium else (2, rng.randint(1, 6))
    cells = list(itertools.product(range(people), range(3, 3 + days), "abc"))
    cells = rng.sample(cells, int(0.8 * len(cells))) if medium else rng.choices(cells, k=7)
    table = [
        {
            "id": i,
            "who": f"p{who}",
            "day": day,
            "what": what,
            "tags": rng.sample("xyz", rng.randint(0, 2)),
            "hours": rng.choice([1, 1, 2, 0.5, 1.1]),
            "signed": rng.randint(-3, 3),
            "large": rng.randint(-50, 200),
            "quota": 2 if who % 2 else 2.0,
            "key": i // 2,
            "price": rng.randint(-4, 6) / (1 if seed % 4 else 10),
        }
        for i, (who, day, what) in enumerate(cells)
    ]
    kinds = [KINDS[seed % len(KINDS)], *rng.choices(KINDS, k=rng.randint(0, 4 if medium else 2))]
    rules = [random_rule(rng, kind, table, 4 if medium else 1) for kind in kinds]
    has_lines = medium and seed // len(KINDS) % 2 == 0
    if has_lines:
        for _, keywords in rules:
            keywords.pop("priority", None)
        rules.append(("Runs", {"along": "day", "per": ["who"], "least": 2, "most": 4, "under": 2}))
    if has_lines or rng.random() < 0.4:
        rules.append(("Count", {"per": ["who", "day"], "most": 1}))
    options = rng.choice([{}, {"costs": "price"}, {"costs": "price"}, {"weights": "price"}])
    if medium:
        planted = sorted(
            {(r["who"], r["day"]): r["id"] for r in table if rng.random() < 0.3}.values()
        )
        for kind, keywords in rules:
            if Scorer(table, kind, keywords).score(set(planted))[0] > 0:
                keywords |= {"under": 9, "over": 4}
        return Case(table, rules, options, planted)
    extra = rng.random()
    if extra < 0.25:
        options |= {"columns": ["who"], "capacities": rng.randint(1, 3)}
        options |= rng.choice([{}, {"minimums": 1}, {"fill": True}])
    elif extra < 0.35:
        options |= {"group": "key"}
        for row in table:
            row["price"] = table[row["key"] * 2]["price"]
    if not 0.25 <= extra < 0.35 and rng.random() < 0.2:
        options |= {"include": [0], "exclude": [1]}
    return Case(table, rules, options)
