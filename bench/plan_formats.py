"""The formats of public planning problems, each stated as a table with rules. A plan's value is the
published objective, which is negated for teams."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from plan_instances import Stated, every, rule


def _sections(
    text: str, is_title: Callable[[str], bool], mark: str | None
) -> dict[str, list[list[str]]]:
    """The lines under each title, split into cells. Those above the first are under ""."""
    found, title = defaultdict(list), ""
    for line in map(str.strip, text.splitlines()):
        if is_title(line):
            title = line
        elif line and line[0] != "#":
            found[title].append(line.split(mark))
    return found


def roster(text: str) -> Stated:
    """Curtois and Qu's nurse rostering."""
    parts = _sections(text, lambda line: line.startswith("SECTION_"), ",")
    shifts, staff, cover = (parts[f"SECTION_{name}"] for name in ("SHIFTS", "STAFF", "COVER"))
    quotas = {}
    for nurse, listing, *_ in staff:
        for item in listing.split("|"):
            shift, most = item.split("=")
            quotas[nurse, shift] = int(most)
    longest, shortest, run, least_run, rest, weekends = (
        {line[0]: int(line[i]) for line in staff} for i in range(2, 8)
    )
    needed, under, over = ({(int(x[0]), x[1]): int(x[i]) for x in cover} for i in range(2, 5))
    likes, dislikes = (
        {(x[0], int(x[1]), x[2]): int(x[3]) for x in parts[f"SECTION_SHIFT_{name}_REQUESTS"]}
        for name in ("ON", "OFF")
    )
    leave = {line[0]: set(map(int, line[1:])) for line in parts["SECTION_DAYS_OFF"]}
    days = range(int(parts["SECTION_HORIZON"][0][0]))
    table = every(nurse=list(longest), day=days, shift=[line[0] for line in shifts])
    duties = list(table.itertuples(index=False, name=None))
    table["minutes"] = table["shift"].map({line[0]: int(line[1]) for line in shifts})
    table["week"], table["weekday"] = np.divmod(table["day"], 7)
    table["cost"] = [dislikes.get(duty, 0) for duty in duties]
    table = table[[quotas[n, s] > 0 and d not in leave.get(n, ()) for n, d, s in duties]]
    too_soon = [(line[0], x) for line in shifts for x in filter(None, line[2].split("|"))]
    return table.reset_index(drop=True), [
        rule("Count", per=["nurse", "day"], most=1),
        rule("Count", per=["nurse", "shift"], most=quotas),
        rule("Total", column="minutes", per="nurse", least=shortest, most=longest),
        rule("Runs", along="day", per="nurse", least=least_run, most=run, open_ends=True),
        rule("Gaps", along="day", per="nurse", least=rest),
        rule("Distinct", column="week", per="nurse", where={"weekday": [5, 6]}, most=weekends),
        rule("Succession", column="shift", along="day", per="nurse", forbid=too_soon),
        rule("Count", per=["day", "shift"], exactly=needed, under=under, over=over),
        rule("Count", per=["nurse", "day", "shift"], least=dict.fromkeys(likes, 1), under=likes),
    ]


def timetable(text: str) -> Stated:
    """The curriculum-based track of the International Timetabling Competition of 2007."""
    parts = _sections(text, lambda line: line.endswith(":") or line == "END.", None)
    head = {line[0]: line[-1] for line in parts[""]}
    courses = {line[0]: line for line in parts["COURSES:"]}
    seats = {room: int(count) for room, count in parts["ROOMS:"]}
    curricula: dict[str, list[str]] = {course: [] for course in courses}
    for name, _, *members in parts["CURRICULA:"]:
        for course in members:
            curricula[course].append(name)
    days, periods = range(int(head["Days:"])), range(int(head["Periods_per_day:"]))
    table = every(course=list(courses), day=days, period=periods, room=list(seats))
    barred = {(x[0], int(x[1]), int(x[2])) for x in parts["UNAVAILABILITY_CONSTRAINTS:"]}
    table = table[[row[:3] not in barred for row in table.itertuples(index=False)]].copy()
    table["teacher"] = [courses[course][1] for course in table["course"]]
    table["curricula"] = table["course"].map(curricula)
    lectures, spread, students = ({c: int(x[i]) for c, x in courses.items()} for i in range(2, 5))
    table["cost"] = (table["course"].map(students) - table["room"].map(seats)).clip(lower=0)
    return table.reset_index(drop=True), [
        rule("Count", per="course", exactly=lectures),
        *(
            rule("Count", per=[x, "day", "period"], most=1)
            for x in ("room", "teacher", "curricula")
        ),
        rule("Distinct", column="day", per="course", least=spread, under=5),
        rule("Distinct", column="room", per="course", most=1, over=1),
        rule("Runs", along="period", per=["curricula", "day"], least=2, under=2),
    ]


