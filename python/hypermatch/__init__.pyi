# Written by `python docs/generate`. Change the functions and `_base/options.py` instead.
#
# A type checker compares the values of a `**settings` dict with every parameter, and so refuses it.
# Each second overload accepts such a call, and no other, since nobody passes `_unpacked` by name.

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import IO, Any, Literal, overload

from hypermatch import generators as generators
from hypermatch import rules as rules
from hypermatch._api.exchanges import exchanges as exchanges
from hypermatch._api.hypergraph import Hypergraph as _Hypergraph
from hypermatch._api.linear_sum import linear_sum_assignment as linear_sum_assignment
from hypermatch._api.match_points import match_points as match_points
from hypermatch._api.relax import Relaxation as Relaxation
from hypermatch._api.scale import Scaling as Scaling
from hypermatch._api.scale import scale as scale
from hypermatch._base.errors import InputError as InputError
from hypermatch._base.errors import InputWarning as InputWarning
from hypermatch._base.options import Column, Limit, Rows, Values, Whom
from hypermatch._report.breaches import Breach as Breach
from hypermatch._report.matching import Matching as Matching
from hypermatch._report.searched import Exchanges as Exchanges
from hypermatch._report.searched import MatchedPoints as MatchedPoints
from hypermatch._report.uncovered import Uncovered as Uncovered
from hypermatch._report.what_if import WhatIf as WhatIf
from hypermatch._run.call import Callback
from hypermatch._run.call import Progress as Progress
from hypermatch._run.methods import BipartiteReduction as BipartiteReduction
from hypermatch._run.methods import Exactness, Method
from hypermatch._run.methods import Greedy as Greedy
from hypermatch._run.methods import KarpSipser as KarpSipser
from hypermatch._run.methods import KarpSipserMindegree as KarpSipserMindegree
from hypermatch._run.methods import KarpSipserScaling as KarpSipserScaling
from hypermatch._run.methods import LocalSearch as LocalSearch

__version__: str
__all__ = [
    "BipartiteReduction",
    "Breach",
    "Exchanges",
    "Greedy",
    "Hypergraph",
    "InputError",
    "InputWarning",
    "KarpSipser",
    "KarpSipserMindegree",
    "KarpSipserScaling",
    "LocalSearch",
    "MatchedPoints",
    "Matching",
    "Progress",
    "Relaxation",
    "Scaling",
    "Uncovered",
    "WhatIf",
    "assign",
    "exchanges",
    "generators",
    "linear_sum_assignment",
    "match_points",
    "ranked",
    "read",
    "relax",
    "rules",
    "scale",
    "score",
    "solve",
    "verify",
]

