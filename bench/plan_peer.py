"""CP-SAT on the usual model of the rules that the benchmarks use.

It has a Boolean for each row, clauses for sequences, and an integer for what each wish lacks.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ortools.sat.python import cp_model

from plan_problem import Problem


def _plain(fraction: Any) -> Any:
    return (
        None
        if fraction is None
        else int(fraction)
        if fraction.denominator == 1
        else float(fraction)
    )


class _Trace(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[float, float]] = []

    def on_solution_callback(self) -> None:
        self.found.append((self.wall_time, self.objective_value))


class PeerModel:
    def __init__(self, problem: Problem) -> None:
        self.model = cp_model.CpModel()
        self._table = table = problem.stated[0]
        self._columns = {name: table[name].tolist() for name in table}
        self._rows = [self.model.new_bool_var("") for _ in range(len(table))]
        self._any: dict[tuple[int, ...], Any] = {}
        self._costs = [cost * x for cost, x in zip(table["cost"], self._rows, strict=True) if cost]
        for rule in problem.scorers:
            for key, rows in rule.groups.items():
                self._limits = list(map(_plain, rule.limits[key]))
                self._add(rule, [row["id"] for row in rows], _plain(rule.setting(key, "cost")))
        self.model.minimize(sum(self._costs))

    def start_from(self, chosen: Iterable[int]) -> None:
        wanted = set(chosen)
        for row, x in enumerate(self._rows):
            self.model.add_hint(x, row in wanted)

    def solve(
        self, seconds: float, seed: int
    ) -> tuple[list[int] | None, list[tuple[float, float]]]:
        """The rows, and the time and the cost of each plan that it found."""
        solver, trace = cp_model.CpSolver(), _Trace()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = 8  # with fewer, it leaves out most of its heuristics
        solver.parameters.random_seed = seed
        if solver.solve(self.model, trace) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, []
        return [row for row, x in enumerate(self._rows) if solver.value(x)], trace.found

    def _any_of(self, rows: Iterable[int]) -> Any:
        key = tuple(rows)
        if len(key) == 1:
            return self._rows[key[0]]
        if key not in self._any:
            self._any[key] = self.model.new_bool_var("")
            self.model.add_max_equality(self._any[key], [0, *(self._rows[row] for row in key)])
        return self._any[key]

    def _used(self, rows: list[int], *columns: str) -> dict[Any, Any]:
        found = defaultdict(list)
        for row in rows:
            labels = tuple(self._columns[column][row] for column in columns)
            found[labels if len(labels) > 1 else labels[0]].append(row)
        return {label: self._any_of(own) for label, own in found.items()}

    def _limit(self, number: Any, only_if: Any = True) -> None:
        least, most, under, over = self._limits
        for sign, limit, penalty in ((-1, least, under), (1, most, over)):
            if limit is None:
                continue
            slack = 0 if penalty is None else self.model.new_int_var(0, 10**6, "")
            self.model.add(sign * number - slack <= math.floor(sign * limit)).only_enforce_if(
                only_if
            )
            self._costs.append((penalty or 0) * slack)

    def _breach(self, literals: list[Any], penalty: float | None) -> None:
        clause = [~literal for literal in literals]
        if penalty is not None:
            clause.append(self.model.new_bool_var(""))
            self._costs.append(penalty * clause[-1])
        self.model.add_bool_or(clause)

    def _stretches(self, rule: Any, rows: list[int]) -> None:
        least, most, under, over = self._limits
        along, used = (
            self._table[rule.options.get("along")],
            self._used(rows, rule.options.get("along")),
        )
        busy = [used.get(step, self._any_of([])) for step in range(along.min(), along.max() + 1)]
        are_gaps = rule.kind == "Gaps"
        line = [~x for x in busy] if are_gaps else busy
        for start, length in itertools.product(range(len(line)), range(1, len(line) + 1)):
            end = start + length
            if end > len(line) or (length >= (least or 0) and (most is None or length <= most)):
                continue
            at_end = start == 0 or end == len(line)
            whole = line[start:end] + [
                ~x for x in line[max(start - 1, 0) : start] + line[end : end + 1]
            ]
            if length < (least or 0):
                if not (at_end and (are_gaps or rule.options.get("open_ends"))):
                    self._breach(whole, under and under * (least - length))
            elif are_gaps and not at_end:
                self._breach(whole, over and over * (length - most))
            elif not are_gaps and length == most + 1:
                self._breach(line[start:end], over)

    def _add(self, rule: Any, rows: list[int], cost: float | None) -> None:
        column = rule.options.get("column")
        if rule.kind == "Count":
            self._limit(sum(self._rows[row] for row in rows))
        elif rule.kind == "Total":
            self._limit(sum(self._columns[column][row] * self._rows[row] for row in rows))
        elif rule.kind == "Distinct":
            self._limit(sum(self._used(rows, column).values()))
        elif rule.kind in ("Runs", "Gaps"):
            self._stretches(rule, rows)
        elif rule.kind == "Opening":
            self._costs.append((cost or 0) * self._any_of(rows))
            self._limit(sum(self._rows[row] for row in rows), self._any_of(rows))
        elif rule.kind == "Succession":
            used = self._used(rows, rule.options.get("along"), column)
            for ((step, label), x), (a, b) in itertools.product(
                used.items(), rule.options.get("forbid")
            ):
                if label == a and (step + 1, b) in used:
                    self._breach([x, used[step + 1, b]], self._limits[3])
        elif rule.kind == "Together":
            used = self._used(rows, column)
            for a, b in rule.options.get("forbid", []):
                if a in used and b in used:
                    self._breach([used[a], used[b]], self._limits[3])
            for (a, b), price in rule.options.get("costs", {}).items():
                if a in used and b in used and price > 0:
                    self._breach([used[a], used[b]], price)
                elif a in used and b in used and price < 0:
                    both = self.model.new_bool_var("")
                    self.model.add_bool_and([used[a], used[b]]).only_enforce_if(both)
                    self._costs.append(price * both)
        else:
            raise NotImplementedError(rule.kind)
