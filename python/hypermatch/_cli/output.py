"""What `hypermatch solve` prints and writes."""

import argparse
import json
import math
import shutil
import sys
from dataclasses import dataclass
from typing import Any

from hypermatch._base.errors import InputError
from hypermatch._base.words import typed
from hypermatch._build.built import Built
from hypermatch._cli import plot, workbook
from hypermatch._cli.grid import Grid, as_lines
from hypermatch._data.sources import Records
from hypermatch._report.matching import Matching
from hypermatch._report.uncovered import Uncovered
from hypermatch._writers.atomic import check_destination
from hypermatch._writers.rows import flat, is_typed, output_format, write_rows

_SHOWN_ROWS = 10


@dataclass
class View:
    """With `--rules` or `--grid`, a plan is more than a list of rows."""

    built: Built
    grid: Grid | None

    @classmethod
    def of(cls, options: argparse.Namespace, built: Built) -> "View | None":
        is_plain = options.best is not None or (options.rules is None and options.grid is None)
        if options.grid is not None:
            built.refuse_copies("--grid")
        has_grid = not is_plain and built.copies is None
        return None if is_plain else cls(built, Grid.of(built, options.grid) if has_grid else None)


def check_outputs(options: argparse.Namespace) -> None:
    """Before the work, so that a long run does not end in a refusal."""
    paths = [path for path in (options.output, options.unmatched) if path is not None]
    if len(set(paths)) < len(paths) or (options.json and "-" in paths):
        raise InputError("-o, --unmatched and --json cannot write to the same place")
    for path in set(paths) - {"-"}:
        check_destination(path, options.file, *options.joins)
        output_format(path)
    if options.guard_formulas and not paths:
        raise InputError("--guard-formulas applies to the file written with -o")
    if options.plot is not None:
        check_destination(options.plot, options.file)
        plot.check(options.plot)


def _summary(matching: Matching) -> dict[str, Any]:
    fields = ["size", "weight", "value", "bound", "lower_bound", "upper_bound", "gap", "is_optimal"]
    fields += ["filled", "most_filled", "method", "seconds", "stats", "notes"]
    values = {name: getattr(matching, name) for name in fields}
    return {name: None if x in (math.inf, -math.inf) else x for name, x in values.items()} | {
        "num_edges": matching._origin.num_edges,
        "num_vertices": sum(matching._origin.members.sizes()),
        "indices": matching.indices.tolist(),
        **({} if matching._origin.copies is None else {"copies": matching.copies.tolist()}),
        **({} if matching._origin.report is None else _rules(matching)),
    }


def _rules(plan: Matching) -> dict[str, Any]:
    """A hard limit has no penalty here, as JSON has no infinity."""
    broken = [
        x._asdict()
        | {"group": typed(x.group), "penalty": x.penalty if x.penalty < math.inf else None}
        for x in plan.broken
    ]
    return {"penalties": plan.penalties, "broken": broken}


def _records(matchings: list[Matching], keeps_types: bool, with_rank: bool) -> Records:
    pieces = [matching._origin.records(keeps_types) for matching in matchings]
    names, columns = pieces[0]
    columns = [[cell for _, piece in pieces for cell in piece[j]] for j in range(len(columns))]
    if not with_rank:
        return names, columns
    ranks = [rank for rank, matching in enumerate(matchings, 1) for _ in range(matching.size)]
    return None if names is None else ["rank", *names], [ranks, *columns]


def _typed(name: Any) -> Any:
    return "+".join(map(str, name)) if isinstance(name, tuple) else name