class Hypergraph(_Hypergraph):
    """Candidate groups with their values and limits, checked and ready to be solved often.

    Make one with `from_tuples`, `from_sets`, `from_csr`, `from_incidence` or `hypermatch.read`.
    Building takes linear time. It keeps a reference to the data, to give back the chosen rows.
    """
    @overload
    @classmethod
    def from_tuples(
        cls,
        rows: Any,
        *,
        weights: Values = None,
        costs: Values = None,
        fewest: bool = False,
        capacities: Limit = None,
        minimums: Limit = None,
        cover: Whom = None,
        fill: Whom = None,
        quantities: bool | Mapping[Any, Any] | None = None,
        budgets: Mapping[Any, float] | None = None,
        copies: float | Values | Mapping[Any, float] = None,
        include: Rows | Mapping[Any, Any] = None,
        exclude: Rows | Mapping[Any, Any] = None,
        rules: Iterable[Any] | None = None,
        columns: Column | Iterable[Any] | None = None,
        split: bool | Column | Iterable[Any] | None = None,
        group: Column | list[Any] | None = None,
        one_pool: bool | Collection[Any] | None = None,
        values: Mapping[Any, float | None] | None = None,
        missing: Literal["error", "skip", "absent"] = "error",
    ) -> Hypergraph:
        """A table in which each column is a part: 7 in one column is not 7 in another.

        Args:
            rows: An `(m, d)` array, a data frame, a sparse tensor, or tuples, lists or dicts.
            weights: What each row is worth; the total is made as large as possible. Give one number
                for each row, or the name or position of a column. For a sparse tensor that column
                is "value". For sets you can also give a dict by name, or the name of an edge
                attribute. A weight of `-inf` forbids its row.
            costs: What each row costs; the total is made as small as possible. Give it as you would
                give `weights`, and instead of them. A cost of `inf` forbids its row.
            fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
            capacities: How often each member may be used, which is once by default. One number, or
                `math.inf`, applies to all. For sets, give a dict from label to number, or an array
                if the members are its positions. For a table, give a dict from column to a number,
                to a dict by label, or to the name of the column that holds the limits. The key
                `...` stands for all others.
            minimums: How often each member must be used, which is 0 by default. It takes the same
                values as `capacities`.
            cover: The members that must be used up to their capacity, or at least once if that is
                infinite. True means all of them. You can also list columns of a table, or labels of
                sets, or give a dict from column to labels.
            fill: Serves as many members as possible when not all can be served, and only then looks
                at the value. It takes the same values as `cover`. It is True by default if you give
                `costs` without `cover` or `minimums`. Members with quantities count only if you
                name them.
            quantities: How much of a member a row uses, where that is not 1. For a table, give a
                dict from a column of members to the column, or the array, of the amounts. True
                takes the amounts from the data: from the values of mappings, from repeated members,
                or from an incidence matrix. The capacities and minimums of such members are amounts
                too.
            budgets: A dict from a column of numbers to the most that the chosen rows may add up to
                there. The column may also be the weights or costs, which for sets is "weight" or
                "cost".
            copies: How often a row may be chosen, which is once by default. Give one number or
                `math.inf` for all, one for each row, the name of a column, or for sets a dict by
                name. Each copy has the row's weight or cost, and uses its members.
            include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
                column to labels asks for at least one such row.
            exclude: The rows that must not be chosen, in the same forms as `include`.
            rules: A list of rules from `hypermatch.rules`, which say what the chosen rows must or
                should look like. With rules, no column is a member unless `columns` names it, and
                there is no fill unless you ask for one. If you give neither weights nor costs, and
                a lower limit asks for rows, the rows are free and the penalties are made least.
            columns: The columns that hold members, by name or by position from 0. By default these
                are all columns that no other option uses. A tuple of columns is one combined
                member, such as a room on a day.
            split: The columns whose cells hold several members, as a list or as text with a
                separator. A dict from column to separator names the separator too. False says that
                there are none.
            group: A column, or a tuple of columns. Rows with the same key there are chosen
                together. Their weight counts once, and so does each of their members.
            one_pool: True if equal labels in different columns are the same member, or a list of
                the columns in which they are. By default they are not, with a warning if it looks
                as though they should be.
            values: A dict that gives the words in the column of weights or costs their numbers, as
                in `{"Yes": 2, "If need be": 1, "No": None}`. None forbids the row. Case does not
                matter, and a word that is not listed is refused.
            missing: What a blank cell means. By default it is an error. With "absent" it is no
                member, and its row stays. With "skip" its row is left out.

        >>> Hypergraph.from_tuples([("ann", "mon"), ("bob", "mon")]).num_vertices
        3
        """
    @overload
    @classmethod
    def from_tuples(cls, rows: Any, *, _unpacked: Any, **_options: Any) -> Hypergraph: ...
    @overload
    @classmethod
    def from_sets(
        cls,
        sets: Any,
        *,
        weights: Values = None,
        costs: Values = None,
        fewest: bool = False,
        capacities: Limit = None,
        minimums: Limit = None,
        cover: Whom = None,
        fill: Whom = None,
        quantities: bool | Mapping[Any, Any] | None = None,
        budgets: Mapping[Any, float] | None = None,
        copies: float | Values | Mapping[Any, float] = None,
        include: Rows | Mapping[Any, Any] = None,
        exclude: Rows | Mapping[Any, Any] = None,
    ) -> Hypergraph:
        """Groups of any sizes, whose members come from one pool.

        Args:
            sets: Collections of labels, a dict of named ones, a networkx or rustworkx graph, or
                an XGI or HyperNetX hypergraph.
            weights: What each row is worth; the total is made as large as possible. Give one number
                for each row, or the name or position of a column. For a sparse tensor that column
                is "value". For sets you can also give a dict by name, or the name of an edge
                attribute. A weight of `-inf` forbids its row.
            costs: What each row costs; the total is made as small as possible. Give it as you would
                give `weights`, and instead of them. A cost of `inf` forbids its row.
            fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
            capacities: How often each member may be used, which is once by default. One number, or
                `math.inf`, applies to all. For sets, give a dict from label to number, or an array
                if the members are its positions. For a table, give a dict from column to a number,
                to a dict by label, or to the name of the column that holds the limits. The key
                `...` stands for all others.
            minimums: How often each member must be used, which is 0 by default. It takes the same
                values as `capacities`.
            cover: The members that must be used up to their capacity, or at least once if that is
                infinite. True means all of them. You can also list columns of a table, or labels of
                sets, or give a dict from column to labels.
            fill: Serves as many members as possible when not all can be served, and only then looks
                at the value. It takes the same values as `cover`. It is True by default if you give
                `costs` without `cover` or `minimums`. Members with quantities count only if you
                name them.
            quantities: How much of a member a row uses, where that is not 1. For a table, give a
                dict from a column of members to the column, or the array, of the amounts. True
                takes the amounts from the data: from the values of mappings, from repeated members,
                or from an incidence matrix. The capacities and minimums of such members are amounts
                too.
            budgets: A dict from a column of numbers to the most that the chosen rows may add up to
                there. The column may also be the weights or costs, which for sets is "weight" or
                "cost".
            copies: How often a row may be chosen, which is once by default. Give one number or
                `math.inf` for all, one for each row, the name of a column, or for sets a dict by
                name. Each copy has the row's weight or cost, and uses its members.
            include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
                column to labels asks for at least one such row.
            exclude: The rows that must not be chosen, in the same forms as `include`.

        >>> Hypergraph.from_sets([["ann", "bob"], ["bob"]]).num_vertices
        2
        """
    @overload
    @classmethod
    def from_sets(cls, sets: Any, *, _unpacked: Any, **_options: Any) -> Hypergraph: ...
    @overload
    @classmethod
    def from_csr(
        cls,
        offsets: Any,
        vertices: Any,
        *,
        weights: Values = None,
        costs: Values = None,
        fewest: bool = False,
        capacities: Limit = None,
        minimums: Limit = None,
        cover: Whom = None,
        fill: Whom = None,
        quantities: bool | Mapping[Any, Any] | None = None,
        budgets: Mapping[Any, float] | None = None,
        copies: float | Values | Mapping[Any, float] = None,
        include: Rows | Mapping[Any, Any] = None,
        exclude: Rows | Mapping[Any, Any] = None,
    ) -> Hypergraph:
        """Sets, of which number e is `vertices[offsets[e]:offsets[e + 1]]`.

        Args:
            offsets: Where each set starts in `vertices`, and then where the last one ends.
            vertices: The members of all sets, one set after another.
            weights: What each row is worth; the total is made as large as possible. Give one number
                for each row, or the name or position of a column. For a sparse tensor that column
                is "value". For sets you can also give a dict by name, or the name of an edge
                attribute. A weight of `-inf` forbids its row.
            costs: What each row costs; the total is made as small as possible. Give it as you would
                give `weights`, and instead of them. A cost of `inf` forbids its row.
            fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
            capacities: How often each member may be used, which is once by default. One number, or
                `math.inf`, applies to all. For sets, give a dict from label to number, or an array
                if the members are its positions. For a table, give a dict from column to a number,
                to a dict by label, or to the name of the column that holds the limits. The key
                `...` stands for all others.
            minimums: How often each member must be used, which is 0 by default. It takes the same
                values as `capacities`.
            cover: The members that must be used up to their capacity, or at least once if that is
                infinite. True means all of them. You can also list columns of a table, or labels of
                sets, or give a dict from column to labels.
            fill: Serves as many members as possible when not all can be served, and only then looks
                at the value. It takes the same values as `cover`. It is True by default if you give
                `costs` without `cover` or `minimums`. Members with quantities count only if you
                name them.
            quantities: How much of a member a row uses, where that is not 1. For a table, give a
                dict from a column of members to the column, or the array, of the amounts. True
                takes the amounts from the data: from the values of mappings, from repeated members,
                or from an incidence matrix. The capacities and minimums of such members are amounts
                too.
            budgets: A dict from a column of numbers to the most that the chosen rows may add up to
                there. The column may also be the weights or costs, which for sets is "weight" or
                "cost".
            copies: How often a row may be chosen, which is once by default. Give one number or
                `math.inf` for all, one for each row, the name of a column, or for sets a dict by
                name. Each copy has the row's weight or cost, and uses its members.
            include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
                column to labels asks for at least one such row.
            exclude: The rows that must not be chosen, in the same forms as `include`.

        >>> Hypergraph.from_csr([0, 2, 3], [7, 8, 8]).num_edges
        2
        """
    @overload
    @classmethod
    def from_csr(
        cls, offsets: Any, vertices: Any, *, _unpacked: Any, **_options: Any
    ) -> Hypergraph: ...
    @overload
    @classmethod
    def from_incidence(
        cls,
        matrix: Any,
        *,
        edges: Literal["columns", "rows"] = "columns",
        weights: Values = None,
        costs: Values = None,
        fewest: bool = False,
        capacities: Limit = None,
        minimums: Limit = None,
        cover: Whom = None,
        fill: Whom = None,
        quantities: bool | Mapping[Any, Any] | None = None,
        budgets: Mapping[Any, float] | None = None,
        copies: float | Values | Mapping[Any, float] = None,
        include: Rows | Mapping[Any, Any] = None,
        exclude: Rows | Mapping[Any, Any] = None,
    ) -> Hypergraph:
        """Sets from a sparse or dense matrix whose nonzeros say which vertex is in which edge.

        Args:
            matrix: A numpy or SciPy matrix. Its values count only with `quantities=True`.
            edges: Whether the matrix has a column or a row for each edge.
            weights: What each row is worth; the total is made as large as possible. Give one number
                for each row, or the name or position of a column. For a sparse tensor that column
                is "value". For sets you can also give a dict by name, or the name of an edge
                attribute. A weight of `-inf` forbids its row.
            costs: What each row costs; the total is made as small as possible. Give it as you would
                give `weights`, and instead of them. A cost of `inf` forbids its row.
            fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
            capacities: How often each member may be used, which is once by default. One number, or
                `math.inf`, applies to all. For sets, give a dict from label to number, or an array
                if the members are its positions. For a table, give a dict from column to a number,
                to a dict by label, or to the name of the column that holds the limits. The key
                `...` stands for all others.
            minimums: How often each member must be used, which is 0 by default. It takes the same
                values as `capacities`.
            cover: The members that must be used up to their capacity, or at least once if that is
                infinite. True means all of them. You can also list columns of a table, or labels of
                sets, or give a dict from column to labels.
            fill: Serves as many members as possible when not all can be served, and only then looks
                at the value. It takes the same values as `cover`. It is True by default if you give
                `costs` without `cover` or `minimums`. Members with quantities count only if you
                name them.
            quantities: How much of a member a row uses, where that is not 1. For a table, give a
                dict from a column of members to the column, or the array, of the amounts. True
                takes the amounts from the data: from the values of mappings, from repeated members,
                or from an incidence matrix. The capacities and minimums of such members are amounts
                too.
            budgets: A dict from a column of numbers to the most that the chosen rows may add up to
                there. The column may also be the weights or costs, which for sets is "weight" or
                "cost".
            copies: How often a row may be chosen, which is once by default. Give one number or
                `math.inf` for all, one for each row, the name of a column, or for sets a dict by
                name. Each copy has the row's weight or cost, and uses its members.
            include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
                column to labels asks for at least one such row.
            exclude: The rows that must not be chosen, in the same forms as `include`.

        >>> Hypergraph.from_incidence([[1, 0], [1, 1], [0, 1]]).num_edges
        2
        """
    @overload
    @classmethod
    def from_incidence(cls, matrix: Any, *, _unpacked: Any, **_options: Any) -> Hypergraph: ...

