"""What each rule cost in a plan, and where the plan breaks the rules, in the caller's words."""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hypermatch._base.errors import InputError, show
from hypermatch._base.words import printable, typed
from hypermatch._build.built import Built
from hypermatch._build.copies import as_chosen, counted_edges
from hypermatch._build.limits import plain_number
from hypermatch._build.rules.groups import group_key, group_words
from hypermatch._build.rules.steps import label_of
from hypermatch._build.stated_rules import StatedRule, StatedRules
from hypermatch._data.labels import Array

_MOST_SHOWN = 5
_MOST_RULES_SHOWN = 12


class Breach(NamedTuple):
    """One place where a plan breaks a rule. `Matching.broken` lists them.

    Attributes:
        rule: The rule's name. For a member's own limit it is "capacity" or "minimum".
        group: The group's label, or a tuple of them if `per` names several columns. For `Meetings`
            it is the pair of labels.
        found: The number that the rule measured there.
        limit: The limit that this number breaks.
        penalty: What that costs. It is infinite for a hard limit.
        rows: The positions of the rows that are involved.
        text: The same in a sentence.
    """

    rule: str
    group: Any
    found: float
    limit: float
    penalty: float
    rows: list[int]
    text: str


def _limit_words(found: float, limit: float, is_hard: bool) -> str:
    wanted = "wished" if not is_hard else "needed" if found < limit else "allowed"
    if limit == 0 < found:
        return f", where none is {wanted}"
    side = "least" if found < limit else "most"
    return f", where at {side} {show(limit)} {'is' if limit == 1 else 'are'} {wanted}"


def _breach(rule: StatedRule, record: dict[str, Any], rows: list[int]) -> Breach:
    words, scale, penalty = rule.words, rule.fields.get("scale", 1), record["penalty"]
    found, limit = plain_number(record["found"] / scale), plain_number(record["limit"] / scale)
    key = group_key(rule.labels, rule.ids, record["group"])
    subject = group_words(rule.per, key) or "the plan"
    parts = {"n": show(found), "s": "s" * (abs(found) != 1), "column": typed(words.get("column"))}
    parts |= {"limit": _limit_words(found, limit, penalty == math.inf), "stretch": ""}
    if "{stretch}" in words["says"] and "along" in words:
        first, last = (label_of(words["start"], record[end]) for end in ("first", "last"))
        along = typed(words["along"])
        span = f"at {along} {first}" if first == last else f"from {along} {first} to {last}"
        parts["stretch"] = " " + span
    if "{first}" in words["says"]:
        pair = words["labels"][record["first"]], words["labels"][record["last"]]
        parts |= {"first": str(pair[0]), "second": str(pair[1])}
        key = pair if "places" in rule.fields else key
    penalty = penalty if penalty == math.inf else plain_number(penalty)
    price = "" if penalty == math.inf else f" ({show(penalty)})"
    text = f"{rule.name}: {subject} {words['says'].format(**parts)}{price}"
    return Breach(rule.name, key, found, limit, penalty, rows, text)


def _rule_breaches(rules: list[StatedRule], scored: dict[str, Any]) -> Iterator[Breach]:
    """The dearest first, and of hard ones those that are furthest from their limit."""
    ends = np.cumsum(scored["size"])
    priorities = np.array([rule.fields.get("priority", 0) for rule in rules], int)[scored["rule"]]
    distance = np.abs(scored["found"] - scored["limit"])
    for i in np.lexsort((-distance, -priorities, -scored["penalty"])).tolist():
        record = {
            name: scored[name][i].item()
            for name in ("rule", "group", "found", "limit", "penalty", "first", "last")
        }
        rule = rules[record["rule"]]
        entries = scored["entries"][ends[i] - scored["size"][i] : ends[i]]
        yield _breach(rule, record, sorted(set(rule.rows[entries].tolist())))


