"""What `hypermatch solve` prints and writes."""

import argparse
import json
import math
import shutil
import sys
from typing import Any

from hypermatch._cli import plot
from hypermatch._base.errors import InputError
from hypermatch._data.sources import Records
from hypermatch._report.matching import Matching
from hypermatch._writers.atomic import check_destination
from hypermatch._writers.rows import flat, is_typed, output_format, write_rows

_SHOWN_ROWS = 10


def check_outputs(options: argparse.Namespace) -> None:
    """Before the work, so that a long run does not end in a refusal."""
    paths = [path for path in (options.output, options.unmatched) if path is not None]
    if len(set(paths)) < len(paths) or (options.json and "-" in paths):
        raise InputError("-o, --unmatched and --json cannot write to the same place")
    for path in set(paths) - {"-"}:
        check_destination(path, options.file)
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
    }


def _records(matchings: list[Matching], typed: bool, with_rank: bool) -> Records:
    origins = [matching._origin for matching in matchings]
    pieces = [(o.source.typed_records if typed else o.source.records)(o.positions) for o in origins]
    names, columns = pieces[0]
    columns = [[cell for _, piece in pieces for cell in piece[j]] for j in range(len(columns))]
    if not with_rank:
        return names, columns
    ranks = [rank for rank, matching in enumerate(matchings, 1) for _ in range(matching.size)]
    return None if names is None else ["rank", *names], [ranks, *columns]


def write_unmatched(options: argparse.Namespace, matching: Matching, absent: Any = ()) -> None:
    """The members that are unused or below their minimum. `absent` are those in no row."""
    names = matching._origin.members.names
    rows = [
        [name, label, *load.values()]
        for name, loads in zip(names, matching._origin.loads(), strict=True)
        for label, load in loads.items()
        if load["used"] < max(load["minimum"], 1)
    ]
    rows += [[names[part], label, 0, least, None] for part, label, least in absent]
    for row in rows:
        row[:2] = ["+".join(map(str, x)) if isinstance(x, tuple) else x for x in row[:2]]
        row[4] = None if row[4] == math.inf else row[4]
    header = ["column", "member", "used", "minimum", "capacity"]
    columns = [[row[j] for row in rows] for j in range(len(header))]
    write_rows(options.unmatched, (header, columns), options.guard_formulas)


def _preview(matching: Matching) -> str:
    origin = matching._origin
    names, columns = origin.source.records(origin.positions[:_SHOWN_ROWS])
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


def report(options: argparse.Namespace, matchings: list[Matching]) -> None:
    """The summary is printed even if a file cannot be written."""
    several, summaries = options.best is not None, list(map(_summary, matchings))
    try:
        if options.output is not None:
            records = _records(matchings, is_typed(options.output), several)
            summary = {"results": summaries} if several else summaries[0]
            write_rows(options.output, records, options.guard_formulas, summary)
        if options.unmatched is not None:
            write_unmatched(options, matchings[0])
    finally:
        stream = sys.stderr if "-" in (options.output, options.unmatched) else sys.stdout
        shown = stream.isatty() and options.output is None
        text = (
            json.dumps(summaries if several else summaries[0])
            if options.json
            else "\n\n".join(
                (_preview(m) if shown and m.size else "") + f"rank   {rank}\n" * several + str(m)
                for rank, m in enumerate(matchings, 1)
            )
        )
        encoding = stream.encoding or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream)
