"""From a source and the caller's choices to the engine's hypergraph."""

import functools
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from hypermatch import _core
from hypermatch._base.errors import InputError, InputWarning
from hypermatch._base.options import Choices, is_on
from hypermatch._base.words import option
from hypermatch._build.built import Built
from hypermatch._build.conditions import restricted
from hypermatch._build.copies import with_copies
from hypermatch._build.limits import FromFile, Limits
from hypermatch._build.members import Members
from hypermatch._build.quantities import quantified
from hypermatch._build.rules.state import check_rules, with_rules
from hypermatch._build.selection import Selection, report_skipped, select, with_forbidden
from hypermatch._build.stated_rules import StatedRule, StatedRules
from hypermatch._build.table_edges import TableEdges
from hypermatch._build.usage import set_budgets, set_usage, table_budgets, table_usage
from hypermatch._build.warnings.slips import warn_if_nothing_to_gain, warn_if_quantities
from hypermatch._build.warnings.tables import (
    ignored_values,
    review_table,
    warn_if_categories_are_unserved,
)
from hypermatch._data.frames import is_instance
from hypermatch._data.labels import Array
from hypermatch._data.sources import Sets, Table
from hypermatch._data.weights import given_weights, set_values


def build(source: Table | Sets, choices: Choices) -> Built:
    built = _build(source, choices)
    built.rebuild = functools.partial(_build_quietly, source, choices)
    return restricted(built, choices.include, choices.exclude)


def _build_quietly(source: Table | Sets, choices: Choices) -> Built:
    """All that there was to say about the input has been said."""
    notes = list(source.notes)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        built = _build(source, choices)
    source.notes[:] = notes
    return built


def _build(source: Table | Sets, choices: Choices) -> Built:
    if isinstance(source, Sets):
        built = _build_sets(source, choices)
    elif choices.rules is not None:
        check_rules(choices)
        built = with_rules(_build_table(source, choices), source, choices)
    elif source.width == 0 and len(source) == 0:
        nothing = np.zeros(0, np.int64)
        built = Built(_core.Graph.from_tuples(nothing, [0]), Members([0], [nothing]), source)
        if choices.has_weight_vector():
            given_weights(choices.objective, 0, choices.noun)
        if is_on(choices.cover) and not isinstance(choices.cover, bool):
            # Without rows there are no columns, so these can only be labels.
            built.members = Members([None], [nothing])
            built.absent = Limits(built.members).apply(built.graph, choices)
    else:
        built = _build_table(source, choices)
    return with_copies(built, choices)


def _build_table(table: Table, choices: Choices) -> Built:
    selection = select(table, choices)
    parts, kept = selection.parts, selection.kept
    report_skipped(selection.skipped, len(table), table.notes)
    edges = TableEdges(table, selection, choices)
    graph, members = edges.graph, edges.members
    if selection.weights is not None:
        set_values(graph, selection.weights, choices.noun)
    limits = Limits(members, edges.family_of, edges.limits_in)
    if choices.has_amounts():
        usage = table_usage(table, edges, selection, choices)
        budgets = table_budgets(table, selection, choices)
        graph, members, absent = quantified(graph, usage, limits, budgets, choices)
    else:
        absent = limits.apply(graph, choices)
    if edges.offsets is not None and choices.quantities is None:
        warn_if_quantities(
            graph,
            members,
            edges.offsets,
            edges.pins,
            None,
            lambda edge: _holder(table, selection, edge),
        )
    if choices.rules is None:  # else they may say what seems to be lacking
        table.notes += ignored_values(table, choices)
        if parts:
            review_table(table, parts, edges.members, choices)
            warn_if_categories_are_unserved(table, parts, edges, limits, choices)
        warn_if_nothing_to_gain(graph, selection.weights)
    return Built(
        graph,
        members,
        table,
        kept,
        absent,
        groups=selection.groups,
        guessed_columns=choices.columns is None,
    )


def _holder(table: Table, selection: Selection, edge: int) -> str:
    if selection.groups is None:
        return f"row {edge if selection.kept is None else selection.kept[edge]}"
    row = int(np.argmax(selection.groups == edge))
    return f"the group of {table.where(row if selection.kept is None else selection.kept[row])}"