@overload
def solve(
    data: Any,
    *,
    method: Method = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Matching | Iterable[int] | None = None,
    callback: Callback | None = None,
    progress: bool = False,
    memory: int | str | None = None,
    weights: Values = None,
    costs: Values = None,
    fewest: bool = False,
    capacities: Limit = None,
    minimums: Limit = None,
    cover: Whom = None,
    fill: Whom = None,
    quantities: bool | Mapping[Any, Any] | None = None,
    budgets: Mapping[Any, float] | None = None,
    copies: float | Values | Mapping[Any, float] = None,
    include: Rows | Mapping[Any, Any] = None,
    exclude: Rows | Mapping[Any, Any] = None,
    rules: Iterable[Any] | None = None,
    columns: Column | Iterable[Any] | None = None,
    split: bool | Column | Iterable[Any] | None = None,
    group: Column | list[Any] | None = None,
    one_pool: bool | Collection[Any] | None = None,
    values: Mapping[Any, float | None] | None = None,
    missing: Literal["error", "skip", "absent"] = "error",
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layout: bool | None = None,
    skip: Collection[int] | None = None,
) -> Matching:
    """Choose the most rows, the most valuable, or the cheapest that serve everyone.

    No member is used beyond its capacity, and the result's bounds are always true. Without
    `time_limit` the work is near linear in the input, and the same input and seed give the same
    rows with any number of threads.

    Args:
        data: A `Hypergraph`, anything that `Hypergraph.from_tuples` takes, a list or dict of sets,
            a networkx or rustworkx graph, an XGI or HyperNetX hypergraph, a Dask DataFrame, or the
            path of a file.
        method: "auto" gives a good answer quickly, and "exact" goes on until it has a proof. You
            can also name one of the paper's heuristics, or give its settings, such as
            `KarpSipser(runs=10)`.
        time_limit: The seconds to go on improving, counted from the call. The run ends sooner only
            with a proof.
        seed: The seed of all random choices.
        threads: How many threads to use. By default that is OMP_NUM_THREADS, or else the number of
            CPUs that the process may use.
        initial: A matching to start from, or its row positions. The result is never worse. It may
            break hard rules, and is then only a hint.
        callback: A function that gets a `Progress` for each better value or bound. If it returns
            True, the run stops.
        progress: Whether to show the best value and bound live, on a terminal or in a notebook.
        memory: Streams a file within this much memory, given in bytes or as in "2GB".
        weights: What each row is worth; the total is made as large as possible. Give one number
            for each row, or the name or position of a column. For a sparse tensor that column
            is "value". For sets you can also give a dict by name, or the name of an edge
            attribute. A weight of `-inf` forbids its row.
        costs: What each row costs; the total is made as small as possible. Give it as you would
            give `weights`, and instead of them. A cost of `inf` forbids its row.
        fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
        capacities: How often each member may be used, which is once by default. One number, or
            `math.inf`, applies to all. For sets, give a dict from label to number, or an array
            if the members are its positions. For a table, give a dict from column to a number,
            to a dict by label, or to the name of the column that holds the limits. The key
            `...` stands for all others.
        minimums: How often each member must be used, which is 0 by default. It takes the same
            values as `capacities`.
        cover: The members that must be used up to their capacity, or at least once if that is
            infinite. True means all of them. You can also list columns of a table, or labels of
            sets, or give a dict from column to labels.
        fill: Serves as many members as possible when not all can be served, and only then looks
            at the value. It takes the same values as `cover`. It is True by default if you give
            `costs` without `cover` or `minimums`. Members with quantities count only if you
            name them.
        quantities: How much of a member a row uses, where that is not 1. For a table, give a
            dict from a column of members to the column, or the array, of the amounts. True
            takes the amounts from the data: from the values of mappings, from repeated members,
            or from an incidence matrix. The capacities and minimums of such members are amounts
            too.
        budgets: A dict from a column of numbers to the most that the chosen rows may add up to
            there. The column may also be the weights or costs, which for sets is "weight" or
            "cost".
        copies: How often a row may be chosen, which is once by default. Give one number or
            `math.inf` for all, one for each row, the name of a column, or for sets a dict by
            name. Each copy has the row's weight or cost, and uses its members.
        include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
            column to labels asks for at least one such row.
        exclude: The rows that must not be chosen, in the same forms as `include`.
        rules: A list of rules from `hypermatch.rules`, which say what the chosen rows must or
            should look like. With rules, no column is a member unless `columns` names it, and
            there is no fill unless you ask for one. If you give neither weights nor costs, and
            a lower limit asks for rows, the rows are free and the penalties are made least.
        columns: The columns that hold members, by name or by position from 0. By default these
            are all columns that no other option uses. A tuple of columns is one combined
            member, such as a room on a day.
        split: The columns whose cells hold several members, as a list or as text with a
            separator. A dict from column to separator names the separator too. False says that
            there are none.
        group: A column, or a tuple of columns. Rows with the same key there are chosen
            together. Their weight counts once, and so does each of their members.
        one_pool: True if equal labels in different columns are the same member, or a list of
            the columns in which they are. By default they are not, with a warning if it looks
            as though they should be.
        values: A dict that gives the words in the column of weights or costs their numbers, as
            in `{"Yes": 2, "If need be": 1, "No": None}`. None forbids the row. Case does not
            matter, and a word that is not listed is refused.
        missing: What a blank cell means. By default it is an error. With "absent" it is no
            member, and its row stays. With "skip" its row is left out.
        format: The format of a file, if it cannot be told from its name and content: "table",
            "xlsx", "parquet", "npy", "json", "tns", "mtx", "hgr", "hif", "sets", "orlib",
            "scp", "rail", "cats", "dimacs", "mps" or "lp".
        header: Whether a file's first row names the columns.
        delimiter: What separates the cells of a file; " " means any run of blanks.
        decimal: The decimal mark in a file's numbers.
        encoding: The encoding of a text file, such as "cp1250".
        sheet: The name of the sheet to read from a workbook.
        layout: False takes every line after the header as data, even one that looks like units,
            a total or a footnote.
        skip: The lines of a file, or the rows of a sheet, to leave out. They count from 1.

    Raises:
        Uncovered: No matching was found that meets `cover`, `minimums` and the hard rules.

    >>> solve([("ann", "mon"), ("ann", "tue"), ("bob", "mon")]).rows
    [('ann', 'tue'), ('bob', 'mon')]
    >>> solve([{1, 2}, {3}, {1}, {2, 3}], costs=[5, 1, 2, 3], cover=True).value
    5
    """

