"""Generated planning jobs without rules, for the suite. The solver was not tuned on these."""

import itertools
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree


@dataclass
class Job:
    """A row is its members, or a dict of their amounts. A capacity is 1 unless it is listed."""

    sets: list[Any]
    costs: NDArray[Any]
    minimums: dict[Any, float]
    capacities: dict[Any, float] = field(default_factory=dict)


def theatres(operations: int) -> Job:
    """Each operation gets a theatre and a start, and keeps its surgeon busy. Waiting costs."""
    rng, rooms = np.random.default_rng(1), operations // 16
    sets, costs = [], []
    for operation in range(operations):
        hours, surgeon, urgency = rng.integers([1, 0, 1], [5, 2 * rooms, 9]).tolist()
        for room, day in itertools.product(rng.permutation(rooms)[:3].tolist(), range(5)):
            for start in range(10 - hours):
                times = [(day, hour) for hour in range(start, start + hours)]
                busy = itertools.product([("room", room), ("surgeon", surgeon)], times)
                sets.append([operation, *busy])
                costs.append(urgency * (10 * day + start))
    return Job(sets, np.array(costs, float), dict.fromkeys(range(operations), 1))


def inspectors(visits: int) -> Job:
    """Each visit gets an inspector from nearby, who has about enough minutes for a fair share."""
    rng, people = np.random.default_rng(1), visits // 25
    distances, nearest = KDTree(rng.random((people, 2))).query(rng.random((visits, 2)), 8)
    minutes = (rng.integers(30, 120, (visits, 1)) + 100 * distances).astype(int)
    sets = [
        {visit: 1, ("inspector", int(nearest[visit, k])): int(minutes[visit, k])}
        for visit, k in np.ndindex(nearest.shape)
    ]
    hours = {("inspector", i): float(int(27 * minutes.mean())) for i in range(people)}
    return Job(sets, (1000 * distances).round().ravel(), dict.fromkeys(range(visits), 1), hours)


def masts(villages: int) -> Job:
    """Every village is in reach of a mast. A tall mast reaches further, and costs more."""
    rng = np.random.default_rng(1)
    places = math.sqrt(villages) * rng.random((villages, 2))
    reaches = rng.uniform(1.5, 3.5, villages)
    sets = KDTree(places).query_ball_point(places, reaches).tolist()
    costs = (10 * reaches**2 + rng.integers(20, 40, villages)).round()
    return Job(
        sets, costs, dict.fromkeys(range(villages), 1), dict.fromkeys(range(villages), math.inf)
    )


def vans(parcels: int) -> Job:
    """Each parcel is on one tour of up to four near ones. A tour costs its extent and a van."""
    rng = np.random.default_rng(1)
    places = math.sqrt(parcels) * rng.random((parcels, 2))
    tours = {
        tuple(sorted((parcel, *others)))
        for parcel, *near in KDTree(places).query(places, 7)[1].tolist()
        for size in range(4)
        for others in itertools.combinations(near, size)
    }
    sets = sorted(tours)
    costs = [round(100 + 40 * np.ptp(places[list(tour)], axis=0).sum()) for tour in sets]
    return Job(sets, np.array(costs, float), dict.fromkeys(range(parcels), 1))


def adverts(campaigns: int) -> Job:
    """A campaign wants seconds in several breaks of 180, and pays only if it gets them all."""
    rng, breaks = np.random.default_rng(1), campaigns // 5
    sets, prices = [], []
    for _ in range(campaigns):
        wanted = rng.choice(breaks, rng.integers(2, 12), replace=False).tolist()
        seconds = int(rng.choice([10, 15, 20, 30, 45]))
        sets.append(dict.fromkeys(wanted, seconds))
        prices.append(round(seconds * len(wanted) * rng.uniform(8, 14)))
    return Job(sets, -np.array(prices, float), {}, dict.fromkeys(range(breaks), 180))
