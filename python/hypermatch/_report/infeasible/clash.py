"""Which hard rules clash, and in which of their groups."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import listing
from hypermatch._base.words import count, option, printable
from hypermatch._build.built import NO_EDGES, Built
from hypermatch._build.rules.groups import group_key, group_words
from hypermatch._build.stated_rules import StatedRule, StatedRules
from hypermatch._data.labels import Array
from hypermatch._report.infeasible import words
from hypermatch._report.infeasible.conflict import Conflict, work_of
from hypermatch._report.infeasible.search import SubsystemSearch
from hypermatch._run.call import Run

_MOST_GROUPS = 4


@dataclass
class Clash:
    """No plan keeps all of these."""

    rules: dict[str, list[Any]] = field(default_factory=dict)
    needed: Array = field(default_factory=NO_EDGES.view)
    exhausted: Array = field(default_factory=NO_EDGES.view)
    """These two are members."""
    parts: list[str] = field(default_factory=list)

    def add(self, rule: StatedRule, groups: list[int]) -> None:
        keys = [group_key(rule.labels, rule.ids, group) for group in groups]
        self.rules.setdefault(rule.name, []).extend(keys)
        shown = [group_words(rule.per, key) for key in keys[:_MOST_GROUPS] if rule.per]
        shown += [count(len(keys) - _MOST_GROUPS, "more group")] * (len(keys) > _MOST_GROUPS)
        self.parts.append(rule.name + (f", for {'; '.join(shown)}" if shown else ""))

    def __str__(self) -> str:
        return "".join(f"\n  {printable(part)}" for part in self.parts)


def find_clash(built: Built, stated: StatedRules, outcome: _core.Outcome, run: Run) -> Clash:
    """The search for a cause among members runs on the lowered rules."""
    clash, graph = Clash(), built.graph
    lowered = _core.lower_hard_rules(graph, stated.engine, built.include, built.exclude)
    if lowered is None:
        for rule in stated.rules:
            if any(np.isinf(rule.fields.get(side, np.inf)).any() for side in ("under", "over")):
                clash.add(rule, list(range(rule.fields["groups"])))
        clash.needed = np.flatnonzero(graph.minimums())
        clash.exhausted, included = np.arange(graph.num_vertices), built.include
    else:
        whole, rules, groups = lowered
        search = SubsystemSearch(Conflict(whole, NO_EDGES, NO_EDGES), run, work_of(outcome))
        cause = search.find([], NO_EDGES)
        vertices = np.union1d(cause.needed, cause.exhausted)
        rules, groups = rules[vertices], groups[vertices]
        for number, rule in enumerate(stated.rules):
            if (rules == number).any():
                clash.add(rule, np.unique(groups[rules == number]).tolist())
        clash.needed = cause.needed[cause.needed < graph.num_vertices]
        # A helper's definition may repeat a member's capacity.
        repeated = groups[(rules == _core.MEMBER_ORIGIN) & (vertices >= graph.num_vertices)]
        clash.exhausted = np.union1d(
            cause.exhausted[cause.exhausted < graph.num_vertices], repeated
        )
        included = groups[rules == _core.INCLUDED_ORIGIN]
    for noun, own in (("minimum", clash.needed), ("capacity", clash.exhausted)):
        if len(own):
            clash.parts.append(f"the {noun} of {words.names_of(built.members, own)}")
    if len(included):
        rows = built.rows_of(included).tolist()
        clash.parts.append(f"{option('include')} of row{'s' * (len(rows) > 1)} {listing(rows, 8)}")
    return clash