@overload
def solve(data: Any, *, _unpacked: Any, **_options: Any) -> Matching: ...
@overload
def ranked(
    data: Any,
    *,
    method: Exactness = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Matching | Iterable[int] | None = None,
    callback: Callback | None = None,
    progress: bool = False,
    memory: int | str | None = None,
    weights: Values = None,
    costs: Values = None,
    fewest: bool = False,
    capacities: Limit = None,
    minimums: Limit = None,
    cover: Whom = None,
    fill: Whom = None,
    quantities: bool | Mapping[Any, Any] | None = None,
    budgets: Mapping[Any, float] | None = None,
    copies: float | Values | Mapping[Any, float] = None,
    include: Rows | Mapping[Any, Any] = None,
    exclude: Rows | Mapping[Any, Any] = None,
    rules: Iterable[Any] | None = None,
    columns: Column | Iterable[Any] | None = None,
    split: bool | Column | Iterable[Any] | None = None,
    group: Column | list[Any] | None = None,
    one_pool: bool | Collection[Any] | None = None,
    values: Mapping[Any, float | None] | None = None,
    missing: Literal["error", "skip", "absent"] = "error",
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layout: bool | None = None,
    skip: Collection[int] | None = None,
) -> Iterator[Matching]:
    """Yield the best matching, the second best, and so on, until there are no more.

    They are distinct sets of rows, maximal or not; with a fill, only the fullest count. Each is
    found when it is asked for. Its `bound` holds for all that have not been yielded before it, and
    `is_optimal` says whether it is proven to be the next.

    Args:
        data, seed, threads: As in `solve`.
        method: "auto" or "exact".
        time_limit: Seconds for each result.
        initial, callback, progress: As in `solve`, for the first result.
        memory: Is refused, as the input is solved many times.
        weights: What each row is worth; the total is made as large as possible. Give one number
            for each row, or the name or position of a column. For a sparse tensor that column
            is "value". For sets you can also give a dict by name, or the name of an edge
            attribute. A weight of `-inf` forbids its row.
        costs: What each row costs; the total is made as small as possible. Give it as you would
            give `weights`, and instead of them. A cost of `inf` forbids its row.
        fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
        capacities: How often each member may be used, which is once by default. One number, or
            `math.inf`, applies to all. For sets, give a dict from label to number, or an array
            if the members are its positions. For a table, give a dict from column to a number,
            to a dict by label, or to the name of the column that holds the limits. The key
            `...` stands for all others.
        minimums: How often each member must be used, which is 0 by default. It takes the same
            values as `capacities`.
        cover: The members that must be used up to their capacity, or at least once if that is
            infinite. True means all of them. You can also list columns of a table, or labels of
            sets, or give a dict from column to labels.
        fill: Serves as many members as possible when not all can be served, and only then looks
            at the value. It takes the same values as `cover`. It is True by default if you give
            `costs` without `cover` or `minimums`. Members with quantities count only if you
            name them.
        quantities: How much of a member a row uses, where that is not 1. For a table, give a
            dict from a column of members to the column, or the array, of the amounts. True
            takes the amounts from the data: from the values of mappings, from repeated members,
            or from an incidence matrix. The capacities and minimums of such members are amounts
            too.
        budgets: A dict from a column of numbers to the most that the chosen rows may add up to
            there. The column may also be the weights or costs, which for sets is "weight" or
            "cost".
        copies: How often a row may be chosen, which is once by default. Give one number or
            `math.inf` for all, one for each row, the name of a column, or for sets a dict by
            name. Each copy has the row's weight or cost, and uses its members.
        include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
            column to labels asks for at least one such row.
        exclude: The rows that must not be chosen, in the same forms as `include`.
        rules: A list of rules from `hypermatch.rules`, which say what the chosen rows must or
            should look like. With rules, no column is a member unless `columns` names it, and
            there is no fill unless you ask for one. If you give neither weights nor costs, and
            a lower limit asks for rows, the rows are free and the penalties are made least.
        columns: The columns that hold members, by name or by position from 0. By default these
            are all columns that no other option uses. A tuple of columns is one combined
            member, such as a room on a day.
        split: The columns whose cells hold several members, as a list or as text with a
            separator. A dict from column to separator names the separator too. False says that
            there are none.
        group: A column, or a tuple of columns. Rows with the same key there are chosen
            together. Their weight counts once, and so does each of their members.
        one_pool: True if equal labels in different columns are the same member, or a list of
            the columns in which they are. By default they are not, with a warning if it looks
            as though they should be.
        values: A dict that gives the words in the column of weights or costs their numbers, as
            in `{"Yes": 2, "If need be": 1, "No": None}`. None forbids the row. Case does not
            matter, and a word that is not listed is refused.
        missing: What a blank cell means. By default it is an error. With "absent" it is no
            member, and its row stays. With "skip" its row is left out.
        format: The format of a file, if it cannot be told from its name and content: "table",
            "xlsx", "parquet", "npy", "json", "tns", "mtx", "hgr", "hif", "sets", "orlib",
            "scp", "rail", "cats", "dimacs", "mps" or "lp".
        header: Whether a file's first row names the columns.
        delimiter: What separates the cells of a file; " " means any run of blanks.
        decimal: The decimal mark in a file's numbers.
        encoding: The encoding of a text file, such as "cp1250".
        sheet: The name of the sheet to read from a workbook.
        layout: False takes every line after the header as data, even one that looks like units,
            a total or a footnote.
        skip: The lines of a file, or the rows of a sheet, to leave out. They count from 1.

    >>> [m.value for m in ranked([{1, 2}, {2, 3}, {3, 4}], weights=[2, 3, 2])]
    [4, 3, 2, 2, 0]
    """