def _member_breaches(built: Built, edges: Array) -> list[Breach]:
    graph, members, found = built.graph, built.members, []
    loads = graph.loads(edges)
    over, under = loads > graph.capacities(), loads < graph.minimums()
    if (over | under).any():
        offsets, pins, _, _ = graph.arrays()
        owners = np.repeat(np.arange(graph.num_edges), np.diff(offsets).astype(np.int64))
        chosen = np.flatnonzero(np.isin(owners, edges) & (over | under)[pins])
        chosen = chosen[np.argsort(pins[chosen], kind="stable")]
        starts = np.searchsorted(pins[chosen], np.arange(graph.num_vertices + 1))
        used = members.in_units(loads)
        limits = members.in_units(np.where(over, graph.capacities(), graph.minimums()))
        labels = [label for part in members.labels for label in part.tolist()]
        for v in np.flatnonzero(over | under).tolist():
            name = "capacity" if over[v] else "minimum"
            rows = built.rows_of(owners[chosen[starts[v] : starts[v + 1]]]).tolist()
            text = f"{name}: {members.describe(v)} is used {members.say_use(v, loads[v])}"
            text += _limit_words(used[v], limits[v], True)
            found.append(Breach(name, labels[v], used[v], limits[v], math.inf, rows, text))
    for part, label, least in built.absent:
        text = f"minimum: {members.describe_label(part, label)} is in no row"
        found.append(Breach("minimum", label, 0, least, math.inf, [], text))
    barred = edges[np.isinf(graph.weights_of(edges)) | np.isin(edges, built.exclude)]
    for row in built.rows_of(barred).tolist():
        text = f"exclude: row {row} is chosen, but it is excluded or forbidden"
        found.append(Breach("exclude", row, 1, 0, math.inf, [row], text))
    for row in built.rows_of(np.setdiff1d(built.include, edges)).tolist():
        text = f"include: row {row} is not chosen"
        found.append(Breach("include", row, 0, 1, math.inf, [row], text))
    return found


@dataclass
class RuleReport:
    penalties: dict[str, float]
    wishes: dict[str, int]
    """The priority of each rule that can cost something."""
    count: int
    breaches: Callable[[], Iterator[Breach]]

    @functools.cached_property
    def broken(self) -> list[Breach]:
        return list(self.breaches())

    def facts(self) -> dict[str, str]:
        """Each is one or more lines."""
        costs = [
            f"{show(self.penalties[name])} for {name}" + f" (priority {rank})" * (rank != 0)
            for name, rank in sorted(
                self.wishes.items(), key=lambda item: (-item[1], -abs(self.penalties[item[0]]))
            )
        ]
        texts = [
            breach.text for _, breach in zip(range(_MOST_SHOWN), self.breaches(), strict=False)
        ]
        lines = {
            "rules": costs[:_MOST_RULES_SHOWN] + _more(len(costs) - _MOST_RULES_SHOWN, "penalties"),
            "broken": texts + _more(self.count - len(texts), "broken"),
        }
        return {
            name: "\n".join(printable(line).replace("\n", r"\n") for line in own)
            for name, own in lines.items()
            if own
        }

    def stored(self) -> dict[str, Any]:
        broken = list(map(tuple, self.broken))
        return {"penalties": self.penalties, "wishes": self.wishes, "broken": broken}

    @classmethod
    def from_stored(cls, state: dict[str, Any]) -> "RuleReport":
        broken = [Breach(*fields) for fields in state["broken"]]
        return cls(state["penalties"], state["wishes"], len(broken), broken.__iter__)


def _more(count: int, where: str) -> list[str]:
    return [f"and {count:,} more in .{where}"] * (count > 0)


def _can_cost(fields: dict[str, Any]) -> bool:
    penalties = (np.isfinite(fields.get(side, math.inf)).any() for side in ("under", "over"))
    return any(penalties) or "cost" in fields or len(fields.get("costs", ())) > 0


def report_on(built: Built, edges: Array) -> tuple[RuleReport, Array]:
    """Also gives what the rules of priority 0 add to the weights or costs of these edges."""
    stated = built.rules or StatedRules(built.graph, [])
    rules, scored = stated.rules, stated.engine.score(edges)
    penalties: dict[str, float] = {}
    for rule, total in zip(rules, scored["totals"], strict=True):
        penalties[rule.name] = plain_number(penalties.get(rule.name, 0) + total)
    priorities = [rule.fields.get("priority", 0) for rule in rules]
    wishes = {
        r.name: rank for r, rank in zip(rules, priorities, strict=True) if _can_cost(r.fields)
    }
    of_members = _member_breaches(built, edges)

    def breaches() -> Iterator[Breach]:
        yield from of_members
        yield from _rule_breaches(rules, scored)

    report = RuleReport(penalties, wishes, len(of_members) + len(scored["rule"]), breaches)
    added = np.array(scored["totals"])[np.array(priorities, int) == 0]
    return report, added if built.graph.has_costs else -added


def checked_solution(built: Built, given: Any, name: str) -> tuple[Built, Array]:
    """The problem with the caller's copies, and the edges for the caller's rows, if these keep all
    limits and all hard rules."""
    if built.copies is None and np.all(getattr(given, "copies", 1) == 1):
        edges = built.solution_edges(getattr(given, "indices", given), name)
    else:
        edges, counts = counted_edges(built, given, name)
        built = as_chosen(built, edges, counts)
        built.solution_edges(built.rows_of(edges), name)
    dearest = None if built.rules is None else next(report_on(built, edges)[0].breaches(), None)
    if dearest is not None and dearest.penalty == math.inf:
        raise InputError(f"{name} breaks a hard rule: {printable(dearest.text)}")
    return built, edges