def write_unmatched(
    options: argparse.Namespace, matching: Matching, error: Uncovered | None = None
) -> None:
    """The members that are unused or below their minimum, and after a failure its cause."""
    members, rows = matching._origin.members, []
    for name, loads in zip(members.names, matching._origin.loads(), strict=True):
        short, needed, exhausted = (
            {} if found is None else found if members.is_pool else found[name]
            for found in ((error.short, error.needed, error.exhausted) if error else [None] * 3)
        )
        cause = {"needed": set(needed), "exhausted": set(exhausted)}
        absent = {
            label: {"used": 0, "minimum": short[label], "capacity": None}
            for label in short
            if label not in loads
        }
        for label, load in (loads | absent).items():
            marks = " and ".join(mark for mark, labels in cause.items() if label in labels)
            if marks or load["used"] == 0 or load["used"] < load["minimum"]:
                capacity = None if load["capacity"] == math.inf else load["capacity"]
                rows.append(
                    [
                        _typed(name),
                        _typed(label),
                        load["used"],
                        load["minimum"],
                        capacity,
                        marks or None,
                    ]
                )
    header = ["column", "member", "used", "minimum", "capacity"] + ["cause"] * (error is not None)
    columns = [[row[j] for row in rows] for j in range(len(header))]
    write_rows(options.unmatched, (header, columns), options.guard_formulas)


def report_failure(options: argparse.Namespace, error: Uncovered) -> None:
    def keyed(found: Any) -> Any:
        if not isinstance(found, dict):
            return found
        return {str(_typed(key)): keyed(value) for key, value in found.items()}

    if options.json:
        fields = {
            name: keyed(getattr(error, name)) for name in ("proven", "needed", "exhausted", "short")
        }
        print(
            json.dumps({"error": str(error), **fields, "best": _summary(error.best)}, default=str)
        )
    if options.unmatched is not None:
        write_unmatched(options, error.best, error)


def _preview(matching: Matching) -> str:
    names, columns = matching._origin.records(count=_SHOWN_ROWS)
    cells = [
        [
            "".join(c if c.isprintable() else " " for c in str("" if flat(x) is None else flat(x)))[
                :40
            ]
            for x in [*(names or [])[j : j + 1], *column]
        ]
        for j, column in enumerate(columns)
    ]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in cells]
    width = max(shutil.get_terminal_size().columns, 40)
    lines = ["  ".join(row)[:width].rstrip() for row in zip(*padded, strict=True)]
    if matching.size > _SHOWN_ROWS:
        lines.append(f"... and {matching.size - _SHOWN_ROWS:,} more; write them all with -o")
    return "\n".join(lines) + "\n\n"


def report(options: argparse.Namespace, matchings: list[Matching], view: View | None) -> None:
    """The summary is printed even if a file cannot be written."""
    several, summaries = options.best is not None, list(map(_summary, matchings))
    grid = view.grid if view else None
    cells = grid.cells(matchings[0]) if grid and options.grid else None
    kind = options.output and ("csv" if options.output == "-" else output_format(options.output))
    try:
        if view is not None and kind == "xlsx":
            workbook.write(options.output, view.built, matchings[0], grid)
        elif cells is not None and kind in ("csv", "tsv"):
            columns = list(map(list, zip(*cells[1:], strict=True)))
            write_rows(options.output, (cells[0], columns), options.guard_formulas)
        elif options.output is not None:
            records = _records(matchings, is_typed(options.output), several)
            summary = {"results": summaries} if several else summaries[0]
            write_rows(options.output, records, options.guard_formulas, summary)
        if options.unmatched is not None:
            write_unmatched(options, matchings[0])
        if options.plot is not None and grid is not None:
            plot.draw_grid(options.plot, grid, matchings[0])
    finally:
        stream = sys.stderr if "-" in (options.output, options.unmatched) else sys.stdout
        shown = stream.isatty() and options.output is None and cells is None
        top = as_lines(cells) if cells is not None and options.output is None else ""
        text = (
            json.dumps(summaries if several else summaries[0])
            if options.json
            else top
            + "\n\n".join(
                (_preview(m) if shown and m.size else "") + f"rank   {rank}\n" * several + str(m)
                for rank, m in enumerate(matchings, 1)
            )
        )
        encoding = stream.encoding or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream)