@overload
def ranked(data: Any, *, _unpacked: Any, **_options: Any) -> Iterator[Matching]: ...
@overload
def relax(
    data: Any,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    weights: Values = None,
    costs: Values = None,
    fewest: bool = False,
    capacities: Limit = None,
    minimums: Limit = None,
    cover: Whom = None,
    fill: Whom = None,
    quantities: bool | Mapping[Any, Any] | None = None,
    budgets: Mapping[Any, float] | None = None,
    copies: float | Values | Mapping[Any, float] = None,
    include: Rows | Mapping[Any, Any] = None,
    exclude: Rows | Mapping[Any, Any] = None,
    rules: Iterable[Any] | None = None,
    columns: Column | Iterable[Any] | None = None,
    split: bool | Column | Iterable[Any] | None = None,
    group: Column | list[Any] | None = None,
    one_pool: bool | Collection[Any] | None = None,
    values: Mapping[Any, float | None] | None = None,
    missing: Literal["error", "skip", "absent"] = "error",
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layout: bool | None = None,
    skip: Collection[int] | None = None,
) -> Relaxation:
    """Solve the linear relaxation of the input as it is given, without any reduction.

    Args:
        data, time_limit, threads: As in `solve`.
        weights: What each row is worth; the total is made as large as possible. Give one number
            for each row, or the name or position of a column. For a sparse tensor that column
            is "value". For sets you can also give a dict by name, or the name of an edge
            attribute. A weight of `-inf` forbids its row.
        costs: What each row costs; the total is made as small as possible. Give it as you would
            give `weights`, and instead of them. A cost of `inf` forbids its row.
        fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
        capacities: How often each member may be used, which is once by default. One number, or
            `math.inf`, applies to all. For sets, give a dict from label to number, or an array
            if the members are its positions. For a table, give a dict from column to a number,
            to a dict by label, or to the name of the column that holds the limits. The key
            `...` stands for all others.
        minimums: How often each member must be used, which is 0 by default. It takes the same
            values as `capacities`.
        cover: The members that must be used up to their capacity, or at least once if that is
            infinite. True means all of them. You can also list columns of a table, or labels of
            sets, or give a dict from column to labels.
        fill: Serves as many members as possible when not all can be served, and only then looks
            at the value. It takes the same values as `cover`. It is True by default if you give
            `costs` without `cover` or `minimums`. Members with quantities count only if you
            name them.
        quantities: How much of a member a row uses, where that is not 1. For a table, give a
            dict from a column of members to the column, or the array, of the amounts. True
            takes the amounts from the data: from the values of mappings, from repeated members,
            or from an incidence matrix. The capacities and minimums of such members are amounts
            too.
        budgets: A dict from a column of numbers to the most that the chosen rows may add up to
            there. The column may also be the weights or costs, which for sets is "weight" or
            "cost".
        copies: How often a row may be chosen, which is once by default. Give one number or
            `math.inf` for all, one for each row, the name of a column, or for sets a dict by
            name. Each copy has the row's weight or cost, and uses its members.
        include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
            column to labels asks for at least one such row.
        exclude: The rows that must not be chosen, in the same forms as `include`.
        rules: A list of rules from `hypermatch.rules`, which say what the chosen rows must or
            should look like. With rules, no column is a member unless `columns` names it, and
            there is no fill unless you ask for one. If you give neither weights nor costs, and
            a lower limit asks for rows, the rows are free and the penalties are made least.
        columns: The columns that hold members, by name or by position from 0. By default these
            are all columns that no other option uses. A tuple of columns is one combined
            member, such as a room on a day.
        split: The columns whose cells hold several members, as a list or as text with a
            separator. A dict from column to separator names the separator too. False says that
            there are none.
        group: A column, or a tuple of columns. Rows with the same key there are chosen
            together. Their weight counts once, and so does each of their members.
        one_pool: True if equal labels in different columns are the same member, or a list of
            the columns in which they are. By default they are not, with a warning if it looks
            as though they should be.
        values: A dict that gives the words in the column of weights or costs their numbers, as
            in `{"Yes": 2, "If need be": 1, "No": None}`. None forbids the row. Case does not
            matter, and a word that is not listed is refused.
        missing: What a blank cell means. By default it is an error. With "absent" it is no
            member, and its row stays. With "skip" its row is left out.
        format: The format of a file, if it cannot be told from its name and content: "table",
            "xlsx", "parquet", "npy", "json", "tns", "mtx", "hgr", "hif", "sets", "orlib",
            "scp", "rail", "cats", "dimacs", "mps" or "lp".
        header: Whether a file's first row names the columns.
        delimiter: What separates the cells of a file; " " means any run of blanks.
        decimal: The decimal mark in a file's numbers.
        encoding: The encoding of a text file, such as "cp1250".
        sheet: The name of the sheet to read from a workbook.
        layout: False takes every line after the header as data, even one that looks like units,
            a total or a footnote.
        skip: The lines of a file, or the rows of a sheet, to leave out. They count from 1.

    Raises:
        Uncovered: Not even fractions can meet `cover` and `minimums`.

    >>> relax([{1, 2}, {2, 3}, {3, 1}]).fractions.tolist()
    [0.5, 0.5, 0.5]
    """

