"""Generated inputs in the shape of applications: sets of members from one pool, with weights."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

Floats = NDArray[np.float64]
Weighted = tuple[Any, Floats]
Group = tuple[int, ...]


def _cliques(later: Sequence[set[int]], goes_on: Callable[[Group], bool]) -> Iterator[Group]:
    """The groups whose members are all neighbours. `later[v]` holds v's neighbours above v."""
    stack: list[tuple[Group, set[int]]] = [((v,), later[v]) for v in reversed(range(len(later)))]
    while stack:
        group, common = stack.pop()
        yield group
        if goes_on(group):
            stack += [((*group, v), common & later[v]) for v in sorted(common, reverse=True)]


def _within(points: Floats, radius: float, rank: NDArray[np.int64]) -> list[set[int]]:
    """For each point, those within `radius` that have a higher rank."""
    later: list[set[int]] = [set() for _ in points]
    for a, b in KDTree(points).query_pairs(radius):
        if rank[a] < rank[b]:
            later[a].add(b)
    return later


def tracking(targets: int, seed: int = 1) -> Weighted:
    """Three sensors see crowded targets, miss a tenth, and add a tenth of clutter. A set is the
    sightings of one supposed target, and weighs the gain in log-likelihood."""
    rng, side, blur = np.random.default_rng(seed), 1.3 * np.sqrt(targets), 0.6
    places = side * rng.random((targets, 2))
    scans = []
    for _ in range(3):
        hits = places[rng.random(targets) < 0.9]
        scans.append(np.concatenate([hits, side * rng.random((targets // 10, 2))]))
    points = np.concatenate([scan + rng.normal(0, blur, scan.shape) for scan in scans])
    sensors = np.repeat(np.arange(3), list(map(len, scans)))

    def gain(group: Group) -> float:
        seen = points[list(group)]
        return 3.0 * (len(group) - 1) - float(((seen - seen.mean(0)) ** 2).sum()) / (2 * blur**2)

    groups = _cliques(_within(points, 2.2, sensors), lambda group: len(group) < 3)
    gains = {group: worth for group in groups if (worth := gain(group)) > 0}
    return list(gains), np.array(list(gains.values()))


def rides(requests: int, vehicles: int, seed: int = 1) -> Weighted:
    """A set is one to four like requests and one of the six nearest vehicles. It earns 1,000 a
    request, less the detours and the way there."""
    rng, side = np.random.default_rng(seed), np.sqrt(requests) / 4
    origins = side * rng.random((requests, 2))
    headings = 6.283 * rng.random(requests)
    ways = np.column_stack([np.cos(headings), np.sin(headings)])
    ways *= rng.uniform(1, 4, (requests, 1))
    depots = KDTree(side * rng.random((vehicles, 2)))
    routes = np.hstack([origins, 0.6 * (origins + ways)])
    sets, earnings = [], []
    for trip in _cliques(_within(routes, 1, np.arange(requests)), lambda trip: len(trip) < 4):
        shared = routes[list(trip)]
        distances, nearest = depots.query(shared[:, :2].mean(0), 6)
        sets += [(*trip, requests + vehicle) for vehicle in nearest.tolist()]
        earnings.append(len(trip) * (1000 - 100 * shared.std(0).sum()) - 100 * distances)
    return sets, np.concatenate(earnings).round()


def exchange_cycles(arcs: NDArray[np.bool_]) -> list[Group]:
    """The directed cycles of two and of three, each from its least member."""
    cycles: list[Group] = []
    for first in range(len(arcs)):
        out, back = (first + 1 + np.flatnonzero(a[first, first + 1 :]) for a in (arcs, arcs.T))
        cycles += [(first, v) for v in np.intersect1d(out, back).tolist()]
        second, third = np.nonzero(arcs[np.ix_(out, back)])
        cycles += [(first, *rest) for rest in np.c_[out[second], back[third]].tolist()]
    return cycles


def kidney_arcs(pairs: int, rng: np.random.Generator) -> NDArray[np.bool_]:
    """Whose donor can give to which patient, among patients whose own donors cannot."""
    suits = np.array([[1, 1, 1, 1], [0, 1, 0, 1], [0, 0, 1, 1], [0, 0, 0, 1]], bool)  # O, A, B, AB
    patients, donors, rejections = list[int](), list[int](), list[float]()
    while len(patients) < pairs:
        patient, donor = rng.choice(4, 2, p=[0.48, 0.34, 0.14, 0.04])
        rejection = rng.choice([0.05, 0.45, 0.9, 0.98], p=[0.25, 0.15, 0.25, 0.35])
        if suits[donor, patient] and rng.random() >= rejection:
            continue
        patients.append(patient)
        donors.append(donor)
        rejections.append(rejection)
    arcs = suits[np.ix_(donors, patients)] & (rng.random((pairs, pairs)) > rejections)
    np.fill_diagonal(arcs, False)
    return np.asarray(arcs, bool)


def kidney(pairs: int, seed: int = 1) -> Weighted:
    """Exchange cycles, in which each gift has a score."""
    rng = np.random.default_rng(seed)
    cycles = exchange_cycles(kidney_arcs(pairs, rng))
    scores = rng.integers(1, 101, (pairs, pairs))
    totals = [sum(scores[gift] for gift in pairwise((*cycle, cycle[0]))) for cycle in cycles]
    return cycles, np.array(totals, float)


def neighbours(points: int, k: int = 8, seed: int = 1) -> Weighted:
    """A graph that joins each point of a square to its k nearest. Short edges weigh most."""
    places = np.random.default_rng(seed).random((points, 2))
    _, nearest = KDTree(places).query(places, range(2, k + 2))
    own = np.arange(points)[:, None]
    codes = np.unique(np.minimum(own, nearest) * points + np.maximum(own, nearest))
    ends = np.column_stack(np.divmod(codes, points))
    lengths = np.hypot(*(places[ends[:, 0]] - places[ends[:, 1]]).T)
    return ends, (1000 * (1.01 - lengths / lengths.max())).round()


def reviewers(papers: int, people: int, seed: int = 1) -> Weighted:
    """A table of each paper with the 40 people nearest to its topic."""
    rng = np.random.default_rng(seed)
    topics = rng.random((papers, 4))
    distances, nearest = KDTree(rng.random((people, 4)) ** 1.5).query(topics, 40)
    rows = np.column_stack([np.arange(nearest.size) // 40, nearest.ravel()])
    return rows, (1000 * np.exp(-3 * distances)).round().ravel()


def cube(side: int, dearest: int, seed: int = 1) -> NDArray[np.int64]:
    """Uniform whole costs for a three-index assignment."""
    return np.random.default_rng(seed).integers(dearest + 1, size=(side, side, side))
