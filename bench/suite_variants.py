"""What the suite's problems gain from more cores, and what they lose by a budget.

With `--budget 1.1`, each row gets a random price, and their total is limited to that multiple of
what the plain answer spends. Without it, the problems that stay open are run on one thread and on
two, and the time on 16 is estimated. With a time limit, the work done in a second takes the place
of speed.
"""

import argparse
import math
from statistics import geometric_mean, median

from common import Rows, table
from suite import Build, Outcome, chosen_entries, common_arguments


def builds(given: argparse.Namespace, **settings: str) -> dict[str, Build]:
    options = {"time_limit": given.time_limit, "seed": given.seed, "threads": 2}
    own = {"HYPERMATCH_PARAMETERS": given.parameters} | settings
    both = {"this": Build(None, options, **own)}
    return both | ({"other": Build(given.against, options, **settings)} if given.against else {})


def speed(outcome: Outcome, timed: bool) -> float:
    work = sum(record["work"] for record in outcome.stats.get("ways", {}).values())
    seconds = outcome.seconds - outcome.stats.get("span_saving_seconds", 0)
    return float((work if timed else 1) / seconds)


def cores(given: argparse.Namespace) -> None:
    timed = given.time_limit is not None
    if timed and given.against:
        raise SystemExit("--against works only without a time limit")
    estimate = {"HYPERMATCH_SPAN": "1"}
    if timed:
        # One thread does the work of 16, so the search must end by its work and not by the clock.
        limit = f"most_work={1e9 * given.time_limit}"
        estimate["HYPERMATCH_PARAMETERS"] = ",".join(filter(None, [given.parameters, limit]))
        estimate["HYPERMATCH_WAYS"] = "-highs"
    real, estimating = builds(given), builds(given, **estimate)
    gains: list[list[float]] = []

    def rows() -> Rows:
        for entry in chosen_entries(given):
            twos = {name: build(entry) for name, build in real.items()}
            if any(two.proven for two in twos.values()):
                continue
            gains.append([])
            for name, two in twos.items():
                one = real[name](entry, threads=1)
                many = estimating[name](entry, threads=16, time_limit=3600 if timed else None)
                if not timed and not (one.cost, one.spent) == (two.cost, two.spent) == (
                    many.cost,
                    many.spent,
                ):
                    raise AssertionError(f"{entry.name}: the rows depend on the threads")
                gains[-1] += [speed(more, timed) / speed(one, timed) for more in (two, many)]
            yield [entry.name, *(f"{gain:.2f}" for gain in gains[-1])]
        for average in (geometric_mean, median):
            yield [
                average.__name__.replace("_", " "),
                *(f"{average(column):.2f}" for column in zip(*gains, strict=True)),
            ]

    header = [f"{name}, {count}" for name in real for count in ("2 threads", "estimate for 16")]
    table("suite on more cores", ["Input", *header], rows())


def budgets(given: argparse.Namespace) -> None:
    solvers = builds(given)

    def rows() -> Rows:
        for entry in chosen_entries(given):
            row = [entry.name]
            for build in solvers.values():
                plain = build(entry)
                limited = build(entry, math.floor(given.budget * plain.spent))
                dearer = (limited.cost - plain.cost) / max(abs(plain.cost), 1)
                row += [
                    f"{plain.cost:.7g}",
                    f"{dearer:+.2%}",
                    f"{limited.seconds / plain.seconds:.2f}",
                ]
            yield row

    header = [cell for name in solvers for cell in (name, "cost with a budget", "time ratio")]
    table("suite with a budget", ["Input", *header], rows())


if __name__ == "__main__":
    parser = common_arguments(__doc__)
    parser.add_argument("--budget", type=float, metavar="MULTIPLE")
    arguments = parser.parse_args()
    (cores if arguments.budget is None else budgets)(arguments)