@overload
def relax(data: Any, *, _unpacked: Any, **_options: Any) -> Relaxation: ...
@overload
def verify(
    data: Any,
    indices: Matching | Iterable[int],
    *,
    weights: Values = None,
    costs: Values = None,
    fewest: bool = False,
    capacities: Limit = None,
    minimums: Limit = None,
    cover: Whom = None,
    fill: Whom = None,
    quantities: bool | Mapping[Any, Any] | None = None,
    budgets: Mapping[Any, float] | None = None,
    copies: float | Values | Mapping[Any, float] = None,
    include: Rows | Mapping[Any, Any] = None,
    exclude: Rows | Mapping[Any, Any] = None,
    rules: Iterable[Any] | None = None,
    columns: Column | Iterable[Any] | None = None,
    split: bool | Column | Iterable[Any] | None = None,
    group: Column | list[Any] | None = None,
    one_pool: bool | Collection[Any] | None = None,
    values: Mapping[Any, float | None] | None = None,
    missing: Literal["error", "skip", "absent"] = "error",
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layout: bool | None = None,
    skip: Collection[int] | None = None,
) -> None:
    """Raise `InputError`, naming the fault, unless the rows at `indices` keep all hard limits.

    `data` is a `Hypergraph`, or raw input with the options that `solve` was given for it. The check
    takes linear time.

    Args:
        data: As in `solve`.
        indices: A matching, or the positions of the chosen rows, each once for each copy.
        weights: What each row is worth; the total is made as large as possible. Give one number
            for each row, or the name or position of a column. For a sparse tensor that column
            is "value". For sets you can also give a dict by name, or the name of an edge
            attribute. A weight of `-inf` forbids its row.
        costs: What each row costs; the total is made as small as possible. Give it as you would
            give `weights`, and instead of them. A cost of `inf` forbids its row.
        fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
        capacities: How often each member may be used, which is once by default. One number, or
            `math.inf`, applies to all. For sets, give a dict from label to number, or an array
            if the members are its positions. For a table, give a dict from column to a number,
            to a dict by label, or to the name of the column that holds the limits. The key
            `...` stands for all others.
        minimums: How often each member must be used, which is 0 by default. It takes the same
            values as `capacities`.
        cover: The members that must be used up to their capacity, or at least once if that is
            infinite. True means all of them. You can also list columns of a table, or labels of
            sets, or give a dict from column to labels.
        fill: Serves as many members as possible when not all can be served, and only then looks
            at the value. It takes the same values as `cover`. It is True by default if you give
            `costs` without `cover` or `minimums`. Members with quantities count only if you
            name them.
        quantities: How much of a member a row uses, where that is not 1. For a table, give a
            dict from a column of members to the column, or the array, of the amounts. True
            takes the amounts from the data: from the values of mappings, from repeated members,
            or from an incidence matrix. The capacities and minimums of such members are amounts
            too.
        budgets: A dict from a column of numbers to the most that the chosen rows may add up to
            there. The column may also be the weights or costs, which for sets is "weight" or
            "cost".
        copies: How often a row may be chosen, which is once by default. Give one number or
            `math.inf` for all, one for each row, the name of a column, or for sets a dict by
            name. Each copy has the row's weight or cost, and uses its members.
        include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
            column to labels asks for at least one such row.
        exclude: The rows that must not be chosen, in the same forms as `include`.
        rules: A list of rules from `hypermatch.rules`, which say what the chosen rows must or
            should look like. With rules, no column is a member unless `columns` names it, and
            there is no fill unless you ask for one. If you give neither weights nor costs, and
            a lower limit asks for rows, the rows are free and the penalties are made least.
        columns: The columns that hold members, by name or by position from 0. By default these
            are all columns that no other option uses. A tuple of columns is one combined
            member, such as a room on a day.
        split: The columns whose cells hold several members, as a list or as text with a
            separator. A dict from column to separator names the separator too. False says that
            there are none.
        group: A column, or a tuple of columns. Rows with the same key there are chosen
            together. Their weight counts once, and so does each of their members.
        one_pool: True if equal labels in different columns are the same member, or a list of
            the columns in which they are. By default they are not, with a warning if it looks
            as though they should be.
        values: A dict that gives the words in the column of weights or costs their numbers, as
            in `{"Yes": 2, "If need be": 1, "No": None}`. None forbids the row. Case does not
            matter, and a word that is not listed is refused.
        missing: What a blank cell means. By default it is an error. With "absent" it is no
            member, and its row stays. With "skip" its row is left out.
        format: The format of a file, if it cannot be told from its name and content: "table",
            "xlsx", "parquet", "npy", "json", "tns", "mtx", "hgr", "hif", "sets", "orlib",
            "scp", "rail", "cats", "dimacs", "mps" or "lp".
        header: Whether a file's first row names the columns.
        delimiter: What separates the cells of a file; " " means any run of blanks.
        decimal: The decimal mark in a file's numbers.
        encoding: The encoding of a text file, such as "cp1250".
        sheet: The name of the sheet to read from a workbook.
        layout: False takes every line after the header as data, even one that looks like units,
            a total or a footnote.
        skip: The lines of a file, or the rows of a sheet, to leave out. They count from 1.

    >>> verify([("ann", "mon"), ("ann", "tue")], [0, 1], capacities={0: 2})
    """

