"""The inputs of the benchmarks. Public data comes from the folder that HYPERMATCH_DATA names."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import applications
import hypermatch as hm
import public
from common import RESULTS
from hypermatch import generators

Rows = NDArray[np.int32]
Builder = Callable[[int], hm.Hypergraph]

FAMILIES: dict[str, Callable[..., Rows]] = {
    "8-out d=3": partial(generators.k_out, 10_000, 3, 8),
    "8-out d=9": partial(generators.k_out, 1000, 9, 8),
    "H_3": partial(generators.random, 8000, 3, 3),
    "H_5": partial(generators.random, 8000, 3, 5),
    "H_7": partial(generators.random, 8000, 3, 7),
    "H_3+M": partial(generators.planted, 8000, 3, 3),
    "H_5+M": partial(generators.planted, 8000, 3, 5),
    "H_7 d=9": partial(generators.random, 8000, 9, 7),
}
VARIANTS: dict[str, dict[str, Any]] = {
    "H_5 weighted": {"weights": np.random.default_rng(0).integers(1, 101, 40_000)},
    "H_5 capacity 3": {"capacities": 3},
}

PUBLIC: dict[str, tuple[str, dict[str, Any]]] = {
    # The file, and how to read it.
    "Last.fm": ("tables/lastfm_user_taggedartists.dat", {"columns": [0, 1, 2]}),
    "FB15k": ("tables/fb15k_valid.txt", {"one_pool": False}),
    "splatt": ("tables/splatt_med.tns", {}),
    "MovieLens": ("tables/ml-latest-small_tags.csv", {"columns": [0, 1, 2]}),
    "ICEWS": ("tables/icews05-15_valid.txt", {"columns": [0, 2, 3], "one_pool": False}),
    "FB15k capacities": ("tables/fb15k_valid.txt", {"one_pool": False, "capacities": {1: 3}}),
    "splatt weighted": ("tables/splatt_med.tns", {"weights": "value"}),
    "NDC": ("hypergraphs/NDC-substances-unique-hyperedges.txt", {}),
    "ibm01": ("hypergraphs/ibm01.hgr", {}),
    "ibm02": ("hypergraphs/ibm02.hgr", {}),
    "ibm05": ("hypergraphs/ibm05.hgr", {}),
    "pb_500rnd1500": ("setpacking/pb_500rnd1500.dat", {}),
    "pb_1000rnd0300": ("setpacking/pb_1000rnd0300.dat", {}),
    "pb_1000rnd0700": ("setpacking/pb_1000rnd0700.dat", {}),
    "pb_2000rnd0700": ("setpacking/pb_2000rnd0700.dat", {}),
    "cats 3atom": ("setpacking/cats_3atom-1000-4000-0000.txt", {}),
    "cats arbitrary": ("setpacking/cats_arbitrary-1000-4000-0000.txt", {}),
}

STAND_INS = {
    # The shapes and entry counts of two FROSTT tensors, and the exponent of the power law.
    "nips": ((2482, 2862, 14_036), 3_101_609, 3.0),
    "nell-2": ((12_092, 9184, 28_818), 76_879_419, 3.0),
}


def has_public_data() -> bool:
    """Whether the data sets are at hand that public.csv does not list."""
    return data("tables").exists()


def data(path: str) -> Path:
    return public.folder() / path


def _weighted(make: Callable[..., applications.Weighted], *sizes: int) -> Builder:
    def build(seed: int) -> hm.Hypergraph:
        sets, weights = make(*sizes, seed=1 + seed)
        return hm.Hypergraph.from_sets(sets, weights=weights)

    return build


def _kidney_pool(number: int, _seed: int) -> hm.Hypergraph:
    """A cycle weighs its transplants."""
    gifts = np.loadtxt(data(f"kidney/00036-00000{number}.wmd"), delimiter=",")[:, :2].astype(int)
    arcs = np.zeros((gifts.max() + 1,) * 2, bool)
    arcs[tuple(gifts.T)] = True
    cycles = applications.exchange_cycles(arcs)
    return hm.Hypergraph.from_sets(cycles, weights=list(map(len, cycles)))


def _bids(path: str, _seed: int) -> hm.Hypergraph:
    """After a line of counts, each line is a price and its items."""
    bids = [line.split() for line in data(path).read_text().splitlines()[1:] if line.strip()]
    return hm.Hypergraph.from_sets([b[1:] for b in bids], weights=[float(b[0]) for b in bids])


def _crews(path: str, _seed: int) -> hm.Hypergraph:
    """After two counts, each crew has a cost, a second one, a length and its flights."""
    numbers = map(int, data(path).read_text().split()[2:])
    crews, costs = [], []
    for cost in numbers:
        _, length = islice(numbers, 2)
        costs.append(cost)
        crews.append(list(islice(numbers, length)))
    return hm.Hypergraph.from_sets(crews, costs=costs, cover=True)


def _cells(costs: NDArray[Any]) -> hm.Hypergraph:
    places = np.indices(costs.shape).reshape(costs.ndim, -1).T
    return hm.Hypergraph.from_tuples(places, costs=costs.ravel(), cover=True, one_pool=False)


def _balas(side: int, number: int, _seed: int) -> hm.Hypergraph:
    costs = data(f"assignment/balas-n{side}-instance0{number}.txt").read_text().split()
    return _cells(np.array(costs, float).reshape(side, side, side))


def _file(path: str, _seed: int, **options: Any) -> hm.Hypergraph:
    return hm.read(data(path), **options)


_ALMANAC = partial(_file, "tables/almanac_drug_synergy.csv", weights="synergy")
APPLICATIONS: dict[str, Builder] = {
    "ALMANAC": partial(_ALMANAC, one_pool=False),
    "ALMANAC, one pool": partial(_ALMANAC, one_pool=True),
    "kidney pool 151": partial(_kidney_pool, 151),
    "kidney pool 191": partial(_kidney_pool, 191),
    "in601": partial(_bids, "setpacking/in601"),
    "kidney(500)": _weighted(applications.kidney, 500),
    "rides(500, 150)": _weighted(applications.rides, 500, 150),
    "rides(3000, 1000)": _weighted(applications.rides, 3000, 1000),
    "tracking(3000)": _weighted(applications.tracking, 3000),
}


LARGE_RIDES = _weighted(applications.rides, 30_000, 10_000)


COVERS: dict[str, Builder] = {
    "biosppaa03": partial(_crews, "partitioning/biosppaa03.txt"),
    "biosppnw14": partial(_crews, "partitioning/biosppnw14.txt"),
    "Balas 22-1": partial(_balas, 22, 1),
    "Balas 24-1": partial(_balas, 24, 1),
    "Balas 26-1": partial(_balas, 26, 1),
    "Balas 26-3": partial(_balas, 26, 3),
    "cube(40, 10000)": lambda seed: _cells(applications.cube(40, 10_000, 1 + seed)),
}


def available(names: Iterable[str]) -> list[str]:
    """The inputs that are generated, or whose data is at hand."""
    return [n for n in names if has_public_data() or n in FAMILIES | VARIANTS or n.endswith(")")]


def load(name: str, seed: int = 0) -> hm.Hypergraph:
    if name in PUBLIC:
        return _file(PUBLIC[name][0], seed, **PUBLIC[name][1])
    if name in COVERS:
        return COVERS[name](seed)
    if name in APPLICATIONS:
        return APPLICATIONS[name](seed)
    rows = FAMILIES["H_5" if name in VARIANTS else name](seed=seed)
    return hm.Hypergraph.from_tuples(rows, **VARIANTS.get(name, {}))


def stand_in(name: str) -> Path:
    """An .npy file, made once, as that takes up to a minute."""
    path = RESULTS / f"{name}.npy"
    if not path.exists():
        RESULTS.mkdir(exist_ok=True)
        shape, entries, exponent = STAND_INS[name]
        np.save(path, generators.skewed(shape, entries, exponent=exponent, head=0.03))
    return path
