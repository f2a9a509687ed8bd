"""The commands other than `solve`."""

import argparse
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from hypermatch import generators
from hypermatch._api.hypergraph import Hypergraph
from hypermatch._api.score import scored
from hypermatch._base.errors import InputError, listing, show
from hypermatch._base.words import count, printable, typed
from hypermatch._cli.inputs import load, say_notes
from hypermatch._cli.solution import read_solution
from hypermatch._data.labels import Array
from hypermatch._report.breaches import checked_solution
from hypermatch._writers.atomic import check_destination
from hypermatch._writers.hypergraph import FORMATS, write_hypergraph
from hypermatch._writers.rows import output_format

FAMILIES: dict[str, tuple[Callable[..., Array], dict[str, Any]]] = {
    "k-out": (generators.k_out, {"n": 1000, "d": 3, "k": 8, "seed": 0}),
    "random": (generators.random, {"n": 1000, "d": 3, "i": 3, "seed": 0}),
    "planted": (generators.planted, {"n": 1000, "d": 3, "i": 3, "seed": 0}),
    "t-ks": (generators.t_ks, {"n": 100, "t": 2}),
    "t-rf": (generators.t_rf, {"n": 1000, "d": 3}),
    "skewed": (
        generators.skewed,
        {"shape": None, "entries": None, "exponent": 1.0, "head": 0.0, "seed": 0},
    ),
}


def verify(options: argparse.Namespace) -> int:
    built = load(options)
    built, edges = checked_solution(
        built, read_solution(options.solution, built.source), "the solution"
    )
    print(
        f"valid matching: {count(len(built.rows_of(edges)), 'row')}, value "
        f"{show(scored(built, edges).value)}"
    )
    return 0


def _spread(values: Array) -> str:
    if len(values) == 0:
        return "none"
    least, most = show(float(values.min())), show(float(values.max()))
    return least if least == most else f"{least} to {most} (mean {values.mean():,.4g})"


def info(options: argparse.Namespace) -> int:
    built = load(options)
    graph, members = built.graph, built.members
    offsets, pins, weights, capacities = graph.arrays()
    kind = "sets from one pool" if members.is_pool else f"a table of {len(members.names)} parts"
    lines = [
        f"read as   {kind}",
        f"rows      {graph.num_edges:,}, of size {_spread(np.diff(offsets))}",
        f"costs     {_spread(0 - weights)}" if graph.has_costs else f"weights   {_spread(weights)}",
        f"members   {graph.num_vertices:,}",
    ]
    lines += [f"rule      {rule.name}" for rule in built.rules.rules] if built.rules else []
    degrees = members.split(np.bincount(pins, minlength=graph.num_vertices))
    for name, labels, degree, capacity, minimum in zip(
        members.names,
        members.labels,
        degrees,
        members.split(members.in_units(capacities).astype(float)),
        members.split(members.in_units(graph.minimums()).astype(float)),
        strict=True,
    ):
        lines.append(
            f"  {'pool' if name is None else typed(name)}: {len(labels):,} members, such as "
            f"{listing(labels[:3].tolist()) or 'none'}; "
            f"in {_spread(degree)} rows; capacity {_spread(capacity)}"
            + f"; minimum {_spread(minimum)}"
            * graph.has_minimums
        )
    encoding = sys.stdout.encoding or "utf-8"
    print(printable("\n".join(lines)).encode(encoding, "backslashreplace").decode(encoding))
    return 0


def convert(options: argparse.Namespace) -> int:
    check_destination(options.output, options.file)
    output_format(options.output, FORMATS)
    say_notes(write_hypergraph(options.output, load(options)))
    return 0


def generate(options: argparse.Namespace) -> int:
    make, defaults = FAMILIES[options.family]
    flags = {name for _, names in FAMILIES.values() for name in names}
    arguments = defaults | {
        name: value for name in flags if (value := getattr(options, name)) is not None
    }
    if set(arguments) != set(defaults) or None in arguments.values():
        raise InputError(f"{options.family} takes {listing(defaults)}")
    if "shape" in arguments:
        sizes = arguments["shape"].split(",")
        arguments["shape"] = [int(size) if size.strip().isdecimal() else size for size in sizes]
    if options.output is not None:
        check_destination(options.output)
        kind = output_format(options.output, FORMATS)
    rows = make(**arguments)
    if options.output is None:
        np.savetxt(sys.stdout, rows + 1, fmt=" ".join(["%d"] * rows.shape[1]) + " 1.0")
    else:
        write_hypergraph(options.output, Hypergraph.from_tuples(rows + (kind != "npy"))._built)
    return 0