@overload
def verify(
    data: Any, indices: Matching | Iterable[int], *, _unpacked: Any, **_options: Any
) -> None: ...
@overload
def score(
    rows: Any,
    chosen: Matching | Rows,
    *,
    weights: Values = None,
    costs: Values = None,
    fewest: bool = False,
    capacities: Limit = None,
    minimums: Limit = None,
    cover: Whom = None,
    fill: Whom = None,
    quantities: bool | Mapping[Any, Any] | None = None,
    budgets: Mapping[Any, float] | None = None,
    copies: float | Values | Mapping[Any, float] = None,
    include: Rows | Mapping[Any, Any] = None,
    exclude: Rows | Mapping[Any, Any] = None,
    rules: Iterable[Any] | None = None,
    columns: Column | Iterable[Any] | None = None,
    split: bool | Column | Iterable[Any] | None = None,
    group: Column | list[Any] | None = None,
    one_pool: bool | Collection[Any] | None = None,
    values: Mapping[Any, float | None] | None = None,
    missing: Literal["error", "skip", "absent"] = "error",
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layout: bool | None = None,
    skip: Collection[int] | None = None,
) -> Matching:
    """Work out the value, the `penalties` and the `broken` rules of any plan, valid or not.

    The result has no bound. Hard limits that the plan breaks come first in `broken`, and add
    nothing to the value.

    Args:
        rows: As `data` in `solve`.
        chosen: A result, a boolean mask, or the positions of the chosen rows, each once for each
            copy.
        weights: What each row is worth; the total is made as large as possible. Give one number
            for each row, or the name or position of a column. For a sparse tensor that column
            is "value". For sets you can also give a dict by name, or the name of an edge
            attribute. A weight of `-inf` forbids its row.
        costs: What each row costs; the total is made as small as possible. Give it as you would
            give `weights`, and instead of them. A cost of `inf` forbids its row.
        fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
        capacities: How often each member may be used, which is once by default. One number, or
            `math.inf`, applies to all. For sets, give a dict from label to number, or an array
            if the members are its positions. For a table, give a dict from column to a number,
            to a dict by label, or to the name of the column that holds the limits. The key
            `...` stands for all others.
        minimums: How often each member must be used, which is 0 by default. It takes the same
            values as `capacities`.
        cover: The members that must be used up to their capacity, or at least once if that is
            infinite. True means all of them. You can also list columns of a table, or labels of
            sets, or give a dict from column to labels.
        fill: Serves as many members as possible when not all can be served, and only then looks
            at the value. It takes the same values as `cover`. It is True by default if you give
            `costs` without `cover` or `minimums`. Members with quantities count only if you
            name them.
        quantities: How much of a member a row uses, where that is not 1. For a table, give a
            dict from a column of members to the column, or the array, of the amounts. True
            takes the amounts from the data: from the values of mappings, from repeated members,
            or from an incidence matrix. The capacities and minimums of such members are amounts
            too.
        budgets: A dict from a column of numbers to the most that the chosen rows may add up to
            there. The column may also be the weights or costs, which for sets is "weight" or
            "cost".
        copies: How often a row may be chosen, which is once by default. Give one number or
            `math.inf` for all, one for each row, the name of a column, or for sets a dict by
            name. Each copy has the row's weight or cost, and uses its members.
        include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
            column to labels asks for at least one such row.
        exclude: The rows that must not be chosen, in the same forms as `include`.
        rules: A list of rules from `hypermatch.rules`, which say what the chosen rows must or
            should look like. With rules, no column is a member unless `columns` names it, and
            there is no fill unless you ask for one. If you give neither weights nor costs, and
            a lower limit asks for rows, the rows are free and the penalties are made least.
        columns: The columns that hold members, by name or by position from 0. By default these
            are all columns that no other option uses. A tuple of columns is one combined
            member, such as a room on a day.
        split: The columns whose cells hold several members, as a list or as text with a
            separator. A dict from column to separator names the separator too. False says that
            there are none.
        group: A column, or a tuple of columns. Rows with the same key there are chosen
            together. Their weight counts once, and so does each of their members.
        one_pool: True if equal labels in different columns are the same member, or a list of
            the columns in which they are. By default they are not, with a warning if it looks
            as though they should be.
        values: A dict that gives the words in the column of weights or costs their numbers, as
            in `{"Yes": 2, "If need be": 1, "No": None}`. None forbids the row. Case does not
            matter, and a word that is not listed is refused.
        missing: What a blank cell means. By default it is an error. With "absent" it is no
            member, and its row stays. With "skip" its row is left out.
        format: The format of a file, if it cannot be told from its name and content: "table",
            "xlsx", "parquet", "npy", "json", "tns", "mtx", "hgr", "hif", "sets", "orlib",
            "scp", "rail", "cats", "dimacs", "mps" or "lp".
        header: Whether a file's first row names the columns.
        delimiter: What separates the cells of a file; " " means any run of blanks.
        decimal: The decimal mark in a file's numbers.
        encoding: The encoding of a text file, such as "cp1250".
        sheet: The name of the sheet to read from a workbook.
        layout: False takes every line after the header as data, even one that looks like units,
            a total or a footnote.
        skip: The lines of a file, or the rows of a sheet, to leave out. They count from 1.

    >>> shifts = [("ann", 1), ("ann", 2), ("bob", 2)]
    >>> score(shifts, [0, 1], costs=[3, 3, 5], rules=[rules.Count(per=0, most=1, over=10)]).value
    16
    """

