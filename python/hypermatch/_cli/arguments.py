"""The command's arguments and help."""

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

import hypermatch
from hypermatch import _core
from hypermatch._cli import commands, solve
from hypermatch._readers.registry import READERS
from hypermatch._run.methods import NAMES


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"hypermatch: error: {message} (see {self.prog} --help)\n")


def _add_input(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "file", metavar="FILE", help="the input, perhaps gzipped; - for standard input"
    )
    add = command.add_argument_group("what the input means").add_argument
    add(
        "--rules",
        metavar="FILE",
        help="a TOML file of rules, with a table such as [[Runs]] for each",
    )
    add(
        "--with",
        dest="joins",
        metavar="FILE",
        action="append",
        default=[],
        help="join this sheet on the columns that both have, or else make every combination "
        "(repeatable)",
    )
    add(
        "--columns",
        metavar="A,B,C",
        help="the columns of members, by name or 0-based position; room+day is one combined member "
        "(default: all that no other flag uses)",
    )
    add(
        "--split",
        metavar="COL|COL=MARK",
        action="append",
        help="this column's cells hold several members (repeatable)",
    )
    add(
        "--no-split",
        dest="split",
        action="store_const",
        const=[],
        help="no cell holds several members",
    )
    add(
        "--group",
        metavar="COL",
        help="rows with the same key in this column are chosen together",
    )
    add(
        "--weights",
        metavar="COL",
        help="the column whose total is made as large as possible; a tensor's is called 'value'",
    )
    add(
        "--costs",
        metavar="COL",
        help=(
            "the column whose total is made as small as possible; in a file of sets it is "
            "called 'weight'"
        ),
    )
    add("--fewest", action="store_true", help="every row costs 1, so choose as few as possible")
    add(
        "--matrix",
        choices=["costs", "weights"],
        help="the file is a matrix of costs or of weights, whose rows are assigned to its columns",
    )
    add(
        "--choices",
        metavar="PART=A,B,C",
        help=(
            "the columns A, B and C hold a first, second and third choice of PART; each "
            "filled cell becomes a row that costs its rank"
        ),
    )
    add(
        "--forbid",
        metavar="VALUE",
        action="append",
        help="rows or cells with this weight or cost are never chosen (repeatable)",
    )
    add(
        "--values",
        metavar="WORD=N,...",
        help="the numbers that words stand for, as in 'Yes=2,If need be=1,No='; none forbids",
    )
    add(
        "--no-weights",
        dest="weights",
        action="store_const",
        const=False,
        help="ignore the edge weights of a file of sets",
    )
    add(
        "--capacity",
        dest="capacities",
        metavar="N|COL=N",
        action="append",
        help="how often a member may be used, in all columns or in one (repeatable); N may be "
        "inf, or after COL= the column that holds it, or a file of labels and numbers; 'file' "
        "takes the vertex weights of hgr or hif",
    )
    add(
        "--minimum",
        dest="minimums",
        metavar="N|COL=N",
        action="append",
        help="how often a member must be used; it takes the same values as --capacity",
    )
    add(
        "--quantity",
        metavar="COL=AMOUNTS",
        action="append",
        help="each row uses as much of its member in COL as the column AMOUNTS says (repeatable)",
    )
    add(
        "--quantities",
        action="store_const",
        const=True,
        help="the amounts are in the data, as repeated members or as the values of mappings",
    )
    add(
        "--budget",
        dest="budgets",
        metavar="COL=N",
        action="append",
        help="the chosen rows add up to at most N in this column (repeatable)",
    )
    add(
        "--copies",
        metavar="N|COL",
        help="a row may be chosen up to N times, which may be inf, or as often as this column says",
    )
    some: dict[str, Any] = {"metavar": "COLS", "nargs": "?", "const": True}
    add(
        "--cover",
        **some,
        help="use these columns, or these members of sets, to their capacity, or at least once if "
        "that is inf (default: all)",
    )
    add(
        "--fill",
        **some,
        help=(
            "serve as many members as possible when not all can be served; it takes the same "
            "values as --cover"
        ),
    )
    add(
        "--no-fill",
        dest="fill",
        action="store_const",
        const=False,
        help=(
            "choose only rows that lower the total; by default, --costs alone serves as many "
            "members as possible"
        ),
    )
    add(
        "--include",
        metavar="I,J|COL=LABEL,...",
        action="append",
        help="these rows, counted from 0, must be chosen; or at least one row with these labels "
        "(repeatable)",
    )
    add(
        "--exclude",
        metavar="I,J|COL=LABEL,...",
        action="append",
        help="these rows must not be chosen, as in nurse=Ada,day=9 (repeatable)",
    )
    add(
        "--one-pool",
        action=argparse.BooleanOptionalAction,
        help="equal labels in different columns are the same member",
    )
    add(
        "--pool",
        metavar="A,B",
        dest="one_pool",
        help="equal labels in these columns are the same member",
    )
    add(
        "--missing",
        choices=["error", "absent", "skip"],
        default="error",
        help="a blank cell is an error (the default), no member, or a reason to skip its row",
    )
    add = command.add_argument_group("how the file is written (default: worked out)").add_argument
    add("--format", metavar="F", choices=list(READERS), help=", ".join(READERS))
    add("--header", action=argparse.BooleanOptionalAction, help="the first row names the columns")
    add("--delimiter", metavar="CHAR", help="the character between cells, or 'tab' or 'space'")
    add("--decimal", metavar="MARK", choices=[".", ","], help="the decimal mark of weights")
    add("--encoding", metavar="NAME", help="the encoding, such as utf-8 or cp1250")
    add("--sheet", metavar="NAME", help="the sheet of a workbook to read")
    add(
        "--no-layout",
        dest="layout",
        action="store_const",
        const=False,
        help="every line after the header is data, even units, totals and footnotes",
    )
    add("--skip", metavar="I,J", help="leave out these lines, counted from 1")