def _pool(sets: Sets, threads: int) -> tuple[_core.Graph, Members, Array]:
    """Members in no set come last."""
    column = sets.column()
    pins, (distinct,) = _core.compact(column.engine_codes(), threads)
    labels = column.decode(distinct)
    if sets.isolated is not None:
        labels = np.concatenate([labels, sets.isolated])
    return _core.Graph.from_csr(sets.offsets, pins, len(labels)), Members([None], [labels]), pins


def _build_sets(sets: Sets, choices: Choices) -> Built:
    for name in ("rules", "columns", "split", "group", "missing"):
        if name in choices.given():
            raise InputError(f"{option(name)} applies to tables, but this input is sets")
    if choices.one_pool is not None and not choices.is_one_pool():
        raise InputError(
            f"{option('one_pool', choices.one_pool)} applies to tables, but this input is sets"
        )
    graph, members, pins = _pool(sets, choices.threads)
    model = sets.model or {}
    choices = _with_model(model, choices) if model else choices
    values = _set_values(sets, choices)
    if values is not None:
        values = with_forbidden(given_weights(values, len(sets), choices.noun), choices)
        set_values(graph, values, choices.noun)
    if isinstance(choices.capacities, str) and choices.capacities == "file":
        if sets.vertex_weights is None:
            raise InputError(
                f"{option('capacities', 'file')} needs an hgr or hif file with vertex weights"
            )
        choices = choices.but(capacities=FromFile(sets.vertex_weights))
    if choices.has_amounts():
        usage, budgets = set_usage(sets, members, pins, choices), set_budgets(sets, values, choices)
        graph, members, absent = quantified(graph, usage, Limits(members), budgets, choices)
    else:
        absent = Limits(members).apply(graph, choices)
    if choices.quantities is None:
        # The signs and fractions of an incidence matrix may be directions and strengths.
        counts = sets.quantities
        counts = counts if counts is None or sets.originals is not None else np.abs(counts).clip(1)
        warn_if_quantities(graph, members, sets.offsets, pins, counts, "row {}".format)
    warn_if_nothing_to_gain(graph, None if model else values)
    built = Built(graph, members, sets, None, absent)
    if sets.signed is not None:
        built.rules = StatedRules(graph, [_signed_rule(sets.signed)])
    return built.restricted(model.get("include"), model.get("exclude"))


def _signed_rule(signed: dict[str, Any]) -> StatedRule:
    names, rows = signed["names"], signed["fields"]["rows"]
    fields = signed["fields"] | {"kind": "Total", "groups": len(names)}
    words = {"says": "adds up to {n}{limit}"}
    return StatedRule("constraints", fields, rows, ["row"], [names], [np.arange(len(names))], words)


def _with_model(model: dict[str, Any], choices: Choices) -> Choices:
    """What the caller gives overrules the file, but for fixed columns, which stay fixed."""
    implied = {
        name: FromFile(value) if isinstance(value, dict) else value for name, value in model.items()
    }
    if choices.quantities is not None and not choices.quantities and model.get("quantities"):
        raise InputError("this model has coefficients, which cannot be left out")
    if choices.objective is not None or choices.fewest:
        implied.pop("costs", None)
    given = {
        name: getattr(choices, name)
        for name in choices.given()
        if name not in ("include", "exclude")
    }
    return Choices(choices.threads, choices.forbid, **implied | given)


def _set_values(sets: Sets, choices: Choices) -> Any:
    given: Any = np.ones(len(sets)) if choices.fewest else choices.objective
    if given is None or given is False:
        return sets.weights if given is None else None
    if choices.weight_key() is not None:
        if given in ("weight", "cost") and sets.weights is not None:
            return sets.weights
        raise InputError(
            f"{option(f'{choices.noun}s', given)} names a column, but this input is sets; give "
            "one number a "
            "set, or 'weight' for those in a file"
        )
    if (
        is_instance(given, "pandas", "Series")
        and sets.names is not None
        and given.index.is_unique
        and set(sets.names) <= set(given.index)
        and not is_instance(given.index, "pandas", "RangeIndex")
    ):
        given = given.to_dict()
    if isinstance(given, Mapping):
        try:
            return [given[name] for name in sets.names or range(len(sets))]
        except KeyError as error:
            raise InputError(f"{choices.noun}s has no entry for the set {error}") from None
    return given
