"""What each rule means, worked out on dicts with exact fractions and without the engine."""

import itertools
import re
from collections import Counter, defaultdict
from fractions import Fraction


def exact(number):
    return Fraction(str(number))


def matches(row, wanted):
    return all(row[column] in labels for column, labels in (wanted or {}).items())


class Scorer:
    """For one rule, given as its class's name and its keywords. Rows are dicts with an "id"."""

    def __init__(self, table, kind, options):
        self.table, self.kind, self.options = table, kind, options
        self.groups = defaultdict(list)
        per = options.get("per", [])
        for row in table:
            if matches(row, options.get("where")):
                cells = [row[c] if isinstance(row[c], list) else [row[c]] for c in per]
                for key in itertools.product(*cells):
                    self.groups[key].append(row)
        for name in ("least", "exactly"):
            for key in options[name] if isinstance(options.get(name), dict) else ():
                self.groups[key if len(per) > 1 else (key,)] += []
        if not per:
            self.groups[()] += []
        if "along" in options:
            steps = [row[options["along"]] for row in table]
            self.steps = range(min(steps), max(steps) + 1)
        keys = [()] if kind == "Meetings" else list(self.groups)
        self.limits = {key: self._limits(key) for key in keys}

    def setting(self, key, *names):
        given = next((self.options[name] for name in names if name in self.options), None)
        if isinstance(given, dict):
            given = given.get(key[0] if len(key) == 1 else key)
        elif isinstance(given, str):
            given = self.groups[key][0][given] if self.groups[key] else None
        return None if given is None else exact(given)

    def _limits(self, key):
        least, most = self.setting(key, "least", "exactly"), self.setting(key, "most", "exactly")
        forbids = self.kind in ("Succession", "Requires", "Together", "Changes")
        return (
            1 if least is None and self.kind == "Order" else least,
            0 if most is None and forbids else most,
            self.setting(key, "under", "penalty"),
            self.setting(key, "over", "penalty"),
        )

    def score(self, chosen):
        """The units by which hard limits are broken, the cost, and the number of breaches."""
        hard = cost = breaches = 0
        for key, (least, most, under, over) in self.limits.items():
            rows = self.groups.get(key, [])
            taken = [row for row in rows if row["id"] in chosen]
            if self.kind == "Opening" and taken:
                cost += self.setting(key, "cost") or 0
            if self.kind == "Together":
                here = self._labels(taken)
                for name, sign in (("costs", 1), ("weights", -1)):
                    listed = self.options.get(name, {}).items()
                    cost += sum(sign * exact(x) for pair, x in listed if here.issuperset(pair))
            for number, may_be_short in self.numbers(rows, taken, chosen):
                for units, price in (
                    (least - number if least is not None and may_be_short else 0, under),
                    (number - most if most is not None else 0, over),
                ):
                    if units > 0 and price is None:
                        hard += units
                    elif units > 0:
                        cost += price * units ** (2 if self.options.get("squared") else 1)
                    breaches += units > 0 and price != 0
        return hard, cost, breaches

    def _labels(self, rows):
        return {row[self.options["column"]] for row in rows}

    def _steps(self, rows, label=None):
        column, along = self.options.get("column"), self.options["along"]
        return {row[along] for row in rows if label is None or row[column] == label}

    def numbers(self, rows, taken, chosen):
        options = self.options
        if self.kind in ("Runs", "Gaps"):
            busy = self._steps(taken)
            line = "".join("x" if step in busy else "." for step in self.steps)
            if self.kind == "Runs":
                is_closed = not options.get("open_ends")
                return [
                    (len(run[0]), is_closed or (run.start() > 0 and run.end() < len(line)))
                    for run in re.finditer("x+", line)
                ]
            if options.get("longest"):
                return [(max(map(len, line.split("x"))), True)]
            return [(len(gap), True) for gap in line.strip(".").split("x") if gap]
        return [(number, True) for number in self._plain_numbers(rows, taken, chosen)]

    def _plain_numbers(self, rows, taken, chosen):
        options = self.options
        match self.kind:
            case "Count" | "Total":
                parts = [taken]
                if "window" in options:
                    width = options["window"]
                    spans = [self.steps[i : i + width] for i in range(len(self.steps))]
                    spans = [span for span in spans if len(span) == width] or [self.steps]
                    parts = [[r for r in taken if r[options["along"]] in span] for span in spans]
                if self.kind == "Count":
                    return map(len, parts)
                return [sum(exact(row[options["column"]]) for row in part) for part in parts]
            case "Distinct":
                return [len(self._labels(taken))]
            case "Succession":
                distances = (
                    later - step
                    for a, b in options["forbid"]
                    for step in self._steps(taken, a)
                    for later in self._steps(taken, b)
                )
                return [sum(0 < distance <= options.get("within", 1) for distance in distances)]
            case "Order":
                ends = [(self._steps(taken, a), self._steps(taken, b)) for a, b in options["pairs"]]
                return [min(later) - max(earlier) for earlier, later in ends if earlier and later]
            case "Opening":
                return [len(taken)] * bool(taken)
            case "Requires":
                when, then = (any(matches(r, options[x]) for r in taken) for x in ("when", "then"))
                return [int(when > then)]
            case "Together":
                return [sum(map(self._labels(taken).issuperset, options.get("forbid", [])))]
            case "Meetings":
                met, everyone = Counter(), set()
                for group in self.groups.values():
                    everyone |= self._labels(group)
                    here = self._labels(row for row in group if row["id"] in chosen)
                    met.update(itertools.combinations(sorted(here), 2))
                return [met[pair] for pair in itertools.combinations(sorted(everyone), 2)]
        assert self.kind == "Changes"
        on = options.get("on", ["id"])
        earlier, here, kept = (
            {tuple(row[column] for column in on) for row in some}
            for some in ([self.table[i] for i in options["previous"]], rows, taken)
        )
        return [len(earlier & here - kept)]