def _add_solve(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("solving").add_argument
    add(
        "--method",
        metavar="M",
        choices=NAMES,
        default="auto",
        help=", ".join(NAMES) + " (default: auto)",
    )
    add(
        "--time-limit",
        metavar="S",
        type=float,
        help="improve for this many seconds, or until proven",
    )
    add(
        "--seed",
        metavar="N",
        type=int,
        default=0,
        help="the seed of the random choices (default: 0)",
    )
    add(
        "--threads",
        metavar="N",
        type=int,
        help="how many threads to use (default: the CPUs available)",
    )
    add("--memory", metavar="SIZE", help="stream a table or tensor within this budget, such as 2GB")
    add("--best", metavar="K", type=int, help="give the K best matchings, in order")
    add("--keep", metavar="PLAN", help="change as few rows of this earlier plan as possible")
    add(
        "--change-penalty",
        metavar="N",
        type=float,
        help="with --keep, each row that is given up costs this much instead",
    )
    _add_output(command)


def _add_output(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("output").add_argument
    add(
        "--grid",
        metavar="A,B[=C]",
        help="show and write the plan with a line for each A, a column for each B, and C in the "
        "cells",
    )
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="write the chosen rows: .csv, .tsv, .parquet, .json or .xlsx; - for standard output",
    )
    add("--unmatched", metavar="FILE", help="write the members that are left out or short")
    add(
        "--guard-formulas",
        action="store_true",
        help="in CSV and TSV, put ' before labels that a spreadsheet would run",
    )
    add("--json", action="store_true", help="print the result as one JSON object")
    add(
        "--plot",
        metavar="IMAGE",
        help="draw the grid, or else value and bound over time: .png, .svg or .pdf",
    )


def _add_generate(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("family", choices=list(commands.FAMILIES))
    add("-n", type=int, help="vertices in each part (default: 1000; for t-ks 100)")
    add("-d", type=int, help="parts (default: 3)")
    add("-k", type=int, help="k-out: edges drawn by each vertex (default: 8)")
    add("-i", type=int, help="random, planted: edges for each of n (default: 3)")
    add("-t", type=int, help="t-ks: full rows and columns (default: 2)")
    add("--shape", metavar="A,B,C", help="skewed: the sizes of the parts")
    add("--entries", type=int, help="skewed: the number of edges")
    add("--exponent", type=float, help="skewed: the exponent of the power law (default: 1)")
    add("--head", type=float, help="skewed: the share of ranks where the law is flat (default: 0)")
    add("--seed", type=int, help="the seed of the random choices (default: 0)")
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="the file to write, in any format of convert (default: tns on standard output)",
    )


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="hypermatch",
        description="Choose groups that share no member: the most, the most valuable, or the "
        "cheapest that serve everyone.",
        epilog="example: hypermatch solve roster.csv --weights preference -o chosen.csv",
        allow_abbrev=False,
    )
    path = "AVX2" if _core.uses_avx2() else "plain"
    threads = (
        f"{_core.default_threads()} threads"
        if _core.HAS_OPENMP
        else "1 thread: built without OpenMP"
    )
    version = f"hypermatch {hypermatch.__version__} ({path}, {threads})"
    top.add_argument("--version", action="version", version=version)
    operands = {"verify": "FILE SOLUTION", "convert": "FILE OUT", "generate": "FAMILY"}
    operands["score"] = "FILE PLAN"
    subparsers = top.add_subparsers(required=True, metavar="COMMAND")

    def add(
        name: str, run: Callable[[argparse.Namespace], int], about: str, *examples: str
    ) -> argparse.ArgumentParser:
        epilog = "examples:\n" + "\n".join(f"  hypermatch {name} {example}" for example in examples)
        command = subparsers.add_parser(
            name,
            usage=f"hypermatch {name} {operands.get(name, 'FILE')} [options]",
            help=about,
            description=about,
            epilog=epilog,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        command.set_defaults(run=run)
        if name != "generate":
            _add_input(command)
        return command

    _add_solve(
        add(
            "solve",
            solve.run,
            "find a matching, and say how far from the best it can be",
            "roster.csv --weights preference --capacity nurse=2 -o chosen.csv",
            "roster.csv --costs pay --cover shift --capacity nurse=5 --minimum nurse=2",
            "offers.csv --costs fee --cover student --quantity tutor=hours --capacity tutor=10",
            "form.xlsx --choices project=first,second,third --capacity project=places.csv",
            "nurses.csv --with shifts.csv --rules rules.toml --grid nurse,day -o plan.xlsx",
            "teams.csv --one-pool --json",
            "large.tns.gz --memory 2GB --time-limit 600",
        )
    )
    command = add(
        "score",
        solve.score,
        "show what a plan costs, and which rules it breaks",
        "nurses.csv plan.xlsx --with shifts.csv --rules rules.toml",
    )
    command.add_argument("plan", metavar="PLAN", help="what solve writes with -o, perhaps edited")
    command.set_defaults(best=None)
    _add_output(command)
    command = add(
        "verify",
        commands.verify,
        "check that a solution is a matching",
        "roster.csv chosen.csv --weights preference --capacity nurse=2",
    )
    command.add_argument(
        "solution",
        metavar="SOLUTION",
        help="what solve writes with -o or --json, or a list of 0-based row positions",
    )
    add("info", commands.info, "show how a file is understood", "roster.csv --weights preference")
    _add_generate(
        add(
            "generate",
            commands.generate,
            "make a hypergraph of one of the paper's families",
            "k-out -n 10000 -k 8 -o 8out.tns",
            "skewed --shape 500,800,3000 --entries 100000",
        )
    )
    command = add(
        "convert",
        commands.convert,
        "write a hypergraph in another format",
        "roster.csv roster.hgr --weights preference",
    )
    command.add_argument(
        "output",
        metavar="OUT",
        help=".csv, .tsv, .parquet, .xlsx, .tns, .mtx, .npy, .hgr, .hif, .sets, .mps or .lp",
    )
    return top
