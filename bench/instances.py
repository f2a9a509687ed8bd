"""The inputs of the benchmarks. Public data comes from the folder that HYPERMATCH_DATA names."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import hypermatch as hm
from common import RESULTS
from hypermatch import generators

Rows = NDArray[np.int32]

FAMILIES: dict[str, tuple[Callable[..., Rows], int, float]] = {
    # The generator, n, and the quality that the default call must reach.
    "8-out d=3": (partial(generators.k_out, 10_000, 3, 8), 10_000, 0.990),
    "8-out d=9": (partial(generators.k_out, 1000, 9, 8), 1000, 0.71),
    "H_3": (partial(generators.random, 8000, 3, 3), 8000, 0.810),
    "H_5": (partial(generators.random, 8000, 3, 5), 8000, 0.931),
    "H_7": (partial(generators.random, 8000, 3, 7), 8000, 0.971),
    "H_3+M": (partial(generators.planted, 8000, 3, 3), 8000, 1.0),
    "H_5+M": (partial(generators.planted, 8000, 3, 5), 8000, 0.969),
    "H_7 d=9": (partial(generators.random, 8000, 9, 7), 8000, 0.57),
}
VARIANTS: dict[str, dict[str, Any]] = {
    "H_5 weighted": {"weights": np.random.default_rng(0).integers(1, 101, 40_000)},
    "H_5 capacity 3": {"capacities": 3},
}

_TAGS = "tables/ml-latest-small_tags.csv"
PUBLIC: dict[str, tuple[str, dict[str, Any], float]] = {
    # The file, how to read it, and the best value known from elsewhere.
    "Last.fm": ("tables/lastfm_user_taggedartists.dat", {"columns": [0, 1, 2]}, 1791),
    "FB15k": ("tables/fb15k_valid.txt", {"one_pool": False}, 845),
    "splatt": ("tables/splatt_med.tns", {}, 2292),
    "MovieLens": (_TAGS, {"columns": [0, 1, 2]}, 53),
    "ICEWS": ("tables/icews05-15_valid.txt", {"columns": [0, 2, 3], "one_pool": False}, 2223),
    "FB15k capacities": ("tables/fb15k_valid.txt", {"one_pool": False, "capacities": {1: 3}}, 1773),
    "splatt weighted": ("tables/splatt_med.tns", {"weights": "value"}, 11_115),
    "MovieLens capacities": (_TAGS, {"columns": [0, 1, 2], "capacities": {0: 5, 2: 2}}, 145),
    "NDC": ("hypergraphs/NDC-substances-unique-hyperedges.txt", {}, 3725),
    "ibm01": ("hypergraphs/ibm01.hgr", {}, 4337),
    "ibm02": ("hypergraphs/ibm02.hgr", {}, 6600),
    "ibm05": ("hypergraphs/ibm05.hgr", {}, 9604),
    "pb_500rnd1500": ("setpacking/pb_500rnd1500.dat", {}, 1196),
    "pb_1000rnd0300": ("setpacking/pb_1000rnd0300.dat", {}, 661),
    "pb_1000rnd0700": ("setpacking/pb_1000rnd0700.dat", {}, 2260),
    "pb_2000rnd0700": ("setpacking/pb_2000rnd0700.dat", {}, 1811),
    "cats 3atom": ("setpacking/cats_3atom-1000-4000-0000.txt", {}, 262_450),
    "cats arbitrary": ("setpacking/cats_arbitrary-1000-4000-0000.txt", {}, 63_570),
}

STAND_INS = {
    # The shapes and entry counts of three FROSTT tensors, and the exponent of the power law.
    "nips": ((2482, 2862, 14_036), 3_101_609, 3.0),
    "nell-2": ((12_092, 9184, 28_818), 76_879_419, 3.0),
    "Enron": ((6066, 5699, 244_268, 1176), 54_202_099, 3.0),
}


def has_public_data() -> bool:
    return "HYPERMATCH_DATA" in os.environ


def load(name: str, seed: int = 0) -> hm.Hypergraph:
    if name in PUBLIC:
        path, options, _ = PUBLIC[name]
        return hm.read(Path(os.environ["HYPERMATCH_DATA"]) / path, **options)
    rows = FAMILIES["H_5" if name in VARIANTS else name][0](seed=seed)
    return hm.Hypergraph.from_tuples(rows, **VARIANTS.get(name, {}))


def stand_in(name: str) -> Path:
    """An .npy file, made once, as that takes up to a minute."""
    path = RESULTS / f"{name}.npy"
    if not path.exists():
        RESULTS.mkdir(exist_ok=True)
        shape, entries, exponent = STAND_INS[name]
        np.save(path, generators.skewed(shape, entries, exponent=exponent, head=0.03))
    return path