def teams(text: str) -> Stated:
    """MDGPLIB's most diverse groups."""
    first, rest = text.strip().split("\n", 1)
    people, count, _, *ends = first.split()
    least, most = ({team: int(ends[2 * team + i]) for team in range(int(count))} for i in (0, 1))
    triples = np.array(rest.split(), float).reshape(-1, 3).tolist()
    return every(person=range(int(people)), team=range(int(count)), cost=[0]), [
        rule("Count", per="person", exactly=1),
        rule("Count", per="team", least=least, most=most),
        rule(
            "Together",
            column="person",
            per="team",
            costs={(int(a), int(b)): -x for a, b, x in triples},
        ),
    ]


def pmedian(text: str) -> Stated:
    """OR-Library's capacitated p-median problem, whose distances are rounded down."""
    numbers = np.array(text.split(), int)
    (count, sites, room), points = numbers[2:5].tolist(), numbers[5:].reshape(-1, 4)
    table = every(customer=range(count), site=range(count))
    table["demand"] = points[table["customer"], 3]
    apart = points[table["customer"], 1:3] - points[table["site"], 1:3]
    table["cost"] = np.hypot(*apart.T).astype(int)
    return table, [
        rule("Count", per="customer", exactly=1),
        rule("Total", column="demand", per="site", most=room),
        rule("Distinct", column="site", most=sites),
    ]


def facility(text: str) -> Stated:
    """OR-Library's facility location without capacities."""
    cells = iter(text.split())
    sites, customers = int(next(cells)), int(next(cells))
    rents = {site: float((next(cells), next(cells))[1]) for site in range(sites)}
    table = every(customer=range(customers), site=range(sites))
    table["cost"] = [float(cell) for i, cell in enumerate(cells) if i % (sites + 1)]
    return table, [
        rule("Count", per="customer", exactly=1),
        rule("Opening", per="site", cost=rents),
    ]


def bins(text: str) -> Stated:
    """BPPLIB's bin packing, with a quarter more bins than the sizes would fill."""
    numbers = np.array(text.split(), int)
    room, sizes = int(numbers[1]), numbers[2:]
    table = every(item=range(len(sizes)), bin=range(math.ceil(1.25 * sizes.sum() / room)), cost=[0])
    return table.assign(size=sizes[table["item"]]), [
        rule("Count", per="item", exactly=1),
        rule("Total", column="size", per="bin", most=room),
        rule("Opening", per="bin", cost=1),
    ]


def colouring(text: str) -> Stated:
    """A DIMACS graph, which has 45 colours to choose from."""
    by_letter = defaultdict(list)
    for letter, *cells in filter(None, map(str.split, text.splitlines())):
        by_letter[letter].append(cells)
    edges = {(min(ends), max(ends)) for ends in np.array(by_letter["e"], int).tolist()}
    return every(node=range(1, int(by_letter["p"][0][1]) + 1), colour=range(45), cost=[0]), [
        rule("Count", per="node", exactly=1),
        rule("Together", column="node", per="colour", forbid=sorted(edges)),
        rule("Opening", per="colour", cost=1),
    ]


READERS = {f.__name__: f for f in (roster, timetable, teams, pmedian, facility, bins, colouring)}