@overload
def score(rows: Any, chosen: Matching | Rows, *, _unpacked: Any, **_options: Any) -> Matching: ...
@overload
def assign(
    array: Any,
    *,
    maximize: bool = False,
    fill: bool = True,
    capacities: Limit = None,
    minimums: Limit = None,
    quantities: Mapping[Any, Any] | None = None,
    method: Exactness = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Matching | Iterable[int] | None = None,
    callback: Callback | None = None,
    progress: bool = False,
) -> Matching:
    """Choose as many cells as can be, no two with the same index on any axis, at least cost.

    A large array is read where it lies, without listing its cells. `indices` are positions in the
    flattened array, and `rows` is a `(k, axes)` array of coordinates; for a data frame, it is a
    frame of row label, column label and value.

    Args:
        array: Numbers on two or more axes, of any lengths. NaN and masked cells are forbidden.
        maximize: Whether the cells are weights instead of costs.
        fill: With False, only cells that pay are taken: positive ones with `maximize`, and else
            negative ones. Subtract a threshold from the cells to leave poor pairs unmatched.
        capacities: How often an index may be used: an integer, or a dict from axis to an integer,
            an array or `{label: integer}`.
        minimums: How often an index must be used. It takes the same values as `capacities`.
        quantities: A dict from an axis to an array that broadcasts to the shape of `array`. A cell
            uses that much of its index on the axis, whose limits are then amounts too.
        method: "auto" or "exact".
        time_limit, seed, threads, initial, callback, progress: As in `solve`.

    >>> assign([[4, 1, 3], [2, 7, 5], [3, 2, 8]]).rows.tolist()
    [[0, 2], [1, 0], [2, 1]]
    """

@overload
def assign(array: Any, *, _unpacked: Any, **_options: Any) -> Matching: ...
@overload
def read(
    path: str | os.PathLike[str] | IO[Any],
    *,
    threads: int | None = None,
    weights: Values = None,
    costs: Values = None,
    fewest: bool = False,
    capacities: Limit = None,
    minimums: Limit = None,
    cover: Whom = None,
    fill: Whom = None,
    quantities: bool | Mapping[Any, Any] | None = None,
    budgets: Mapping[Any, float] | None = None,
    copies: float | Values | Mapping[Any, float] = None,
    include: Rows | Mapping[Any, Any] = None,
    exclude: Rows | Mapping[Any, Any] = None,
    rules: Iterable[Any] | None = None,
    columns: Column | Iterable[Any] | None = None,
    split: bool | Column | Iterable[Any] | None = None,
    group: Column | list[Any] | None = None,
    one_pool: bool | Collection[Any] | None = None,
    values: Mapping[Any, float | None] | None = None,
    missing: Literal["error", "skip", "absent"] = "error",
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layout: bool | None = None,
    skip: Collection[int] | None = None,
) -> Hypergraph:
    """Read a hypergraph from a file, gzipped or not. Any guess is listed in its `notes`.

    Edge weights in a file of sets are used unless `weights=False`; its vertex weights become
    capacities with `capacities="file"`.

    Args:
        path: A path, "-" for standard input, or an open file.
        threads: As in `solve`.
        weights: What each row is worth; the total is made as large as possible. Give one number
            for each row, or the name or position of a column. For a sparse tensor that column
            is "value". For sets you can also give a dict by name, or the name of an edge
            attribute. A weight of `-inf` forbids its row.
        costs: What each row costs; the total is made as small as possible. Give it as you would
            give `weights`, and instead of them. A cost of `inf` forbids its row.
        fewest: Give every row a cost of 1, so that as few rows as possible are chosen.
        capacities: How often each member may be used, which is once by default. One number, or
            `math.inf`, applies to all. For sets, give a dict from label to number, or an array
            if the members are its positions. For a table, give a dict from column to a number,
            to a dict by label, or to the name of the column that holds the limits. The key
            `...` stands for all others.
        minimums: How often each member must be used, which is 0 by default. It takes the same
            values as `capacities`.
        cover: The members that must be used up to their capacity, or at least once if that is
            infinite. True means all of them. You can also list columns of a table, or labels of
            sets, or give a dict from column to labels.
        fill: Serves as many members as possible when not all can be served, and only then looks
            at the value. It takes the same values as `cover`. It is True by default if you give
            `costs` without `cover` or `minimums`. Members with quantities count only if you
            name them.
        quantities: How much of a member a row uses, where that is not 1. For a table, give a
            dict from a column of members to the column, or the array, of the amounts. True
            takes the amounts from the data: from the values of mappings, from repeated members,
            or from an incidence matrix. The capacities and minimums of such members are amounts
            too.
        budgets: A dict from a column of numbers to the most that the chosen rows may add up to
            there. The column may also be the weights or costs, which for sets is "weight" or
            "cost".
        copies: How often a row may be chosen, which is once by default. Give one number or
            `math.inf` for all, one for each row, the name of a column, or for sets a dict by
            name. Each copy has the row's weight or cost, and uses its members.
        include: The rows that must be chosen, as positions or as a boolean mask. A dict from a
            column to labels asks for at least one such row.
        exclude: The rows that must not be chosen, in the same forms as `include`.
        rules: A list of rules from `hypermatch.rules`, which say what the chosen rows must or
            should look like. With rules, no column is a member unless `columns` names it, and
            there is no fill unless you ask for one. If you give neither weights nor costs, and
            a lower limit asks for rows, the rows are free and the penalties are made least.
        columns: The columns that hold members, by name or by position from 0. By default these
            are all columns that no other option uses. A tuple of columns is one combined
            member, such as a room on a day.
        split: The columns whose cells hold several members, as a list or as text with a
            separator. A dict from column to separator names the separator too. False says that
            there are none.
        group: A column, or a tuple of columns. Rows with the same key there are chosen
            together. Their weight counts once, and so does each of their members.
        one_pool: True if equal labels in different columns are the same member, or a list of
            the columns in which they are. By default they are not, with a warning if it looks
            as though they should be.
        values: A dict that gives the words in the column of weights or costs their numbers, as
            in `{"Yes": 2, "If need be": 1, "No": None}`. None forbids the row. Case does not
            matter, and a word that is not listed is refused.
        missing: What a blank cell means. By default it is an error. With "absent" it is no
            member, and its row stays. With "skip" its row is left out.
        format: The format of a file, if it cannot be told from its name and content: "table",
            "xlsx", "parquet", "npy", "json", "tns", "mtx", "hgr", "hif", "sets", "orlib",
            "scp", "rail", "cats", "dimacs", "mps" or "lp".
        header: Whether a file's first row names the columns.
        delimiter: What separates the cells of a file; " " means any run of blanks.
        decimal: The decimal mark in a file's numbers.
        encoding: The encoding of a text file, such as "cp1250".
        sheet: The name of the sheet to read from a workbook.
        layout: False takes every line after the header as data, even one that looks like units,
            a total or a footnote.
        skip: The lines of a file, or the rows of a sheet, to leave out. They count from 1.

    >>> read("docs/examples/bids.csv", split=["items"], weights="price").num_edges
    6
    """

@overload
def read(
    path: str | os.PathLike[str] | IO[Any], *, _unpacked: Any, **_options: Any
) -> Hypergraph: ...
